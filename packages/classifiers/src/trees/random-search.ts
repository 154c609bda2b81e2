import type { Binned } from "./binning.ts";
import type { Search } from "./grow.ts";
import type { SplitFinder } from "./split.ts";

/**
 * The search for deep trees. Each node tries a few features at random, and visits only the bins that
 * its rows are in, so a small node is cheap. A feature that is constant there does not count as tried.
 */
export class RandomSearch implements Search<undefined> {
  private readonly candidates: Int32Array;
  private readonly histogram: Float64Array;
  /** The node's statistics, side by side. */
  private readonly gathered: Float64Array;
  /** A bit for each bin. */
  private readonly touched = new Int32Array(8);
  private readonly occupied = new Uint8Array(256);

  constructor(
    private readonly features: readonly Binned[],
    private readonly finder: SplitFinder,
    private readonly statistics: Float64Array,
    private readonly y: Float64Array,
    private readonly tries: number,
    private readonly random: () => number,
  ) {
    this.candidates = Int32Array.from(features.keys());
    this.histogram = new Float64Array(256 * finder.stride);
    this.gathered = new Float64Array(statistics.length);
  }

  find(_: undefined, rows: Int32Array): void {
    if (isPure(rows, this.y)) return;
    const { candidates, gathered, statistics } = this;
    const { stride } = this.finder;
    for (let i = 0; i < rows.length; i++) {
      for (let k = 0; k < stride; k++) gathered[i * stride + k] = statistics[rows[i] * stride + k];
    }
    for (let drawn = 0, tried = 0; drawn < candidates.length && tried < this.tries; drawn++) {
      const pick = drawn + Math.floor(this.random() * (candidates.length - drawn));
      const feature = candidates[pick];
      candidates[pick] = candidates[drawn];
      candidates[drawn] = feature;
      tried += +this.tryFeature(feature, rows);
    }
  }

  divide(): [undefined, undefined] {
    return [undefined, undefined];
  }

  /** Whether the feature varies among these rows. */
  private tryFeature(feature: number, rows: Int32Array): boolean {
    const { histogram, gathered, touched, occupied } = this;
    const { stride } = this.finder;
    const { bins, size } = this.features[feature];
    for (let i = 0; i < rows.length; i++) {
      const bin = bins[rows[i]];
      touched[bin >> 5] |= 1 << bin;
      histogram[bin * stride] += gathered[i * stride];
      histogram[bin * stride + 1] += gathered[i * stride + 1];
      for (let k = 2; k < stride; k++) histogram[bin * stride + k] += gathered[i * stride + k];
    }
    let count = 0;
    for (let word = 0; word <= size >> 5; word++) {
      for (let rest = touched[word]; rest !== 0; rest &= rest - 1)
        occupied[count++] = 32 * word + 31 - Math.clz32(rest & -rest);
      touched[word] = 0;
    }
    const hasMissing = occupied[count - 1] === size;
    if (count > 1)
      this.finder.consider(feature, histogram, 0, occupied, count - +hasMissing, hasMissing);
    for (let i = 0; i < count; i++)
      for (let k = 0; k < stride; k++) histogram[occupied[i] * stride + k] = 0;
    return count > 1;
  }
}

export function isPure(rows: Int32Array, y: Float64Array): boolean {
  for (let i = 1; i < rows.length; i++) if (y[rows[i]] !== y[rows[0]]) return false;
  return true;
}
