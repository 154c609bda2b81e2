import { Random } from "@munge/base/internal";
import type { TrainingSet } from "../training-set.ts";
import type { Work } from "../work.ts";
import { type Bins, featuresByColumn } from "./bins.ts";
import { Grower } from "./grow.ts";
import { HistogramSearch } from "./histogram-search.ts";
import type { Loss } from "./losses.ts";
import type { Monotone } from "./monotone.ts";
import { divideRows, totalsOf } from "./rows.ts";
import type { Shuffle } from "./shuffle.ts";
import { SplitFinder } from "./split.ts";
import type { GrownTree } from "./tree.ts";

/** The options of `gbm`, with their defaults filled in. */
interface Settings {
  readonly trees: number;
  readonly depth: number;
  readonly learningRate: number;
  readonly lambda: number;
  readonly minWeight: number | undefined;
  readonly rowSample: number;
  readonly columnSample: number;
  readonly earlyStopping: number | undefined;
  readonly seed: number;
}

/** Which rows the trees may learn from. */
interface Rows {
  /** 1 for each row that is kept for early stopping. */
  readonly isHeldOut: Uint8Array;
  readonly shuffle: () => Shuffle;
}

/** By default a leaf needs a weight of 1, or what this many typical rows weigh at the start if that is less. */
const ENOUGH_ROWS = 20;

/** Gives the trees of each of the loss's outputs. */
export function* boost(
  data: TrainingSet,
  features: readonly Bins[],
  loss: Loss,
  settings: Settings,
  rows: Rows,
  monotone?: Monotone,
): Work<GrownTree[][]> {
  const { trees, earlyStopping } = settings;
  const booster = new Booster(data, features, loss, settings, rows, monotone);
  const ensembles = loss.start.map((): GrownTree[] => []);
  let best = { loss: Number.POSITIVE_INFINITY, round: 0 };
  for (let round = 1; round <= trees; round++) {
    loss.prepare?.(booster.fits);
    for (const [output, ensemble] of ensembles.entries()) ensemble.push(booster.addTree(output));
    yield { done: round, total: trees };
    if (!earlyStopping) continue;
    const heldOutLoss = booster.heldOutLoss(data.weights);
    if (heldOutLoss < best.loss) best = { loss: heldOutLoss, round };
    else if (round - best.round >= earlyStopping) break;
  }
  return earlyStopping ? ensembles.map((ensemble) => ensemble.slice(0, best.round)) : ensembles;
}

/** Grows one tree after another, and keeps each row's fit up to date. */
class Booster {
  /** For each output, the raw score of each row. */
  readonly fits: readonly Float64Array[];
  private readonly random: () => number;
  private readonly finder: SplitFinder;
  private readonly search: HistogramSearch;
  private readonly grower: Grower;
  /** The rows to learn from, and the others, which are held out. */
  private readonly unsampled: ReturnType<typeof divideRows>;
  private readonly columns: readonly number[][];
  private readonly hasLevels: boolean;
  /** For each output, the least weight of a leaf. It is settled at the first tree. */
  private readonly minWeights: number[] = [];

  constructor(
    { weights, totalWeight }: TrainingSet,
    features: readonly Bins[],
    private readonly loss: Loss,
    private readonly settings: Settings,
    private readonly rows: Rows,
    private readonly monotone?: Monotone,
  ) {
    const { isHeldOut } = rows;
    const rowCount = isHeldOut.length;
    this.fits = loss.start.map((start) => new Float64Array(rowCount).fill(start));
    this.random = Random.seeded(settings.seed);
    const rules = {
      depth: settings.depth,
      lambda: settings.lambda,
      minWeight: 0,
      minGain: 1e-20,
      doubtsEachLevel: false,
    };
    this.finder = new SplitFinder(features, 2, rules, monotone);
    this.search = new HistogramSearch(features, this.finder, rowCount);
    const isWeighted = totalWeight !== undefined;
    this.grower = new Grower(features, this.finder, rowCount, isWeighted ? weights : undefined);
    this.unsampled = divideRows(rowCount, (row) => !isHeldOut[row]);
    this.columns = featuresByColumn(features);
    this.hasLevels = features.some(({ cuts }) => !cuts);
  }

  addTree(output: number): GrownTree {
    const { loss, search } = this;
    const { statistics } = search;
    const fit = this.fits[output];
    loss.differentiate(this.fits, output, statistics);
    const { rows, others } = this.sampleRows();
    this.minWeights[output] ??= this.settings.minWeight ?? defaultMinWeight(statistics);
    // A little less, so that rounding does not refuse a leaf of exactly that weight.
    this.finder.rules.minWeight = Math.max(this.minWeights[output] * (1 - 1e-9), 1e-6);
    if (this.hasLevels) this.finder.noiseGain = noiseGainOf(statistics, rows);
    search.allowed = this.sampleFeatures();
    const totals = totalsOf(rows, statistics, 2);
    const root = { rows, others, totals, state: search.root(rows), depth: 0 };
    return this.grower.grow(root, search, (leaf) => {
      const value =
        this.monotone?.leafValue(leaf) ?? loss.leafValue(leaf, this.settings.learningRate);
      addTo(fit, leaf.rows, value);
      addTo(fit, leaf.others, value);
      search.release(leaf.state);
      return [value * loss.unit];
    });
  }

  heldOutLoss(weights: Float64Array): number {
    const { loss, fits, unsampled } = this;
    return unsampled.others.reduce((sum, row) => sum + weights[row] * loss.at(fits, row), 0);
  }

  /** Gives new arrays, since growing a tree reorders them. */
  private sampleRows() {
    const { random, unsampled } = this;
    const { isHeldOut, shuffle } = this.rows;
    const { rowSample } = this.settings;
    if (rowSample === 1) return { rows: unsampled.rows.slice(), others: unsampled.others.slice() };
    const isDrawn = new Uint8Array(isHeldOut.length);
    const order = shuffle().rows;
    for (let i = 0; i < order.length; i++) isDrawn[order[i]] = Number(random() < rowSample);
    return divideRows(isDrawn.length, (row) => isDrawn[row] > isHeldOut[row]);
  }

  private sampleFeatures(): number[] {
    const { length } = this.columns;
    const { columnSample } = this.settings;
    if (columnSample === 1) return this.columns.flat();
    const shuffled = Random.permutation(length, this.random() * 2 ** 31);
    const chosen = [...shuffled].slice(0, Math.max(1, Math.round(columnSample * length)));
    return chosen.flatMap((column) => this.columns[column]);
  }
}

/** The rows of a rare class have so small a Hessian that hundreds of them would not make a leaf of weight 1. */
function defaultMinWeight(statistics: Float64Array): number {
  const hessians = new Float64Array(statistics.length / 2).map((_, row) => statistics[2 * row]);
  return Math.min(1, ENOUGH_ROWS * hessians.sort()[hessians.length >> 1]);
}

/** The sum of squared gradients over the sum of Hessians. */
function noiseGainOf(statistics: Float64Array, rows: Int32Array): number {
  let hessians = 0;
  let squaredGradients = 0;
  for (let i = 0; i < rows.length; i++) {
    hessians += statistics[2 * rows[i]];
    squaredGradients += statistics[2 * rows[i] + 1] ** 2;
  }
  return squaredGradients / hessians || 0;
}

function addTo(fit: Float64Array, rows: Int32Array, value: number): void {
  for (let i = 0; i < rows.length; i++) fit[rows[i]] += value;
}
