// The options by which a user chooses the loss of `gbm`.
import { quote, show } from "@munge/base/internal";
import { checkChoice, checkOption } from "@munge/plan";
import { checkNumbers, NOT_NEGATIVE } from "../arguments.ts";
import type { ClassifierOptions } from "../definition.ts";

const LOSS_NAMES = ["squared", "absolute", "quantile", "poisson", "tweedie"] as const;

/** The options of `gbm` that its losses read. */
export interface LossArgs {
  /**
   * What a regression estimates: the mean (`"squared"`), the median (`"absolute"`), a `"quantile"`, the mean
   * of a count (`"poisson"`), or that of an amount which is often 0 (`"tweedie"`). Default: `"squared"`.
   */
  loss?: (typeof LOSS_NAMES)[number];
  /** For the quantile loss, which needs it: the share of the targets that should be below the score. */
  quantile?: number;
  /** For the Tweedie loss: the variance grows as this power of the mean, between 1 and 2. Default: 1.5. */
  power?: number;
  /** The L2 penalty on the leaves. Default: 1. */
  lambda?: number;
}

export const LOSS_DEFAULTS = {
  loss: undefined as LossArgs["loss"],
  quantile: undefined as number | undefined,
  power: undefined as number | undefined,
  lambda: 1,
};

export type LossOptions = ClassifierOptions<typeof LOSS_DEFAULTS>;

export function checkLossOptions(options: LossOptions): void {
  const { loss, quantile, targetTransform } = options;
  checkChoice("loss", loss, [undefined, ...LOSS_NAMES]);
  checkNumbers(options, {
    quantile: [(share) => share > 0 && share < 1, "above 0 and below 1"],
    power: [(power) => power > 1 && power < 2, "above 1 and below 2"],
    lambda: NOT_NEGATIVE,
  });
  if (loss === "quantile") {
    const wanted = 'given with { loss: "quantile" }, as a share such as 0.9';
    checkOption("quantile", quantile, quantile !== undefined, wanted);
  }
  if (loss === "poisson" || loss === "tweedie") {
    const wanted = `left out with { loss: ${quote(loss)} }, which fits the logarithm of the mean already`;
    checkOption("targetTransform", targetTransform, targetTransform === undefined, wanted);
  }
}

/** A sentence for each option that the chosen loss does not read. */
export function idleLossOptions({ loss, quantile, power }: LossOptions): string[] {
  const options = [
    { name: "quantile", value: quantile, reader: "quantile" },
    { name: "power", value: power, reader: "tweedie" },
  ];
  return options
    .filter(({ value, reader }) => value !== undefined && loss !== reader)
    .map(({ name, reader }) => `${name} has no effect without { loss: ${show(reader)} }.`);
}
