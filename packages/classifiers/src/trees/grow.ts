import type { Bins } from "./binning.ts";
import type { SplitFinder } from "./split.ts";
import { AMONG, LEAF, PRESENT, splitOf, type Tree } from "./tree.ts";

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
    private readonly features: readonly Bins[],
    private readonly finder: SplitFinder,
    rows: number,
  ) {
    this.spare = new Int32Array(rows);
  }

  /** Grows one tree. `leaf` gives the values of a leaf. The rows are reordered in place. */
  grow<State>(
    root: Bud<State>,
    search: Search<State>,
    leaf: (bud: Bud<State>) => ArrayLike<number>,
  ): Tree {
    const { finder } = this;
    const [nodes, gains, values]: number[][] = [[], [], []];
    const levels = new Map<number, number[]>();
    const waiting = [root];
    for (let bud = waiting.pop(); bud; bud = waiting.pop()) {
      const { rows, others, totals, state, depth } = bud;
      finder.reset(totals);
      if (depth < finder.rules.depth && rows.length > 1) search.find(state, rows, totals);
      if (finder.feature < 0) {
        const own = leaf(bud);
        for (let k = 0; k < own.length; k++) values.push(own[k]);
        nodes.push(LEAF);
        continue;
      }
      const { bins, size } = this.features[finder.feature];
      const cut = this.settle();
      if (cut === AMONG) levels.set(nodes.length, placesOfOnes(this.goesLeft, size));
      nodes.push(splitOf(finder.feature, finder.missingLeft, cut));
      gains.push(finder.gain);
      const split = partition(rows, bins, this.goesLeft, this.spare);
      const otherSplit = partition(others, bins, this.goesLeft, this.spare);
      const left = rows.subarray(0, split);
      const right = rows.subarray(split);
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
    return {
      nodes: Int32Array.from(nodes),
      gains: Float64Array.from(gains),
      values: Float64Array.from(values),
      levels,
    };
  }

  /** Sends every bin to a side, and gives the index of the cut that does the same, or what stands for one. */
  private settle(): number {
    const { feature, missingLeft, order, bins, leftBins, left } = this.finder;
    const { cuts, size } = this.features[feature];
    const { goesLeft } = this;
    goesLeft[size] = +missingLeft;
    if (leftBins === bins) {
      goesLeft.fill(1, 0, size);
      return PRESENT;
    }
    if (cuts) {
      // The middle of any run of empty bins.
      const last = (order[leftBins - 1] + order[leftBins] - 1) >> 1;
      goesLeft.fill(1, 0, last + 1).fill(0, last + 1, size);
      return last;
    }
    // A level that never came to this node goes with the majority.
    goesLeft.fill(+(2 * left[0] >= this.finder.weight), 0, size);
    for (let i = 0; i < bins; i++) goesLeft[order[i]] = +(i < leftBins);
    return AMONG;
  }
}

function placesOfOnes(flags: Uint8Array, count: number): number[] {
  const places: number[] = [];
  for (let i = 0; i < count; i++) if (flags[i]) places.push(i);
  return places;
}

/** Moves the rows that go left to the front, keeping their order, and counts them. It does not branch. */
function partition(
  rows: Int32Array,
  bins: Uint8Array,
  goesLeft: Uint8Array,
  spare: Int32Array,
): number {
  let left = 0;
  let i = 0;
  // Four reads before any write, so that their waits for memory overlap.
  for (; i + 3 < rows.length; i += 4) {
    const a = rows[i];
    const b = rows[i + 1];
    const c = rows[i + 2];
    const d = rows[i + 3];
    const afterA = left + goesLeft[bins[a]];
    const afterB = afterA + goesLeft[bins[b]];
    const afterC = afterB + goesLeft[bins[c]];
    const afterD = afterC + goesLeft[bins[d]];
    rows[left] = spare[i - left] = a;
    rows[afterA] = spare[i + 1 - afterA] = b;
    rows[afterB] = spare[i + 2 - afterB] = c;
    rows[afterC] = spare[i + 3 - afterC] = d;
    left = afterD;
  }
  for (; i < rows.length; i++) {
    const row = rows[i];
    rows[left] = spare[i - left] = row;
    left += goesLeft[bins[row]];
  }
  const right = rows.length - left;
  if (right > 64) rows.set(spare.subarray(0, right), left);
  else for (let k = 0; k < right; k++) rows[left + k] = spare[k];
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
