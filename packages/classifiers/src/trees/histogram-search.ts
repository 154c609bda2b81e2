import type { Bins } from "./bins.ts";
import type { Search } from "./grow.ts";
import { type HistogramBuilder, histogramBuilder } from "./histogram-builder.ts";
import { type Layout, layoutOf } from "./slabs.ts";
import type { SplitFinder } from "./split.ts";

/** Subtraction leaves about this share of a node's weight in a bin that is really empty. */
const RESIDUE = 1e-11;
/** With sparse features, the histograms that are kept take about this many bytes at most. */
const MOST_KEPT_BYTES = 2 ** 27;

/** A node that waits may have given up its histograms. They are then filled again from its rows. */
interface NodeState {
  histogram: Float64Array | undefined;
}

/**
 * The search for shallow trees, with one output. It fills the histograms of all features together.
 * Two things come by subtraction: the larger child's histograms, from the parent's and the smaller
 * child's; and a feature's majority bin, from the node's totals and the other bins.
 */
export class HistogramSearch implements Search<NodeState> {
  /** The features that the present tree may use. */
  allowed: readonly number[] = [];
  private readonly layout: Layout;
  private readonly builder: HistogramBuilder;
  private readonly occupied = new Uint8Array(256);
  /** Arrays for histograms. The first `inUse` of them belong to nodes. */
  private readonly pool: Float64Array[] = [];
  private inUse = 0;
  private readonly mostKept: number;

  constructor(
    private readonly features: readonly Bins[],
    private readonly finder: SplitFinder,
    rows: number,
  ) {
    this.layout = layoutOf(features);
    this.builder = histogramBuilder(features, this.layout, rows);
    // Each level of a tree has a node that waits, and a vocabulary's histograms take megabytes.
    const { sparseStart, length } = this.layout;
    const bytes = Float64Array.BYTES_PER_ELEMENT * length;
    this.mostKept = sparseStart < length ? MOST_KEPT_BYTES / bytes : Number.POSITIVE_INFINITY;
  }

  /** Each row's statistics. Write them before a tree begins. */
  get statistics(): Float64Array {
    return this.builder.statistics;
  }

  /** Begins a tree. */
  root(rows: Int32Array): NodeState {
    this.inUse = 0;
    return { histogram: this.fill(rows) };
  }

  find(state: NodeState, rows: Int32Array, totals: Float64Array): void {
    state.histogram ??= this.fill(rows);
    const { histogram } = state;
    const { occupied } = this;
    const least = RESIDUE * totals[0];
    for (const j of this.allowed) {
      const at = this.layout.starts[j];
      const { size } = this.features[j];
      const majority = this.layout.majorityBins[j];
      if (majority >= 0) fillBySubtraction(histogram, at, size, at + 2 * majority, totals);
      // Lists the occupied bins with no branch: an empty bin is overwritten by the next.
      let count = 0;
      for (let bin = 0; bin < size; bin++) {
        occupied[count] = bin;
        count += +(histogram[at + 2 * bin] > least);
      }
      const hasMissing = histogram[at + 2 * size] > least;
      this.finder.consider(j, histogram, at, occupied, count, hasMissing);
    }
  }

  childStates(state: NodeState, left: Int32Array, right: Int32Array): [NodeState, NodeState] {
    // `find` has just filled it.
    const parent = state.histogram as Float64Array;
    const isLeftSmaller = left.length <= right.length;
    const smaller = this.fill(isLeftSmaller ? left : right);
    for (let i = 0; i < parent.length; i++) parent[i] -= smaller[i];
    const next = { histogram: isLeftSmaller ? smaller : parent };
    const waiting = { histogram: isLeftSmaller ? parent : smaller };
    if (this.inUse > this.mostKept) this.release(waiting);
    return [next, waiting];
  }

  /** Takes back the histograms of a node, for another of this tree. */
  release(state: NodeState): void {
    const { histogram } = state;
    if (!histogram) return;
    state.histogram = undefined;
    const place = this.pool.indexOf(histogram);
    this.inUse--;
    this.pool[place] = this.pool[this.inUse];
    this.pool[this.inUse] = histogram;
  }

  private fill(rows: Int32Array): Float64Array {
    this.pool[this.inUse] ??= new Float64Array(this.layout.length);
    const histogram = this.pool[this.inUse];
    this.inUse++;
    this.builder.fill(histogram, rows);
    return histogram;
  }
}

/** Gives the bin at `majorityAt` what the feature's other bins lack of the totals. */
function fillBySubtraction(
  histogram: Float64Array,
  at: number,
  size: number,
  majorityAt: number,
  totals: Float64Array,
): void {
  let weight = totals[0];
  let sum = totals[1];
  histogram[majorityAt] = 0;
  histogram[majorityAt + 1] = 0;
  for (let bin = at; bin <= at + 2 * size; bin += 2) {
    weight -= histogram[bin];
    sum -= histogram[bin + 1];
  }
  histogram[majorityAt] = weight;
  histogram[majorityAt + 1] = sum;
}
