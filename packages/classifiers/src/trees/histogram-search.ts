import type { Bins } from "./binning.ts";
import type { Search } from "./grow.ts";
import { type Layout, layoutOf, slabsOf } from "./slabs.ts";
import type { SplitFinder } from "./split.ts";
import { type Tally, tallyOf } from "./tally.ts";

/** Subtraction leaves about this share of a node's weight in a bin that is really empty. */
const RESIDUE = 1e-11;

/**
 * The search for shallow trees, with one output. It fills the histograms of all features together.
 * The larger child's are the parent's less the smaller's, and a bin that rows do not list is the node's
 * total less the other bins.
 */
export class HistogramSearch implements Search<Float64Array> {
  /** The features that the present tree may use. */
  allowed: readonly number[] = [];
  private readonly layout: Layout;
  private readonly tally: Tally;
  private readonly occupied = new Uint8Array(256);
  private readonly pool: Float64Array[] = [];
  private lent = 0;

  constructor(
    private readonly features: readonly Bins[],
    private readonly finder: SplitFinder,
    rows: number,
  ) {
    this.layout = layoutOf(features);
    this.tally = tallyOf(slabsOf(features, this.layout, rows), rows, this.layout.length);
  }

  /** Write each row's here before a tree begins. */
  get statistics(): Float64Array {
    return this.tally.statistics;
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
      const at = this.layout.starts[j];
      const { size } = this.features[j];
      const unlisted = this.layout.unlisted[j];
      if (unlisted >= 0) complete(histogram, at, size, at + 2 * unlisted, totals);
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
    this.pool[this.lent] ??= new Float64Array(this.layout.length);
    const histogram = this.pool[this.lent++];
    this.tally.fill(histogram, rows);
    return histogram;
  }
}

/** Gives the bin at `unlisted` what the feature's other bins lack of the totals. */
function complete(
  histogram: Float64Array,
  at: number,
  size: number,
  unlisted: number,
  totals: Float64Array,
): void {
  let weight = totals[0];
  let sum = totals[1];
  histogram[unlisted] = histogram[unlisted + 1] = 0;
  for (let bin = at; bin <= at + 2 * size; bin += 2) {
    weight -= histogram[bin];
    sum -= histogram[bin + 1];
  }
  histogram[unlisted] = weight;
  histogram[unlisted + 1] = sum;
}
