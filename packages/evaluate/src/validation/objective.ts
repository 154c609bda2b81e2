import type { MetricName, Objective } from "../metrics/summary.ts";

/** The metric of each `loss` that a regression may be trained on. */
const METRIC_BY_LOSS = new Map<unknown, MetricName>([
  ["squared", "rmse"],
  ["absolute", "mae"],
  ["quantile", "pinballLoss"],
  ["poisson", "poissonDeviance"],
  ["tweedie", "tweedieDeviance"],
]);

/** Whether a model's arguments name the loss of a regression. */
export function hasRegressionLoss(args: object): boolean {
  return METRIC_BY_LOSS.has(Reflect.get(args, "loss"));
}

/** What a regression with these arguments is judged by: the metric that is asked for, or else that of its loss. */
export function objectiveOf(args: object, asked?: MetricName): Objective | undefined {
  const { loss, power, quantile } = args as Omit<Objective, "metric"> & { loss?: unknown };
  const own = METRIC_BY_LOSS.get(loss);
  // Every regression has the first three, so asking for one need not displace the model's own.
  const metric = asked === undefined || ["rmse", "mae", "r2"].includes(asked) ? own : asked;
  if (metric === "tweedieDeviance") return { metric, power: power ?? 1.5 };
  if (metric === "pinballLoss") return { metric, quantile: quantile ?? 0.5 };
  return metric && { metric };
}
