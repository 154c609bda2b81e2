import { counted } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import type { Classes } from "@munge/tundra";
import { type ConfusionMatrix, confusionOf } from "../metrics/classes.ts";
import { paired } from "../metrics/inputs.ts";
import { mean, standardDeviation, sum } from "../metrics/statistics.ts";
import {
  foldMetrics,
  type MetricName,
  type Metrics,
  type Objective,
  type Outcomes,
  predictedClasses,
} from "../metrics/summary.ts";
import type { FoldResult } from "./fold.ts";
import { type IntervalFigures, intervalFigures } from "./intervals.ts";

/** How a model did on rows that it had not seen. */
export interface Validation extends Outcomes {
  /** How the rows were divided, in words. */
  readonly method: string;
  /** The mean over the folds that have the figure. NaN if none has. */
  readonly metrics: Metrics;
  /** The standard deviation over those folds. */
  readonly deviations: Metrics;
  readonly folds: readonly {
    readonly trainRows: number;
    readonly testRows: number;
    readonly metrics: Metrics;
    /** The threshold of this fold's model. Left out where it has none. */
    readonly threshold?: number;
  }[];
  /** For a model with an `interval`: how those of all the held-out rows did. */
  readonly intervals?: IntervalFigures;
  /** Left out for regression. */
  readonly classes?: Classes;
  readonly confusion?: ConfusionMatrix;
  /** Where in the data each of `actual` and `predicted` comes from, counted from 0. */
  readonly indices: readonly number[];
  /** Rows that had a target but got no score, for a missing value. They are in no metric. */
  readonly unscored: number;
}

/** Measures each fold, and pools their predictions. `classes` is undefined for regression. */
export function summarizeFolds(
  results: readonly FoldResult[],
  classes: Classes | undefined,
  method: string,
  objective?: Objective,
): Validation {
  const scored = results.filter(({ actual }) => actual.length > 0);
  if (scored.length === 0) {
    throw new MungeError("NOTHING_TO_LEARN", "no held-out row has both a target and a score.");
  }
  const folds = scored.map((result) => ({
    trainRows: result.trainRows,
    testRows: result.actual.length,
    metrics: foldMetrics({ ...result, objective }, classes),
    ...(result.threshold !== undefined && { threshold: result.threshold }),
  }));
  const metricsByFold = folds.map(({ metrics }) => metrics);
  const pooled = {
    actual: results.flatMap(({ actual }) => actual),
    predicted: results.flatMap<unknown>(({ predicted }) => predicted),
    ...(scored[0].decided && { decided: results.flatMap(({ decided }) => decided ?? []) }),
    ...(scored[0].weights && { weights: results.flatMap(({ weights }) => weights ?? []) }),
  } as Outcomes;
  const classification = classes && { classes, confusion: pooledConfusion(pooled, classes) };
  return {
    method,
    metrics: aggregate(metricsByFold, mean),
    deviations: aggregate(metricsByFold, standardDeviation),
    folds,
    ...classification,
    ...(scored[0].intervals && {
      intervals: intervalFigures(
        pooled,
        results.flatMap(({ intervals }) => intervals ?? []),
      ),
    }),
    ...pooled,
    ...(objective && { objective }),
    indices: results.flatMap(({ indices }) => indices),
    unscored: sum(results.map(({ unscored }) => unscored)),
  };
}

function pooledConfusion(pooled: Outcomes, classes: Classes): ConfusionMatrix {
  const { actual, weights } = pooled;
  const pairs = paired(actual, predictedClasses(pooled, classes), { weights });
  const seen = new Set(pairs.actual.concat(pairs.predicted));
  const labels = classes.labels.filter((label) => seen.has(label));
  return confusionOf(pairs, labels, weights);
}

/** What the figures leave out, a sentence for each. */
export function caveatsOf({ unscored, metrics, folds }: Validation): string[] {
  const caveats: string[] = [];
  if (unscored > 0) {
    const verb = unscored === 1 ? "is" : "are";
    caveats.push(`${counted(unscored, "held-out row")} got no score, and ${verb} in no metric.`);
  }
  const gaps = (Object.keys(metrics) as MetricName[]).flatMap((name) => {
    const lacking = folds.filter((fold) => Number.isNaN(fold.metrics[name])).length;
    return lacking > 0 ? [`${name} in ${lacking}`] : [];
  });
  if (gaps.length > 0) {
    caveats.push(
      `Where the held-out targets are all alike, a figure is not defined, and counts in no mean: ${gaps.join(", ")} of ${counted(folds.length, "fold")}.`,
    );
  }
  return caveats;
}

/** A statistic of each metric, over the folds in which that metric is defined. */
function aggregate(folds: readonly Metrics[], statistic: (values: number[]) => number): Metrics {
  const aggregated: Metrics = {};
  for (const name of Object.keys(folds[0]) as MetricName[]) {
    const values = folds.map((metrics) => metrics[name] as number);
    aggregated[name] = statistic(values.filter((value) => !Number.isNaN(value)));
  }
  return aggregated;
}
