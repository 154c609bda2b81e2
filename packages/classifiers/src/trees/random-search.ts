import { type Bins, featuresByColumn } from "./bins.ts";
import type { Search } from "./grow.ts";
import { lowestSetBit, type SparseIndex, type SparseTable, sparseIndexer } from "./sparse-index.ts";
import type { SplitFinder } from "./split.ts";

/** A node gets its own index of the sparse features once the one that it has covers this many times its rows. */
const MOST_INDEX_EXCESS = 4;

/** What a node may try. Its arrays pass down to its children. */
interface Choice {
  /** The dense columns are numbered first, and then the features of `index`. */
  readonly candidates: Int32Array;
  /** How many candidates, at the front, are known to be constant. */
  readonly constants: number;
  /** It has every sparse feature that varies among the node's rows. */
  readonly index: SparseIndex | undefined;
}

/**
 * The search for deep trees. Each node tries a few columns at random, and visits only the bins that
 * its rows are in, so a small node is cheap. A column that is constant there does not count as tried.
 * It moves to the front of the candidates, where the node's children skip it.
 */
export class RandomSearch implements Search<Choice> {
  /** The features of each dense column. */
  private readonly columns: readonly number[][];
  /** What the last node leaves to its children. */
  private remaining: Choice;
  private readonly indexRows?: (rows: Int32Array) => SparseIndex;
  /** With sparse features: the place of each of the node's rows among them. Other rows have stale places. */
  private readonly places: Int32Array;
  private random = () => 0;
  private readonly histogram: Float64Array;
  /** The statistics of the node's rows, side by side. */
  private readonly gathered: Float64Array;
  /** A bit for each bin, which is set if a row of the node is in it. */
  private readonly touched = new Int32Array(8);
  private readonly occupied = new Uint8Array(256);
  /** Whether each feature is all 0 and 1, and there is one output. */
  private readonly isIndicator: readonly boolean[];

  constructor(
    private readonly features: readonly Bins[],
    private readonly finder: SplitFinder,
    /** Each row's weight in the present tree. */
    private readonly weights: Float64Array,
    private readonly targets: readonly Float64Array[],
    private readonly columnsPerSplit: number,
    private readonly sparse?: SparseTable,
  ) {
    this.columns = featuresByColumn(features).filter(([j]) => !features[j].rows);
    this.remaining = this.choiceOf(undefined);
    this.indexRows = sparse && sparseIndexer(sparse);
    this.places = new Int32Array(sparse ? weights.length : 0);
    this.histogram = new Float64Array(256 * finder.stride);
    this.gathered = new Float64Array(weights.length * finder.stride);
    this.isIndicator = features.map(
      ({ bins, size }) => finder.stride === 2 && size === 2 && !bins.includes(2),
    );
  }

  /** Begins a tree. */
  root(random: () => number): Choice {
    this.random = random;
    return this.choiceOf(this.sparse?.whole);
  }

  find(inherited: Choice, rows: Int32Array, totals: Float64Array): void {
    const { columns, finder } = this;
    const varies = this.gather(rows, totals);
    if (!varies) return;
    const choice = this.enter(inherited, rows);
    const { candidates, index } = choice;
    let { constants } = choice;
    let tried = 0;
    // A Fisher–Yates shuffle of the candidates. It stops once enough have varied, unless all that they
    // offer is a division of levels that is no better than chance.
    for (let drawn = constants; drawn < candidates.length; drawn++) {
      if (tried >= this.columnsPerSplit && !finder.isBelowChance) break;
      swap(candidates, drawn, drawn + Math.floor(this.random() * (candidates.length - drawn)));
      const candidate = candidates[drawn];
      const isTried =
        index && candidate >= columns.length
          ? this.trySparse(index, candidate - columns.length, rows, totals)
          : this.tryColumn(candidate, rows, totals);
      if (isTried) {
        tried++;
      } else {
        swap(candidates, drawn, constants);
        constants++;
      }
    }
    this.remaining = { candidates, constants, index };
  }

  childStates(): [Choice, Choice] {
    return [this.remaining, this.remaining];
  }

  private choiceOf(index: SparseIndex | undefined): Choice {
    const candidates = new Int32Array(this.columns.length + (index?.features.length ?? 0));
    for (let i = 0; i < candidates.length; i++) candidates[i] = i;
    return { candidates, constants: 0, index };
  }

  /** Prepares to try sparse features on these rows, and gives what they may try. */
  private enter(inherited: Choice, rows: Int32Array): Choice {
    const { indexRows, places } = this;
    if (!indexRows || !inherited.index) return inherited;
    for (let i = 0; i < rows.length; i++) places[rows[i]] = i;
    const isTooWide = inherited.index.rowCount > MOST_INDEX_EXCESS * rows.length;
    return isTooWide ? this.choiceOf(indexRows(rows)) : inherited;
  }

