import type { TreeTest } from "@munge/plan/internal";
import type { Binned } from "./binning.ts";
import type { Grove } from "./grove.ts";
import type { SplitFinder } from "./split.ts";

/** A way to look for a node's split. `State` is what it keeps for a node. */
export interface Search<State> {
  /** Leaves the best split in the finder. */
  find(state: State, rows: Int32Array, totals: Float64Array): void;
  /** The states of a node's children. It is not called where they must be leaves. */
  divide(state: State, left: Int32Array, right: Int32Array): [State, State];
}

/** A node that is still to be grown. */
export interface Bud<State> {
  /** The rows that it learns from. */
  readonly rows: Int32Array;
  /** Rows that only follow it, to be scored. */
  readonly others: Int32Array;
  readonly totals: Float64Array;
  readonly state: State;
  readonly depth: number;
}

/** Grows trees over binned features. */
export class Grower {
  private readonly spare: Int32Array;
  /** For each bin, 1 if it goes left. */
  private readonly goesLeft = new Uint8Array(256);

  constructor(
    private readonly features: readonly Binned[],
    private readonly finder: SplitFinder,
    rows: number,
  ) {
    this.spare = new Int32Array(rows);
  }

  /** Adds one tree to `grove`. `leaf` gives the values of a leaf. The rows are reordered in place. */
  grow<State>(
    root: Bud<State>,
    search: Search<State>,
    grove: Grove,
    leaf: (bud: Bud<State>) => ArrayLike<number>,
  ): void {
    const { finder } = this;
    const waiting = [root];
    for (let bud = waiting.pop(); bud; bud = waiting.pop()) {
      const { rows, others, totals, state, depth } = bud;
      finder.reset(totals);
      if (depth < finder.rules.depth && rows.length > 1) search.find(state, rows, totals);
      if (finder.feature < 0) {
        grove.addLeaf(leaf(bud));
        continue;
      }
      grove.addSplit(this.settle(), finder.gain);
      const { bins } = this.features[finder.feature];
      const split = partition(rows, bins, this.goesLeft, this.spare);
      const otherSplit = partition(others, bins, this.goesLeft, this.spare);
      const [left, right] = [rows.subarray(0, split), rows.subarray(split)];
      const states =
        depth + 1 < finder.rules.depth ? search.divide(state, left, right) : [state, state];
      const leftTotals = finder.left.slice();
      for (let k = 0; k < totals.length; k++) totals[k] -= leftTotals[k];
      waiting.push(
        {
          rows: right,
          others: others.subarray(otherSplit),
          totals,
          state: states[1],
          depth: depth + 1,
        },
        {
          rows: left,
          others: others.subarray(0, otherSplit),
          totals: leftTotals,
          state: states[0],
          depth: depth + 1,
        },
      );
    }
  }

  /** Sends every bin to a side, and gives the test that does the same. */
  private settle(): TreeTest {
    const { feature: operand, missingLeft, order, bins, leftBins, left } = this.finder;
    const { cuts, size } = this.features[operand];
    const { goesLeft } = this;
    let test: TreeTest = { operand, missingLeft };
    if (leftBins === bins) {
      goesLeft.fill(1, 0, size);
    } else if (cuts) {
      // The middle of any run of empty bins.
      const last = (order[leftBins - 1] + order[leftBins] - 1) >> 1;
      goesLeft.fill(1, 0, last + 1).fill(0, last + 1, size);
      test = { operand, missingLeft, below: cuts[last] };
    } else {
      // A level that never came to this node goes with the majority.
      goesLeft.fill(+(2 * left[0] >= this.finder.weight), 0, size);
      for (let i = 0; i < bins; i++) goesLeft[order[i]] = +(i < leftBins);
      const among: number[] = [];
      for (let bin = 0; bin < size; bin++) if (goesLeft[bin]) among.push(bin);
      test = { operand, missingLeft, among };
    }
    goesLeft[size] = +missingLeft;
    return test;
  }
}

/** Moves the rows that go left to the front, keeping their order, and counts them. It does not branch. */
function partition(
  rows: Int32Array,
  bins: Uint8Array,
  goesLeft: Uint8Array,
  spare: Int32Array,
): number {
  let left = 0;
  let right = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const side = goesLeft[bins[row]];
    rows[left] = row;
    spare[right] = row;
    left += side;
    right += 1 - side;
  }
  for (let i = 0; i < right; i++) rows[left + i] = spare[i];
  return left;
}

/** The rows for which `chosen` is true, and the others. */
export function divideRows(count: number, chosen: (row: number) => boolean) {
  const all = new Int32Array(count);
  let [front, back] = [0, count];
  for (let row = 0; row < count; row++) all[chosen(row) ? front++ : --back] = row;
  return { rows: all.subarray(0, front), others: all.subarray(front).reverse() };
}

export function totalsOf(rows: Int32Array, statistics: Float64Array, stride: number): Float64Array {
  const totals = new Float64Array(stride);
  for (let k = 0; k < stride; k++) {
    let sum = 0;
    for (let i = 0; i < rows.length; i++) sum += statistics[rows[i] * stride + k];
    totals[k] = sum;
  }
  return totals;
}
