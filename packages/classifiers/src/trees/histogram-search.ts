import type { Binned } from "./binning.ts";
import type { Search } from "./grow.ts";
import type { SplitFinder } from "./split.ts";

/** Subtraction leaves about this share of a node's weight in a bin that is really empty. */
const RESIDUE = 1e-11;

/**
 * The search for shallow trees, with one output. It fills the histograms of all features in one pass
 * over a node's rows. The larger child's are the parent's less the smaller's. A row lists only the
 * bins that are not their feature's commonest, which is found by subtraction too: so a set of
 * indicators costs no more than one column.
 */
export class HistogramSearch implements Search<Float64Array> {
  /** The features that the present tree may use. */
  allowed: readonly number[] = [];
  private readonly starts: number[] = [];
  private readonly commonest: number[];
  private readonly length: number;
  private readonly rowStarts: Int32Array;
  private readonly entries: Uint16Array | Uint32Array;
  private readonly occupied = new Uint8Array(256);
  private readonly pool: Float64Array[] = [];
  private lent = 0;

  constructor(
    private readonly features: readonly Binned[],
    private readonly finder: SplitFinder,
    private readonly statistics: Float64Array,
  ) {
    const rows = statistics.length / 2;
    let length = 0;
    this.rowStarts = new Int32Array(rows + 1);
    this.commonest = features.map(({ bins, size }) => {
      this.starts.push(length);
      length += 2 * (size + 1);
      return countOthers(bins, this.rowStarts);
    });
    this.length = length;
    for (let row = 0; row < rows; row++) this.rowStarts[row + 1] += this.rowStarts[row];
    this.entries = new (length <= 2 ** 16 ? Uint16Array : Uint32Array)(this.rowStarts[rows] + 1);
    const free = this.rowStarts.slice();
    features.forEach(
      ({ bins }, j) => void listOthers(bins, this.commonest[j], this.starts[j], free, this.entries),
    );
  }

  /** Begins a tree. */
  root(rows: Int32Array): Float64Array {
    this.lent = 0;
    return this.fill(rows);
  }

  find(histogram: Float64Array, _: Int32Array, totals: Float64Array): void {
    const { occupied } = this;
    const least = RESIDUE * totals[0];
    for (const j of this.allowed) {
      const [at, { size }] = [this.starts[j], this.features[j]];
      const usual = at + 2 * this.commonest[j];
      let [weight, sum] = totals;
      histogram[usual] = histogram[usual + 1] = 0;
      for (let bin = at; bin <= at + 2 * size; bin += 2) {
        weight -= histogram[bin];
        sum -= histogram[bin + 1];
      }
      histogram[usual] = weight;
      histogram[usual + 1] = sum;
      let count = 0;
      for (let bin = 0; bin < size; bin++) {
        occupied[count] = bin;
        count += +(histogram[at + 2 * bin] > least);
      }
      this.finder.consider(j, histogram, at, occupied, count, histogram[at + 2 * size] > least);
    }
  }

  divide(parent: Float64Array, left: Int32Array, right: Int32Array): [Float64Array, Float64Array] {
    const smaller = this.fill(left.length <= right.length ? left : right);
    for (let i = 0; i < parent.length; i++) parent[i] -= smaller[i];
    return left.length <= right.length ? [smaller, parent] : [parent, smaller];
  }

  /** Takes back the histograms of a leaf, for another node of this tree. */
  release(histogram: Float64Array): void {
    const place = this.pool.indexOf(histogram);
    if (place >= this.lent) return;
    this.pool[place] = this.pool[--this.lent];
    this.pool[this.lent] = histogram;
  }

  private fill(rows: Int32Array): Float64Array {
    this.pool[this.lent] ??= new Float64Array(this.length);
    const histogram = this.pool[this.lent++].fill(0);
    accumulate(histogram, rows, this.statistics, this.rowStarts, this.entries);
    return histogram;
  }
}

/** Gives the commonest bin, and adds 1 after each row that is in another. */
function countOthers(bins: Uint8Array, rowSizes: Int32Array): number {
  const counts = new Int32Array(256);
  for (let row = 0; row < bins.length; row++) counts[bins[row]]++;
  const commonest = counts.indexOf(Math.max(...counts));
  for (let row = 0; row < bins.length; row++) rowSizes[row + 1] += +(bins[row] !== commonest);
  return commonest;
}

function listOthers(
  bins: Uint8Array,
  commonest: number,
  start: number,
  free: Int32Array,
  entries: Uint16Array | Uint32Array,
): void {
  for (let row = 0; row < bins.length; row++)
    if (bins[row] !== commonest) entries[free[row]++] = start + 2 * bins[row];
}

function accumulate(
  histogram: Float64Array,
  rows: Int32Array,
  statistics: Float64Array,
  rowStarts: Int32Array,
  entries: Uint16Array | Uint32Array,
): void {
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const weight = statistics[2 * row];
    const sum = statistics[2 * row + 1];
    const end = rowStarts[row + 1];
    let k = rowStarts[row];
    // Four at a time, since the engine checks each array anew on every turn of a loop.
    for (; k + 3 < end; k += 4) {
      const a = entries[k];
      const b = entries[k + 1];
      const c = entries[k + 2];
      const d = entries[k + 3];
      histogram[a] += weight;
      histogram[a + 1] += sum;
      histogram[b] += weight;
      histogram[b + 1] += sum;
      histogram[c] += weight;
      histogram[c + 1] += sum;
      histogram[d] += weight;
      histogram[d + 1] += sum;
    }
    for (; k < end; k++) {
      const bin = entries[k];
      histogram[bin] += weight;
      histogram[bin + 1] += sum;
    }
  }
}