  /**
   * Writes the statistics of the node's rows together, once for all the columns that are tried, and begins
   * the finder on their totals. Targets are measured from the node's own mean, so that neither an offset nor
   * a far outlier costs digits. Says whether they vary.
   */
  private gather(rows: Int32Array, totals: Float64Array): boolean {
    const { gathered, weights, finder } = this;
    const { stride } = finder;
    let weight = 0;
    for (let i = 0; i < rows.length; i++) {
      gathered[i * stride] = weights[rows[i]];
      weight += weights[rows[i]];
    }
    totals[0] = weight;
    let squares = 0;
    for (let k = 1; k < stride; k++) {
      const target = this.targets[k - 1];
      const first = target[rows[0]];
      let sum = 0;
      for (let i = 0; i < rows.length; i++) {
        const offset = target[rows[i]] - first;
        gathered[i * stride + k] = offset;
        sum += gathered[i * stride] * offset;
      }
      const mean = sum / weight;
      for (let i = 0; i < rows.length; i++) {
        const residual = gathered[i * stride] * (gathered[i * stride + k] - mean);
        gathered[i * stride + k] = residual;
        squares += residual * residual;
      }
      totals[k] = 0;
    }
    finder.noiseGain = squares / weight;
    finder.reset(totals, finder.noiseGain);
    return squares > 0;
  }

  /** Offers a column's features to the finder. Says whether any varies among these rows. */
  private tryColumn(column: number, rows: Int32Array, totals: Float64Array): boolean {
    const features = this.columns[column];
    let varies = false;
    for (let i = 0; i < features.length; i++) {
      const feature = features[i];
      const own = this.isIndicator[feature]
        ? this.tryIndicator(feature, rows, totals)
        : this.tryFeature(feature, rows);
      varies ||= own;
    }
    return varies;
  }

  /** Offers a feature to the finder. Says whether it varies among these rows. */
  private tryFeature(feature: number, rows: Int32Array): boolean {
    const { histogram, gathered, touched } = this;
    const { stride } = this.finder;
    const { bins } = this.features[feature];
    for (let i = 0; i < rows.length; i++) {
      const bin = bins[rows[i]];
      touched[bin >> 5] |= 1 << bin;
      histogram[bin * stride] += gathered[i * stride];
      histogram[bin * stride + 1] += gathered[i * stride + 1];
      for (let k = 2; k < stride; k++) histogram[bin * stride + k] += gathered[i * stride + k];
    }
    return this.offerTouched(feature);
  }

  /** `tryFeature` for the nth feature of an index. Bin 0 has what its entries lack of the totals. */
  private trySparse(
    index: SparseIndex,
    n: number,
    rows: Int32Array,
    totals: Float64Array,
  ): boolean {
    const { histogram, gathered, touched, places } = this;
    const { stride } = this.finder;
    const { rows: entryRows, bins } = index;
    const end = index.starts[n + 1];
    let found = 0;
    for (let at = index.starts[n]; at < end; at++) {
      const i = places[entryRows[at]];
      if (i >= rows.length || rows[i] !== entryRows[at]) continue;
      const bin = bins[at];
      touched[bin >> 5] |= 1 << bin;
      for (let k = 0; k < stride; k++) {
        histogram[bin * stride + k] += gathered[i * stride + k];
        histogram[k] -= gathered[i * stride + k];
      }
      found++;
    }
    if (found === 0) return false;
    const hasZeros = found < rows.length;
    if (hasZeros) touched[0] |= 1;
    for (let k = 0; k < stride; k++) histogram[k] = hasZeros ? histogram[k] + totals[k] : 0;
    return this.offerTouched(index.features[n]);
  }

  /** Offers the bins that are touched to the finder, and empties them. Says whether there were several. */
  private offerTouched(feature: number): boolean {
    const { histogram, touched, occupied } = this;
    const { stride } = this.finder;
    const { size } = this.features[feature];
    let count = 0;
    for (let word = 0; word <= size >> 5; word++) {
      // Each turn clears the lowest bit that is set.
      for (let rest = touched[word]; rest !== 0; rest &= rest - 1) {
        occupied[count] = 32 * word + lowestSetBit(rest);
        count++;
      }
      touched[word] = 0;
    }
    const hasMissing = occupied[count - 1] === size;
    const presentCount = hasMissing ? count - 1 : count;
    if (count > 1) this.finder.consider(feature, histogram, 0, occupied, presentCount, hasMissing);
    for (let i = 0; i < count; i++) {
      const at = occupied[i] * stride;
      histogram[at] = 0;
      histogram[at + 1] = 0;
      for (let k = 2; k < stride; k++) histogram[at + k] = 0;
    }
    return count > 1;
  }

  /** `tryFeature` for an indicator. Its sums are in local variables, since adding to one bin in memory would wait for the row before. */
  private tryIndicator(feature: number, rows: Int32Array, totals: Float64Array): boolean {
    const { histogram, gathered, occupied } = this;
    const { bins } = this.features[feature];
    let ones = 0;
    let weight = 0;
    let sum = 0;
    for (let i = 0; i < rows.length; i++) {
      const bin = bins[rows[i]];
      ones += bin;
      weight += bin * gathered[2 * i];
      sum += bin * gathered[2 * i + 1];
    }
    if (ones === 0 || ones === rows.length) return false;
    histogram[0] = totals[0] - weight;
    histogram[1] = totals[1] - sum;
    histogram[2] = weight;
    histogram[3] = sum;
    occupied[0] = 0;
    occupied[1] = 1;
    this.finder.consider(feature, histogram, 0, occupied, 2, false);
    for (let k = 0; k < 4; k++) histogram[k] = 0;
    return true;
  }
}

function swap(items: Int32Array, i: number, j: number): void {
  const item = items[i];
  items[i] = items[j];
  items[j] = item;
}
