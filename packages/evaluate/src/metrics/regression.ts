import { safeScale } from "@munge/plan/internal";
import { average, checkNumbers, paired } from "./inputs.ts";

type Numbers = ArrayLike<number>;

function errorsOf(actual: Numbers, predicted: Numbers): number[] {
  const [truth, guesses] = paired(actual, predicted);
  checkNumbers(truth);
  checkNumbers(guesses);
  return truth.map((value, i) => value - guesses[i]);
}

/** The root of the mean squared error. */
export function rmse(actual: Numbers, predicted: Numbers): number {
  const errors = errorsOf(actual, predicted);
  const scale = safeScale(errors.reduce((most, error) => Math.max(most, Math.abs(error)), 0));
  return Math.sqrt(average(errors.map((error) => (error * scale) ** 2))) / scale;
}

/** The mean absolute error. */
export function mae(actual: Numbers, predicted: Numbers): number {
  return average(errorsOf(actual, predicted).map(Math.abs));
}

/** The share of the variance that is explained: 1 is perfect, and 0 is as good as the mean. NaN if there is no variance. */
export function r2(actual: Numbers, predicted: Numbers): number {
  const error = rmse(actual, predicted);
  const truth = Array.from(actual);
  if (truth.every((value) => value === truth[0])) return Number.NaN;
  return 1 - (error / rmse(truth, new Float64Array(truth.length).fill(average(truth)))) ** 2;
}
