import { checkNumbers, paired } from "./inputs.ts";
import type { MetricOptions } from "./options.ts";
import { centred, mean, rootMeanSquare } from "./statistics.ts";

type Numbers = ArrayLike<number>;

/** Reads the arguments of a metric of numbers, and gives each actual value less its prediction. */
export function residualsOf(actual: Numbers, predicted: Numbers, options: MetricOptions) {
  const pairs = paired(actual, predicted, options);
  checkNumbers(pairs.actual, pairs.indices);
  checkNumbers(pairs.predicted, pairs.indices);
  return { ...pairs, errors: pairs.actual.map((value, i) => value - pairs.predicted[i]) };
}

/** The root of the mean squared error. */
export function rmse(actual: Numbers, predicted: Numbers, options: MetricOptions = {}): number {
  const { errors, weights } = residualsOf(actual, predicted, options);
  return rootMeanSquare(errors, weights);
}

/** The mean absolute error. */
export function mae(actual: Numbers, predicted: Numbers, options: MetricOptions = {}): number {
  const { errors, weights } = residualsOf(actual, predicted, options);
  return mean(errors.map(Math.abs), weights);
}

/** The share of the variance that is explained: 1 is perfect, and 0 is as good as the mean. NaN if there is no variance. */
export function r2(actual: Numbers, predicted: Numbers, options: MetricOptions = {}): number {
  const { actual: truth, errors, weights } = residualsOf(actual, predicted, options);
  const spread = rootMeanSquare(centred(truth, weights), weights);
  return spread === 0 ? Number.NaN : 1 - (rootMeanSquare(errors, weights) / spread) ** 2;
}
