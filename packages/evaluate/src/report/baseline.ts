// A model that knows nothing of a row, to measure a real one against.
import { show } from "@munge/base/internal";
import type { Probabilities } from "@munge/tundra";
import { mean } from "../metrics/statistics.ts";
import { foldMetrics, type MetricName, type Metrics } from "../metrics/summary.ts";
import type { Validation } from "../validation/results.ts";
import { outcomesAt, rowsOfFolds } from "./held-out.ts";
import { formatNumber, formatPercent } from "./numbers.ts";

/** What the baseline says of every row: the weighted mean of the held-out targets, or each class's share. */
export function baselineScore({ actual, weights, classes }: Validation): number | Probabilities {
  if (!classes) return mean(actual.map(Number), weights);
  const shareOf = (label: unknown) =>
    mean(
      actual.map((own) => Number(own === label)),
      weights,
    );
  return Object.fromEntries(classes.labels.map((label) => [label, shareOf(label)]));
}

/** The metrics of one score for all of some held-out rows. */
export function constantMetrics(
  validation: Validation,
  rows: readonly number[],
  score: number | Probabilities,
): Metrics {
  const { actual, weights, objective } = outcomesAt(validation, rows);
  const predicted = rows.map(() => score) as number[] | Probabilities[];
  return foldMetrics({ actual, predicted, weights, objective }, validation.classes);
}

/** The baseline's metrics, as the mean over the folds, as the model's are. */
export function baselineMetrics(validation: Validation): Metrics {
  const score = baselineScore(validation);
  const folds = rowsOfFolds(validation).map((rows) => constantMetrics(validation, rows, score));
  const names = Object.keys(folds[0]) as MetricName[];
  const meanOf = (name: MetricName) =>
    mean(folds.map((fold) => fold[name] as number).filter((value) => !Number.isNaN(value)));
  return Object.fromEntries(names.map((name) => [name, meanOf(name)]));
}

/** A sentence that says what the baseline is. */
export function describeBaseline(validation: Validation): string {
  const score = baselineScore(validation);
  if (typeof score === "number")
    return `The baseline always says the mean of these rows, ${formatNumber(score)}.`;
  const [label, share] = Object.entries(score).reduce((a, b) => (b[1] > a[1] ? b : a));
  return `The baseline gives every row the shares of the classes, and so always says ${show(label)}, which is ${formatPercent(share)} of them.`;
}
