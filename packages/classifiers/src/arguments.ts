import { checkChoice, checkOption } from "@munge/plan";
import { checkOptionNames, ROLE_OPTIONS } from "@munge/plan/internal";
import type { TrainArgs } from "@munge/tundra";

/** What every classifier takes. */
export interface CommonArgs extends TrainArgs {
  /** Decides whatever is random. The same seed gives the same model. */
  seed?: number;
}

/** What every classifier takes for regression. */
export interface RegressionArgs {
  /** Fits the logarithm of the target. The score is on the target's own scale. */
  targetTransform?: "log";
}

const COMMON = [...ROLE_OPTIONS, "absent", "onWarning", "seed", "task"];

/** Refuses any option but the common ones and a classifier's `own`. */
export function checkArgs(args: CommonArgs & RegressionArgs, own: readonly string[]): void {
  checkOptionNames(args, [...COMMON, ...own]);
  const { seed = 1, targetTransform } = args;
  checkOption("seed", seed, Number.isInteger(seed), "a whole number");
  checkChoice("targetTransform", targetTransform, [undefined, "log"]);
}
