// The metrics of regressions that estimate a count, an amount or a quantile.
import { checkOption } from "@munge/plan";
import { checkEach } from "./inputs.ts";
import type { MetricOptions } from "./options.ts";
import { residualsOf } from "./regression.ts";
import { mean } from "./statistics.ts";

type Numbers = ArrayLike<number>;

/** What `tweedieDeviance` takes. */
export interface TweedieOptions extends MetricOptions {
  /** The variance grows as this power of the mean: above 1 and below 2. Default: 1.5. */
  power?: number;
}

/** What `pinballLoss` takes. */
export interface PinballOptions extends MetricOptions {
  /** The quantile that the predictions estimate: above 0 and below 1. Default: 0.5. */
  quantile?: number;
}

/** The mean Poisson deviance. Actual values must be 0 or more, and predictions above 0. */
export function poissonDeviance(
  actual: Numbers,
  predicted: Numbers,
  options: MetricOptions = {},
): number {
  return meanDeviance(actual, predicted, options, (y, estimate) =>
    y === 0 ? estimate : y * Math.log(y / estimate) - y + estimate,
  );
}

/** The mean Tweedie deviance. Actual values must be 0 or more, and predictions above 0. */
export function tweedieDeviance(
  actual: Numbers,
  predicted: Numbers,
  options: TweedieOptions = {},
): number {
  const { power = 1.5 } = options;
  checkBetween("power", power, 1, 2);
  return meanDeviance(actual, predicted, options, (y, estimate) => {
    const saturated = y ** (2 - power) / ((1 - power) * (2 - power));
    const fitted =
      (y * estimate ** (1 - power)) / (1 - power) - estimate ** (2 - power) / (2 - power);
    return saturated - fitted;
  });
}

/**
 * The mean pinball loss: a prediction that is too low costs `quantile` for each unit, and one that is too
 * high costs the rest of 1.
 *
 * @example
 * ```ts
 * pinballLoss([10, 10], [6, 10], { quantile: 0.75 }); // → 1.5
 * ```
 */
export function pinballLoss(
  actual: Numbers,
  predicted: Numbers,
  options: PinballOptions = {},
): number {
  const { quantile = 0.5 } = options;
  checkBetween("quantile", quantile, 0, 1);
  const { errors, weights } = residualsOf(actual, predicted, options);
  const losses = errors.map((error) => error * (error >= 0 ? quantile : quantile - 1));
  return mean(losses, weights);
}

function meanDeviance(
  actual: Numbers,
  predicted: Numbers,
  options: MetricOptions,
  halfDeviance: (y: number, estimate: number) => number,
): number {
  const pairs = residualsOf(actual, predicted, options);
  checkEach(pairs.actual, pairs.indices, (y) => y >= 0, "0 or more, as a deviance needs");
  checkEach(
    pairs.predicted,
    pairs.indices,
    (y) => y > 0,
    "a prediction above 0, as a deviance needs",
  );
  // Rounding could leave a perfect prediction just below 0.
  const halves = pairs.actual.map((y, i) => Math.max(0, halfDeviance(y, pairs.predicted[i])));
  return 2 * mean(halves, pairs.weights);
}

function checkBetween(name: string, value: number, low: number, high: number): void {
  const isValid = Number.isFinite(value) && value > low && value < high;
  checkOption(name, value, isValid, `above ${low} and below ${high}`);
}
