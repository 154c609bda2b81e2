import { Random } from "@munge/base/internal";
import type { Bins } from "./bins.ts";
import { bootstrap } from "./bootstrap.ts";
import { Grower } from "./grow.ts";
import { RandomSearch } from "./random-search.ts";
import { divideRows } from "./rows.ts";
import type { Units } from "./shuffle.ts";
import type { SparseTable } from "./sparse-index.ts";
import { type Rules, SplitFinder } from "./split.ts";
import type { GrownTree } from "./tree.ts";

/** All that the trees of a forest are grown from. It can be sent to another thread. */
export interface Bagging {
  readonly features: readonly Bins[];
  /** Left out where no feature is sparse. */
  readonly sparse?: SparseTable;
  readonly weights: Float64Array;
  /** What a sample takes whole, or not at all. */
  readonly units: Units;
  /** What each output averages. */
  readonly targets: readonly Float64Array[];
  /** Targets are summed in multiples of this, so that no square overflows. */
  readonly scale: number;
  readonly rules: Rules;
  readonly columnsPerSplit: number;
  /** One for each tree. */
  readonly seeds: readonly number[];
}

interface BaggedTree {
  readonly tree: GrownTree;
  /** For each row that the tree did not learn from, its leaf. The others have −1. */
  readonly outOfBagLeaves: Int32Array;
}

/** Gives the function that grows a forest's nth tree, on its own sample of the rows. */
export function baggedTrees(bagging: Bagging): (index: number) => BaggedTree {
  const { features, weights, units, targets, scale, rules, columnsPerSplit, seeds } = bagging;
  const count = weights.length;
  const scaled = targets.map((target) => target.map((value) => value / scale));
  const drawSample = bootstrap(units, weights);
  const sample = new Float64Array(count);
  const finder = new SplitFinder(features, 1 + targets.length, rules);
  const search = new RandomSearch(
    features,
    finder,
    sample,
    scaled,
    columnsPerSplit,
    bagging.sparse,
  );
  const grower = new Grower(features, finder, count, sample);
  const values = new Float64Array(targets.length);

  return (index) => {
    const random = Random.seeded(seeds[index]);
    drawSample(sample, random);
    const { rows, others } = divideRows(count, (row) => sample[row] > 0);
    // The search sums each node's rows afresh.
    const totals = new Float64Array(finder.stride);
    const root = { rows, others, totals, state: search.root(random), depth: 0 };
    const outOfBagLeaves = new Int32Array(count).fill(-1);
    let leafIndex = 0;
    const tree = grower.grow(root, search, (leaf) => {
      for (let k = 0; k < values.length; k++)
        values[k] = scale * meanOf(scaled[k], sample, leaf.rows);
      for (let i = 0; i < leaf.others.length; i++) outOfBagLeaves[leaf.others[i]] = leafIndex;
      leafIndex++;
      return values;
    });
    return { tree, outOfBagLeaves };
  };
}

/** Measured from the first row, so that the mean of equal values is exact, and a mean of indicators is from 0 to 1. */
function meanOf(values: Float64Array, weights: Float64Array, rows: Int32Array): number {
  const first = values[rows[0]];
  let weight = 0;
  let sum = 0;
  for (let i = 0; i < rows.length; i++) {
    weight += weights[rows[i]];
    sum += weights[rows[i]] * (values[rows[i]] - first);
  }
  return first + sum / weight;
}
