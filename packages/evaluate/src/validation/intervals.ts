import type { Interval } from "@munge/tundra";
import { sum } from "../metrics/statistics.ts";
import type { Outcomes } from "../metrics/summary.ts";

/** How the intervals of some rows did. Both figures take the weights. */
export interface IntervalFigures {
  /** The share of the rows whose target is in their interval. */
  readonly coverage: number;
  /** The mean of `high − low`. */
  readonly meanWidth: number;
}

export function intervalFigures(
  { actual, weights }: Outcomes,
  intervals: readonly Interval[],
): IntervalFigures {
  const total = weights ? sum(weights) : actual.length;
  const meanOf = (figure: (interval: Interval, target: number) => number) =>
    sum(intervals.map((each, i) => (weights?.[i] ?? 1) * figure(each, Number(actual[i])))) / total;
  return {
    coverage: meanOf(({ low, high }, target) => Number(low <= target && target <= high)),
    meanWidth: meanOf(({ low, high }) => high - low),
  };
}
