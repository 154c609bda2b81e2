// A row's statistics are its weight and then one sum for each output. For boosting they are the
// loss's Hessian and negative gradient; for a forest, the weight and the weighted target. The same gain serves
// both: it is the fall in the loss, in the variance, or in Gini's impurity.
import { TIE } from "../statistics.ts";
import type { Bins } from "./bins.ts";
import type { Monotone } from "./monotone.ts";

/** What a split must meet. */
export interface Rules {
  readonly depth: number;
  /** The least weight on each side. */
  minWeight: number;
  /** Added to a leaf's weight, which shrinks its value. */
  readonly lambda: number;
  readonly minGain: number;
  /** Whether one level against the rest must always beat chance. Otherwise only one of very many must. */
  readonly doubtsEachLevel: boolean;
}

/** The best split so far of one node. */
export class SplitFinder {
  /** What a split of pure noise gains, on average. */
  noiseGain = 0;
  /** The feature of the best split, or −1 while there is none. */
  feature = -1;
  gain = 0;
  missingLeft = false;
  /** The statistics of the left side. */
  readonly left: Float64Array;
  /** The occupied bins of the feature in the order that they were scanned. The first `leftBinCount` go left. */
  readonly order = new Uint8Array(256);
  binCount = 0;
  leftBinCount = 0;
  /** The left side's sums during a scan, for outputs after the first. */
  private readonly running: Float64Array;
  /** The mean of each bin of levels, by which they are sorted. */
  private readonly means = new Float64Array(256);
  private totals: Float64Array;
  /** The node's score unsplit. A gain is the scores of the two sides less this. */
  private parentScore = 0;
  /** Gains that differ by less than this, and `TIE` of their scores, are equal. */
  private slack = 0;
  /** What the next split must gain, to replace the best. */
  private gainToBeat = 0;

  constructor(
    private readonly features: readonly Bins[],
    readonly stride: number,
    readonly rules: Rules,
    /** Only for one output. */
    readonly monotone?: Monotone,
  ) {
    this.left = new Float64Array(stride);
    this.running = new Float64Array(stride);
    this.totals = this.running;
  }

  /** Whether the best split is a division of levels that gains less than chance would. */
  get isBelowChance(): boolean {
    return this.gain < -this.slack;
  }

  /** Whether the left side is at least as heavy as the right. */
  get isLeftMajority(): boolean {
    return 2 * this.left[0] >= (1 - TIE) * this.totals[0];
  }

  /** Begins on a node with these statistics. Where they sum to 0, `typicalGain` tells rounding from a gain. */
  reset(totals: Float64Array, typicalGain = 0): void {
    this.totals = totals;
    this.feature = -1;
    this.gain = this.rules.minGain;
    this.parentScore = 0;
    for (let k = 1; k < this.stride; k++) {
      this.parentScore += (totals[k] * totals[k]) / (totals[0] + this.rules.lambda);
    }
    if (this.monotone) this.parentScore = this.monotone.score(totals[0], totals[1]);
    this.slack = TIE * typicalGain;
    this.gainToBeat = this.gain + TIE * Math.abs(this.parentScore);
  }

  /** Tries a feature, whose histogram begins at `at`. The first `count` of `occupied` are its bins of values, ascending. */
  consider(
    feature: number,
    histogram: Float64Array,
    at: number,
    occupied: Uint8Array,
    count: number,
    hasMissing: boolean,
  ): void {
    if (this.features[feature].cuts) this.scan(feature, histogram, at, occupied, count, hasMissing);
    else this.considerLevels(feature, histogram, at, occupied, count, hasMissing);
  }

  private considerLevels(
    feature: number,
    histogram: Float64Array,
    at: number,
    occupied: Uint8Array,
    count: number,
    hasMissing: boolean,
  ): void {
    const { size, firstCode } = this.features[feature];
    const { stride, means } = this;
    // No split gains more than a leaf for each level would, which spares most of the scans.
    let mostGain =
      (hasMissing ? this.scoreOf(histogram, at + size * stride) : 0) - this.parentScore;
    for (let i = 0; i < count; i++) mostGain += this.scoreOf(histogram, at + occupied[i] * stride);
    // Among many levels, some division fits the noise well. So a division must beat what chance would
    // gain, which grows with their number. The best single level gains far less by chance.
    const handicap = Math.max(0, this.noiseGain * (count - 2));
    const isDoubted = this.rules.doubtsEachLevel || firstCode !== undefined;
    const singleHandicap = isDoubted ? this.noiseGain * 2 * Math.log(count) : 0;
    if (handicap > 0 && mostGain - singleHandicap > this.gainToBeat) {
      for (let i = 0; i < count; i++) {
        // Each level in turn comes first, and only the first may go left.
        const level = occupied[i];
        occupied[i] = occupied[0];
        occupied[0] = level;
        this.scan(feature, histogram, at, occupied, count, hasMissing, 1, singleHandicap);
      }
    }
    // For one output, the best division of the levels is a cut through them in the order of their means.
    // They are counted in grains, so that rounding does not order equal ones.
    const grain = TIE * Math.sqrt(this.noiseGain);
    for (let k = 1; k < stride && mostGain - handicap > this.gainToBeat; k++) {
      for (let i = 0; i < count; i++) {
        const bin = at + occupied[i] * stride;
        const mean = histogram[bin + k] / (histogram[bin] + this.rules.lambda);
        means[occupied[i]] = Math.round(mean / grain);
      }
      occupied.subarray(0, count).sort((a, b) => means[a] - means[b] || a - b);
      this.scan(feature, histogram, at, occupied, count, hasMissing, count, handicap);
    }
  }

