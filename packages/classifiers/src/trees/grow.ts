import type { Bins } from "./bins.ts";
import type { Bounds } from "./monotone.ts";
import { partition, weightOf } from "./rows.ts";
import { writeBins } from "./sparse-bins.ts";
import type { SplitFinder } from "./split.ts";
import { AMONG, type GrownTree, LEAF, PRESENT, packSplit } from "./tree.ts";

/** A way to look for a node's split. `State` is what it keeps for a node. */
export interface Search<State> {
  /** Leaves the best split in the finder. */
  find(state: State, rows: Int32Array, totals: Float64Array): void;
  /** The states of a node's children. It is not called where they must be leaves. */
  childStates(state: State, left: Int32Array, right: Int32Array): [State, State];
}

/** A node that is still to be grown. */
interface OpenNode<State> {
  /** The rows that it learns from. */
  readonly rows: Int32Array;
  /** Rows that it does not learn from, but that must be scored. */
  readonly others: Int32Array;
  /** The sums of the statistics of `rows`. */
  readonly totals: Float64Array;
  readonly state: State;
  readonly depth: number;
  /** Left out until a cut of a monotone feature may have set some. */
  readonly bounds?: Bounds;
}

/** Grows trees over binned features. */
export class Grower {
  private readonly spare: Int32Array;
  /** A byte for each row, for the bins of a sparse feature. */
  private readonly fullBins: Uint8Array;
  /** For each bin, 1 if it goes left. */
  private readonly goesLeft = new Uint8Array(256);

  constructor(
    private readonly features: readonly Bins[],
    private readonly finder: SplitFinder,
    rows: number,
    /** What each row adds to the cover of its leaf. Left out, it is 1. */
    private readonly weights?: Float64Array,
  ) {
    this.spare = new Int32Array(rows);
    this.fullBins = new Uint8Array(rows);
  }

  /** Grows one tree, depth first. The rows are reordered in place. */
  grow<State>(
    root: OpenNode<State>,
    search: Search<State>,
    valuesOfLeaf: (leaf: OpenNode<State>) => ArrayLike<number>,
  ): GrownTree {
    const { finder, weights } = this;
    const nodes: number[] = [];
    const gains: number[] = [];
    const values: number[] = [];
    const covers: number[] = [];
    const levels = new Map<number, number[]>();
    const stack = [root];
    for (let node = stack.pop(); node; node = stack.pop()) {
      finder.monotone?.enter(node.bounds);
      finder.reset(node.totals);
      const maySplit = node.depth < finder.rules.depth && node.rows.length > 1;
      if (maySplit) search.find(node.state, node.rows, node.totals);
      if (finder.feature < 0) {
        const leafValues = valuesOfLeaf(node);
        for (let k = 0; k < leafValues.length; k++) values.push(leafValues[k]);
        covers.push(weights ? weightOf(node.rows, weights) : node.rows.length);
        nodes.push(LEAF);
        continue;
      }
      const cut = this.assignSides();
      if (cut === AMONG) levels.set(nodes.length, this.binsGoingLeft());
      nodes.push(packSplit(finder.feature, finder.missingLeft, cut));
      gains.push(finder.gain);
      this.pushChildren(node, cut, search, stack);
    }
    return {
      nodes: Int32Array.from(nodes),
      gains: Float64Array.from(gains),
      values: Float64Array.from(values),
      covers: Float32Array.from(covers),
      levels,
    };
  }

  /** Fills `goesLeft` for the finder's split. Gives the index of its cut, or `PRESENT` or `AMONG`. */
  private assignSides(): number {
    const { feature, missingLeft, order, binCount, leftBinCount, isLeftMajority } = this.finder;
    const { cuts, size } = this.features[feature];
    const { goesLeft } = this;
    goesLeft[size] = Number(missingLeft);
    if (leftBinCount === binCount) {
      goesLeft.fill(1, 0, size);
      return PRESENT;
    }
    if (cuts) {
      // The cut is in the middle of the empty bins between the two sides. An odd one goes with the majority.
      const cut = (order[leftBinCount - 1] + order[leftBinCount] - Number(!isLeftMajority)) >> 1;
      goesLeft.fill(1, 0, cut + 1);
      goesLeft.fill(0, cut + 1, size);
      return cut;
    }
    // A level that never came to this node goes with the majority.
    goesLeft.fill(Number(isLeftMajority), 0, size);
    for (let i = 0; i < binCount; i++) goesLeft[order[i]] = Number(i < leftBinCount);
    return AMONG;
  }

  private binsGoingLeft(): number[] {
    const { size } = this.features[this.finder.feature];
    const bins: number[] = [];
    for (let bin = 0; bin < size; bin++) {
      if (this.goesLeft[bin]) bins.push(bin);
    }
    return bins;
  }

  /** Moves the rows that go left to the front, and counts them. */
  private moveLeft(rows: Int32Array): number {
    const { goesLeft, spare, fullBins } = this;
    const feature = this.features[this.finder.feature];
    if (!feature.rows) return partition(rows, feature.bins, goesLeft, spare);
    writeBins(feature.rows, feature.bins, rows, fullBins);
    return partition(rows, fullBins, goesLeft, spare);
  }

  /** Splits a node's rows by `goesLeft`. The left child goes on top, so that nodes come off in preorder. */
  private pushChildren<State>(
    node: OpenNode<State>,
    cut: number,
    search: Search<State>,
    stack: OpenNode<State>[],
  ): void {
    const { finder } = this;
    const { rows, others, state } = node;
    const leftRowCount = this.moveLeft(rows);
    const leftOtherCount = this.moveLeft(others);
    const leftRows = rows.subarray(0, leftRowCount);
    const rightRows = rows.subarray(leftRowCount);
    const depth = node.depth + 1;
    const states =
      depth < finder.rules.depth ? search.childStates(state, leftRows, rightRows) : [state, state];
    const leftTotals = finder.left.slice();
    // The parent is finished, so the right child takes over its array.
    const rightTotals = node.totals;
    for (let k = 0; k < rightTotals.length; k++) rightTotals[k] -= leftTotals[k];
    const leftOthers = others.subarray(0, leftOtherCount);
    const rightOthers = others.subarray(leftOtherCount);
    // Missing values are neither above nor below the others, so parting them sets no bound.
    const bounds =
      cut === PRESENT
        ? undefined
        : finder.monotone?.divide(
            finder.feature,
            { rows: leftRows, totals: leftTotals },
            { rows: rightRows, totals: rightTotals },
          );
    stack.push({
      rows: rightRows,
      others: rightOthers,
      totals: rightTotals,
      state: states[1],
      depth,
      bounds: bounds?.[1] ?? node.bounds,
    });
    stack.push({
      rows: leftRows,
      others: leftOthers,
      totals: leftTotals,
      state: states[0],
      depth,
      bounds: bounds?.[0] ?? node.bounds,
    });
  }
}
