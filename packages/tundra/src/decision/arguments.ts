// Which of the arguments of a decision the container carries out, and which are the classifier's own.
import { isPlainObject, quote, warner } from "@munge/base/internal";
import { checkOption, MungeError } from "@munge/plan";
import type { AnyArgs, Classifier } from "../classifier.ts";
import type { DecisionArgs } from "./decision.ts";
import { mayPassOn, readsArgument } from "./parameters.ts";

type Name = keyof DecisionArgs;
type Functions = Pick<Classifier, "train" | "predict">;

interface Rule {
  isValid(value: unknown): boolean;
  readonly wanted: string;
  /** `classes` is their number, which is 0 for a regression. */
  suits(classes: number): boolean;
  readonly task: string;
}

const isShare = (value: unknown) => typeof value === "number" && value > 0 && value < 1;
const arePositive = (value: object) =>
  Object.values(value).every((each) => Number.isFinite(each) && each > 0);
const areCosts = (value: unknown) =>
  isPlainObject(value) &&
  Object.keys(value).sort().join() === "falseNegative,falsePositive" &&
  arePositive(value);

const RULES: Record<Name, Rule> = {
  threshold: {
    isValid: (value) =>
      isShare(value) || value === 0 || value === 1 || value === "f1" || areCosts(value),
    wanted: 'a number from 0 to 1, "f1", or costs above 0 as { falsePositive, falseNegative }',
    suits: (classes) => classes === 2,
    task: "two classes",
  },
  calibrate: {
    isValid: (value) => value === "sigmoid" || value === "isotonic",
    wanted: '"sigmoid" or "isotonic"',
    suits: (classes) => classes >= 2,
    task: "classes",
  },
  classWeight: {
    isValid: (value) => value === "balanced" || (isPlainObject(value) && arePositive(value)),
    wanted: '"balanced", or a weight above 0 for each class by its label',
    suits: (classes) => classes >= 2,
    task: "classes",
  },
  interval: {
    isValid: isShare,
    wanted: "between 0 and 1, such as 0.9",
    suits: (classes) => classes === 0,
    task: "a regression",
  },
};

const NAMES = Object.keys(RULES) as Name[];

export function hasDecisionArgs(args: AnyArgs): boolean {
  return NAMES.some((name) => args[name] !== undefined);
}

/** The arguments that are given, less those that the classifier declares or reads itself. */
function offered({ train, predict }: Functions, args: AnyArgs): Name[] {
  const declared = (predict as { ownArguments?: readonly string[] }).ownArguments ?? [];
  const isOwn = (name: Name) =>
    declared.includes(name) || readsArgument(train, 1, name) || readsArgument(predict, 2, name);
  return NAMES.filter((name) => args[name] !== undefined && !isOwn(name));
}

function pick(args: AnyArgs, names: readonly Name[]): DecisionArgs {
  return Object.fromEntries(names.map((name) => [name, args[name]]));
}

/** For a classifier that ends in an expression. It has no other use for them, so a bad one is refused. */
export function claimFromPortable(classifier: Functions, args: AnyArgs): DecisionArgs {
  const names = offered(classifier, args);
  for (const name of names) {
    checkOption(name, args[name], RULES[name].isValid(args[name]), RULES[name].wanted);
  }
  return pick(args, names);
}

/** For plain functions, which may mean something else by a name. What does not fit is left to them. */
export function claimFromPlain(
  classifier: Functions,
  args: AnyArgs,
  classes: number,
): DecisionArgs {
  const { train, predict } = classifier;
  const takesWeights = args.weights !== undefined || readsArgument(train, 1, "weights");
  const names = offered(classifier, args).filter((name) => {
    if (!RULES[name].isValid(args[name])) {
      const isUnread = !mayPassOn(train, 1) && !mayPassOn(predict, 2);
      if (isUnread) warner(args)(`${quote(name)} has no effect: it must be ${RULES[name].wanted}.`);
      return false;
    }
    const lacksWeights = name === "classWeight" && !takesWeights;
    const fault = faultOfTask(name, classes) ?? (lacksWeights ? NO_WEIGHTS : undefined);
    if (!fault) return true;
    // A bare number could mean anything, but the other values were surely meant for the container.
    if (typeof args[name] === "number") return false;
    if (!mayPassOn(train, 1)) throw refusal(name, fault);
    warner(args)(`${fault} It is left to the classifier.`);
    return false;
  });
  return pick(args, names);
}

const NO_WEIGHTS =
  '"classWeight" needs a train function that weighs its rows by the column that args.weights names.';

/** The arguments less those that the container has claimed, or that are set to nothing. */
export function unclaimed(args: AnyArgs, claimed: DecisionArgs): AnyArgs {
  const isLeft = ([name, value]: [string, unknown]) =>
    !Object.hasOwn(RULES, name) || (value !== undefined && !(name in claimed));
  return Object.fromEntries(Object.entries(args).filter(isLeft));
}

/** Refuses an argument that does not suit so many classes, or with 0, a regression. */
export function checkTask(claimed: DecisionArgs, classes: number): void {
  for (const name of Object.keys(claimed) as Name[]) {
    const fault = faultOfTask(name, classes);
    if (fault) throw refusal(name, `${fault} Leave it out.`);
  }
}

function faultOfTask(name: Name, classes: number): string | undefined {
  if (RULES[name].suits(classes)) return undefined;
  const found = classes === 0 ? "is a regression" : `has ${classes} classes`;
  return `${quote(name)} is for ${RULES[name].task}, and this model ${found}.`;
}

function refusal(option: Name, problem: string): MungeError {
  return new MungeError("BAD_ARGUMENT", problem, { option });
}

/** The first of the arguments that has to be fitted on held-out rows, if any. */
export function firstFitted({ threshold, calibrate, interval }: DecisionArgs): Name | undefined {
  if (calibrate) return "calibrate";
  if (interval) return "interval";
  return threshold === undefined || typeof threshold === "number" ? undefined : "threshold";
}
