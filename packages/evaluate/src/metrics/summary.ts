import type { Classes, Label, Probabilities } from "@munge/tundra";
import { Labels } from "@munge/tundra/internal";
import { accuracyOf, f1Of, tallyClasses } from "./classes.ts";
import { paired } from "./inputs.ts";
import { pinballLoss, poissonDeviance, tweedieDeviance } from "./losses.ts";
import { auc, averagePrecision, brier, logLoss } from "./probabilities.ts";
import { mae, r2, rmse } from "./regression.ts";
import { mean } from "./statistics.ts";

/** Each metric: its title in a report, and which way is better. */
export const METRICS = {
  rmse: { title: "RMSE", greaterIsBetter: false },
  mae: { title: "MAE", greaterIsBetter: false },
  r2: { title: "R²", greaterIsBetter: true },
  poissonDeviance: { title: "Poisson deviance", greaterIsBetter: false },
  tweedieDeviance: { title: "Tweedie deviance", greaterIsBetter: false },
  pinballLoss: { title: "Pinball loss", greaterIsBetter: false },
  auc: { title: "AUC", greaterIsBetter: true },
  averagePrecision: { title: "Avg. precision", greaterIsBetter: true },
  logLoss: { title: "Log loss", greaterIsBetter: false },
  brier: { title: "Brier score", greaterIsBetter: false },
  accuracy: { title: "Accuracy", greaterIsBetter: true },
  f1: { title: "F1", greaterIsBetter: true },
} as const;

/**
 * The name of a metric that validation gives.
 *
 * @useDeclaredType
 */
export type MetricName = keyof typeof METRICS;

/**
 * A regression has `rmse`, `mae`, `r2` and the metric of its `loss`. Classes have those from `auc` on. One
 * that is not defined is NaN.
 */
export type Metrics = Partial<Record<MetricName, number>>;

/** The metric of a regression's loss, with the option that it is measured at. */
export interface Objective {
  readonly metric: MetricName;
  readonly power?: number;
  readonly quantile?: number;
}

/** Held-out rows, each with a number or with the probability of each class. */
export interface Outcomes {
  readonly actual: readonly Label[];
  readonly predicted: readonly number[] | readonly Probabilities[];
  /** The class that its fold's own threshold gave each row. Left out where the model has no `threshold`. */
  readonly decided?: readonly Label[];
  /** The weight of each row, which is above 0. Left out where the model has no `weights`. */
  readonly weights?: readonly number[];
  /** Left out unless a regression has a `loss`, or a search asks for the metric of one. */
  readonly objective?: Objective;
}

/** The class of each row: as a threshold decided, or else the likeliest. */
export function predictedClasses({ predicted, decided }: Outcomes, { labels }: Classes): Label[] {
  if (decided) return [...decided];
  return (predicted as readonly Probabilities[]).map((row) => {
    const probabilities = labels.map((label) => row[String(label)]);
    return Labels.likeliest(labels, probabilities) as Label;
  });
}

/** The names of the metrics that suit a task. `classes` is undefined for regression. */
export function metricNames(classes: Classes | undefined): MetricName[] {
  const names = Object.keys(METRICS) as MetricName[];
  return classes ? names.slice(names.indexOf("auc")) : names.slice(0, names.indexOf("auc"));
}

/** The options that measure the positive class of two, or the mean over three or more. */
export function classOptions({ weights }: Outcomes, { labels, positive }: Classes) {
  return { weights, positive: labels.length > 2 ? undefined : labels[positive] };
}

/**
 * Every metric that suits the task, on one fold. A figure that the fold's targets leave no room for is
 * NaN: every model would get the same, so it says nothing of this one.
 */
export function foldMetrics(outcomes: Outcomes, classes: Classes | undefined): Metrics {
  const { actual, predicted, weights } = outcomes;
  if (!classes) {
    const given = [actual.map(Number), predicted as number[], { weights }] as const;
    return {
      rmse: rmse(...given),
      mae: mae(...given),
      r2: r2(...given),
      ...objectiveMetric(outcomes),
    };
  }
  const options = classOptions(outcomes, classes);
  const tallies = tallyClasses(paired(actual, predictedClasses(outcomes, classes), { weights }));
  const present = tallies.filter((tally) => tally.actual > 0);
  const measured = present.filter(({ label }) => label === (options.positive ?? label));
  return {
    auc: auc(actual, predicted, options),
    averagePrecision:
      present.length > 1 ? averagePrecision(actual, predicted, options) : Number.NaN,
    logLoss: logLoss(actual, predicted, options),
    brier: brier(actual, predicted, options),
    accuracy: accuracyOf(tallies),
    f1: mean(measured.map(f1Of)),
  };
}

/** The objective's figure, unless it is one that every regression has. */
function objectiveMetric({ actual, predicted, weights, objective }: Outcomes): Metrics {
  if (!objective) return {};
  const { metric, ...options } = objective;
  const estimates = predicted as readonly number[];
  const given = [actual.map(Number), estimates, { ...options, weights }] as const;
  if (metric === "pinballLoss") return { pinballLoss: pinballLoss(...given) };
  if (metric !== "poissonDeviance" && metric !== "tweedieDeviance") return {};
  // A search may try a loss whose scores can be 0 or less. That trial ranks below the others.
  if (estimates.some((estimate) => estimate <= 0)) return { [metric]: Number.POSITIVE_INFINITY };
  return { [metric]: (metric === "poissonDeviance" ? poissonDeviance : tweedieDeviance)(...given) };
}
