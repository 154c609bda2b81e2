import { quote, Role } from "@munge/base/internal";
import { checkChoice, checkOption, MungeError } from "@munge/plan";
import type { DecisionArgs, TrainArgs } from "@munge/tundra";

/** What every classifier takes. */
export interface CommonArgs extends TrainArgs, DecisionArgs {
  /** Decides whatever is random. The same seed gives the same model. Default: 1. */
  seed?: number;
}

/** What every classifier takes for regression. */
export interface RegressionArgs {
  /**
   * Fits the logarithm of the target, or with `"log1p"` that of 1 plus the target, which may then be 0.
   * The score is on the target's own scale.
   */
  targetTransform?: "log" | "log1p";
}

/** A test of a numeric option, and what an error says that it must be. */
type Rule = readonly [test: (value: number) => boolean, wanted: string];

export const NOT_NEGATIVE: Rule = [(value) => value >= 0, "0 or more"];
export const POSITIVE: Rule = [(value) => value > 0, "above 0"];
export const SHARE: Rule = [(value) => value > 0 && value <= 1, "above 0, and up to 1"];

export function whole(least: number, most: number): Rule {
  return [
    (value) => Number.isInteger(value) && value >= least && value <= most,
    `a whole number from ${least} to ${most}`,
  ];
}

/** The names of the options that every classifier takes. */
export const COMMON_OPTIONS = [
  "seed",
  ...Role.OPTIONS,
  "absent",
  "onWarning",
  "onProgress",
  "signal",
  "task",
  "positive",
  "targetTransform",
];

/** The names of the arguments that a container carries out, unless a classifier has them as its own. */
export const DECISION_OPTIONS = ["threshold", "calibrate", "classWeight", "interval"];

/** One that reaches the classifier, which does not know it, was not given to a container. */
export function refuseDecisionArgs(args: object, known: readonly string[]): void {
  const option = DECISION_OPTIONS.find((name) => name in Object(args) && !known.includes(name));
  if (option === undefined) return;
  const problem = `${quote(option)} is carried out by a container, not by the classifier's own train function. Give it to tundraContainer(classifier).train alone.`;
  throw new MungeError("BAD_ARGUMENT", problem, { option });
}

export function checkCommonArgs(args: CommonArgs & RegressionArgs): void {
  checkNumbers(args, { seed: [Number.isInteger, "a whole number"] });
  checkChoice("task", args.task, [undefined, "regression", "classification"]);
  checkChoice("targetTransform", args.targetTransform, [undefined, "log", "log1p"]);
}

/** Refuses a numeric option that is given and breaks its rule. */
export function checkNumbers(options: object, rules: Record<string, Rule>): void {
  for (const [name, [test, wanted]] of Object.entries(rules)) {
    const value = Reflect.get(options, name);
    if (value !== undefined)
      checkOption(name, value, Number.isFinite(value) && test(value), wanted);
  }
}
