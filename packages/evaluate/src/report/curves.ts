import { type BinaryProblem, countsByThreshold } from "../metrics/one-vs-rest.ts";
import { sum } from "../metrics/statistics.ts";
import { equalBins, meanOf, weightOf } from "./bins.ts";

/** Under half a pixel, as a share of an axis. */
const RESOLUTION = 0.001;
const CALIBRATION_BINS = 10;

/**
 * The false and the true positive rate at each threshold, but for points too near the last to be seen.
 * Empty where the rows have one class.
 */
export function rocPoints(problem: BinaryProblem): number[][] {
  const counts = countsByThreshold(problem);
  const { truePositives: positives, falsePositives: negatives } = counts[counts.length - 1];
  if (positives === 0 || negatives === 0) return [];
  const rates = counts.map(({ falsePositives, truePositives }) => [
    falsePositives / negatives,
    truePositives / positives,
  ]);
  const kept = [rates[0]];
  for (let i = 1; i < rates.length; i++) {
    // A point goes only if the next is near too, so that the corner before a long step stays.
    const next = rates[i + 1];
    if (!next || sum(next) - sum(kept[kept.length - 1]) > RESOLUTION) kept.push(rates[i]);
  }
  return kept;
}

/** For each bin of scores, which are of equal weight but for ties: its mean score, its share of positives, and its weight. */
export function calibrationPoints({ truth, scores, weights }: BinaryProblem): number[][] {
  return equalBins([...scores.keys()], scores, weights, CALIBRATION_BINS).map((rows) => [
    meanOf(rows, scores, weights),
    meanOf(rows, truth, weights),
    weightOf(rows, weights),
  ]);
}

/** What comes of calling a row positive where its score is the threshold or more. */
export interface ThresholdPoint {
  readonly threshold: number;
  readonly precision: number;
  readonly recall: number;
}

/** A point at each distinct score, the highest first. Empty where no row is positive. */
export function thresholdPoints(problem: BinaryProblem): ThresholdPoint[] {
  const thresholds = [...new Set(problem.scores)].sort((a, b) => b - a);
  const counts = countsByThreshold(problem).slice(1);
  const positives = counts[counts.length - 1].truePositives;
  if (positives === 0) return [];
  return counts.map(({ truePositives, falsePositives }, i) => ({
    threshold: thresholds[i],
    precision: truePositives / (truePositives + falsePositives),
    recall: truePositives / positives,
  }));
}

/** The points, but for those too near the last to be seen. */
export function thinned(points: readonly ThresholdPoint[]): ThresholdPoint[] {
  const kept = points.slice(0, 1);
  for (let i = 1; i < points.length; i++) {
    const next = points[i + 1];
    const last = kept[kept.length - 1];
    const isNear =
      next &&
      (last.threshold - next.threshold) / points[0].threshold < 4 * RESOLUTION &&
      Math.abs(next.precision - last.precision) + next.recall - last.recall < 4 * RESOLUTION;
    if (!isNear) kept.push(points[i]);
  }
  return kept;
}
