import {
  average,
  type Chances,
  type ClassOptions,
  type Contest,
  checkNumbers,
  contestsOf,
  type Labels,
} from "./inputs.ts";

/** After each distinct score, from the highest down: how many positive and negative rows have been passed. */
export function sweep({ truth, scores }: Contest): { hits: number; misses: number }[] {
  const order = [...scores.keys()].sort((a, b) => scores[b] - scores[a]);
  const points = [{ hits: 0, misses: 0 }];
  let hits = 0;
  order.forEach((row, i) => {
    hits += truth[row];
    if (scores[row] !== scores[order[i + 1]]) points.push({ hits, misses: i + 1 - hits });
  });
  return points;
}

/** The mean of a measure over the classes for which it is defined. */
function overClasses(
  contests: readonly Contest[],
  measure: (points: ReturnType<typeof sweep>) => number,
): number {
  return average(
    contests.map((contest) => measure(sweep(contest))).filter((value) => !Number.isNaN(value)),
  );
}

/**
 * The chance that a positive row scores above a negative one; a tie counts as half. With three classes or
 * more, the mean of each against the rest. NaN if there is only one class.
 *
 * @example
 * ```ts
 * auc([0, 0, 1, 1], [0.1, 0.5, 0.5, 0.9]); // → 0.875
 * ```
 */
export function auc(actual: Labels, scores: Chances, options: ClassOptions = {}): number {
  return overClasses(contestsOf(actual, scores, options), (points) => {
    const { hits, misses } = points[points.length - 1];
    const area = points
      .slice(1)
      .reduce((sum, to, i) => sum + (to.misses - points[i].misses) * (to.hits + points[i].hits), 0);
    return area / (2 * hits * misses);
  });
}

/** The mean precision at the score of each positive row. NaN if there are none. */
export function averagePrecision(
  actual: Labels,
  scores: Chances,
  options: ClassOptions = {},
): number {
  return overClasses(contestsOf(actual, scores, options), (points) => {
    const total = points
      .slice(1)
      .reduce(
        (sum, to, i) => sum + ((to.hits - points[i].hits) * to.hits) / (to.hits + to.misses),
        0,
      );
    return total / points[points.length - 1].hits;
  });
}

function probabilityContests(
  actual: Labels,
  probabilities: Chances,
  options: ClassOptions,
): Contest[] {
  const contests = contestsOf(actual, probabilities, options);
  for (const { scores } of contests) checkNumbers(scores, [0, 1]);
  return contests;
}

/** The mean of minus the logarithm of the true class's probability, which is taken to be at least 2^−52. */
export function logLoss(
  actual: Labels,
  probabilities: Chances,
  options: ClassOptions = {},
): number {
  const contests = probabilityContests(actual, probabilities, options);
  const [{ truth, scores }] = contests;
  const own = (i: number) =>
    contests.length === 1
      ? truth[i]
        ? scores[i]
        : 1 - scores[i]
      : contests.reduce((p, each) => p + each.truth[i] * each.scores[i], 0);
  return average(truth.map((_, i) => -Math.log(Math.max(own(i), Number.EPSILON))));
}

/** The mean squared error of the probabilities. With three classes or more, it is summed over them. */
export function brier(actual: Labels, probabilities: Chances, options: ClassOptions = {}): number {
  const contests = probabilityContests(actual, probabilities, options);
  return contests.reduce(
    (sum, { truth, scores }) => sum + average(truth.map((y, i) => (y - scores[i]) ** 2)),
    0,
  );
}
