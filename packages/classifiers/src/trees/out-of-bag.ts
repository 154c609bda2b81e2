import type { Classes } from "@munge/tundra";
import { TIE, unitOf, weightedMean } from "../statistics.ts";
import type { TrainingSet } from "../training-set.ts";
import type { GrownTree } from "./tree.ts";

/** Scores a forest on each training row, by the trees that did not learn from that row. */
export class OutOfBag {
  /** For each row, how many such trees there are. */
  private readonly counts: Int32Array;
  /** For each row, the sum of those trees' values for each output. */
  private readonly sums: Float64Array;

  constructor(
    private readonly data: TrainingSet,
    private readonly outputs: number,
  ) {
    this.counts = new Int32Array(data.rows);
    this.sums = new Float64Array(data.rows * outputs);
  }

  /** `leaves` has each row's leaf, or −1 where the tree learned from the row. */
  add({ values }: GrownTree, leaves: Int32Array): void {
    const { counts, sums, outputs } = this;
    for (let row = 0; row < leaves.length; row++) {
      const leaf = leaves[row];
      if (leaf < 0) continue;
      counts[row]++;
      for (let k = 0; k < outputs; k++) sums[row * outputs + k] += values[leaf * outputs + k];
    }
  }

  /** The accuracy, or for regression R², over those of these rows that some tree left out. NaN if there are none. */
  score(rows: Uint32Array): number {
    const { classes } = this.data;
    const weights = new Float64Array(this.data.rows);
    for (const row of rows) if (this.counts[row] > 0) weights[row] = this.data.weights[row];
    return classes ? this.accuracy(classes, weights) : this.rSquared(weights);
  }

  private accuracy({ labels, positive }: Classes, weights: Float64Array): number {
    const hits = this.data.y.map((actual, row) => {
      const probabilities = this.predict(row);
      if (labels.length === 2) {
        const saysPositive = probabilities[0] > 0.5 + TIE;
        return Number(saysPositive === (actual === positive));
      }
      const most = Math.max(...probabilities);
      const likeliest = probabilities.findIndex((probability) => probability > most - TIE);
      return Number(likeliest === actual);
    });
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    return weights.reduce((sum, weight, row) => sum + weight * hits[row], 0) / total;
  }

  private rSquared(weights: Float64Array): number {
    const { y } = this.data;
    const center = weightedMean(y, weights);
    const unit = unitOf(y, center);
    const errors = y.map((value, row) => ((value - this.predict(row)[0]) / unit) ** 2);
    const deviations = y.map((value) => ((value - center) / unit) ** 2);
    return 1 - weightedMean(errors, weights) / weightedMean(deviations, weights);
  }

  /** The mean of each output, or 0 for a row that no tree left out. */
  private predict(row: number): number[] {
    const sums = this.sums.subarray(row * this.outputs, (row + 1) * this.outputs);
    return Array.from(sums, (sum) => sum / this.counts[row] || 0);
  }
}