  /** The score of one bin as a leaf, with no penalty. */
  private scoreOf(histogram: Float64Array, bin: number): number {
    let squares = 0;
    for (let k = 1; k < this.stride; k++) squares += histogram[bin + k] * histogram[bin + k];
    return squares / histogram[bin];
  }

  /** Tries each cut through the bins in this order, with missing values on the right and then on the left. */
  private scan(
    feature: number,
    histogram: Float64Array,
    at: number,
    order: Uint8Array,
    count: number,
    hasMissing: boolean,
    mostLeft = count,
    handicap = 0,
  ): void {
    const { running, totals, stride, monotone } = this;
    const scoreToBeat = this.parentScore + handicap;
    const { minWeight, lambda } = this.rules;
    const missingBin = at + this.features[feature].size * stride;
    const passes = hasMissing ? 2 : 1;
    for (let pass = 0; pass < passes; pass++) {
      const missingLeft = pass === 1;
      // The first output is mostly the only one, so its sum is in a local variable.
      let leftWeight = missingLeft ? histogram[missingBin] : 0;
      let leftSum = missingLeft ? histogram[missingBin + 1] : 0;
      for (let k = 2; k < stride; k++) running[k] = missingLeft ? histogram[missingBin + k] : 0;
      // With the missing values on the right, all the others may go left.
      const cutCount = Math.min(mostLeft, hasMissing && !missingLeft ? count : count - 1);
      let bestCount = 0;
      let bestGain = 0;
      let { gainToBeat } = this;
      for (let i = 0; i < cutCount; i++) {
        const bin = at + order[i] * stride;
        leftWeight += histogram[bin];
        leftSum += histogram[bin + 1];
        let leftSquares = leftSum * leftSum;
        let rightSquares = (totals[1] - leftSum) * (totals[1] - leftSum);
        for (let k = 2; k < stride; k++) {
          const sum = running[k] + histogram[bin + k];
          running[k] = sum;
          leftSquares += sum * sum;
          rightSquares += (totals[k] - sum) * (totals[k] - sum);
        }
        const rightWeight = totals[0] - leftWeight;
        if (leftWeight < minWeight || rightWeight < minWeight) continue;
        let gain =
          leftSquares / (leftWeight + lambda) + rightSquares / (rightWeight + lambda) - scoreToBeat;
        // Bounds can only lower a gain, so most cuts need no second look.
        if (gain > gainToBeat && monotone) {
          const isCut = i + 1 < count;
          if (isCut && !monotone.allows(feature, leftWeight, leftSum, totals[0], totals[1]))
            continue;
          const rightScore = monotone.score(rightWeight, totals[1] - leftSum);
          gain = monotone.score(leftWeight, leftSum) + rightScore - scoreToBeat;
        }
        if (gain > gainToBeat) {
          bestGain = gain;
          gainToBeat = gain + TIE * (gain + scoreToBeat) + this.slack;
          bestCount = i + 1;
        }
      }
      if (bestCount === 0) continue;
      for (let k = 0; k < stride; k++) {
        let sum = missingLeft ? histogram[missingBin + k] : 0;
        for (let i = 0; i < bestCount; i++) sum += histogram[at + order[i] * stride + k];
        this.left[k] = sum;
      }
      for (let i = 0; i < count; i++) this.order[i] = order[i];
      this.feature = feature;
      this.gain = bestGain;
      this.gainToBeat = gainToBeat;
      this.binCount = count;
      this.leftBinCount = bestCount;
      // Where training had no missing value, one goes with the majority.
      this.missingLeft = hasMissing ? missingLeft : this.isLeftMajority;
    }
  }
}
