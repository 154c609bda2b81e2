import { Frame, mergeOptions, quote, warner } from "@munge/base/internal";
import { Pipeline } from "@munge/munge/internal";
import { checkOption, type Data, MungeError } from "@munge/plan";
import { Histories } from "@munge/plan/internal";
import type { Classes, TrainArgs, TundraContainer } from "@munge/tundra";
import { isContainer } from "@munge/tundra/internal";
import type { MetricName, Objective } from "../metrics/summary.ts";
import { casesOf } from "./cases.ts";
import {
  keyArgs,
  keyOf,
  schemeOf,
  shouldStratify,
  warnOfCopies,
  warnOfPastTargets,
  warnOfUnweighted,
} from "./division.ts";
import { type FoldResult, tableOf, testModel } from "./fold.ts";
import { objectiveOf } from "./objective.ts";
import type { CommonOptions, CrossValidateOptions, HoldOutOptions, MakeModel } from "./options.ts";
import { caveatsOf, summarizeFolds, type Validation } from "./results.ts";
import { describeSplit, splitRows } from "./splits.ts";

/** Classes and folds that are fixed, so that several sets of arguments can be compared on them. */
export interface Validator {
  /** Undefined for regression. */
  readonly classes: Classes | undefined;
  /** It is the same for every set of arguments, so that their figures can be compared. */
  readonly objective: Objective | undefined;
  readonly folds: number;
  /** Gives each warning once. */
  warn(message: string): void;
  /** Trains and tests a model on each fold, with these arguments over those of the options. */
  run(args: object, onProgress: CommonOptions["onProgress"]): Promise<Validation>;
}

/** `isRandom` says that the seed has a use apart from dividing the rows. */
export function validator(
  make: MakeModel,
  data: Data,
  options: CrossValidateOptions & HoldOutOptions & { metric?: MetricName },
  isRandom = false,
): Validator {
  const template = untrainedModel(make, data);
  const modelArgs: TrainArgs = mergeOptions(template.defaultArgs, options.args ?? {});
  const { signal = modelArgs.signal, onWarning = modelArgs.onWarning } = options;
  const warn = withoutRepeats(warner({ onWarning }));
  const scheme = schemeOf(options, warn);
  const key = keyOf(options, modelArgs);
  const cases = casesOf(template, Frame.from(data), modelArgs, key);
  const { classes } = cases;
  const objective = classes ? undefined : objectiveOf(modelArgs, options.metric);
  const division = { ...key, seed: options.seed, stratify: shouldStratify(options, cases, warn) };
  const splits = splitRows(cases, scheme, division);
  const method = describeSplit(scheme, division);
  if (key.time !== undefined && options.seed !== undefined && !isRandom) {
    warn('"seed" has no effect on folds by "time". The seed of the model goes in "args".');
  }
  warnOfCopies(cases, modelArgs, warn);
  warnOfUnweighted(cases, warn);
  warnOfPastTargets(cases, key, warn);
  // Each row's history is all the earlier rows, whichever fold they are in.
  const replay = Histories.isReadBy(cases.rehearsed.plan)
    ? { history: modelArgs.history ?? data }
    : {};

  async function train(rows: readonly number[], trialArgs: object): Promise<TundraContainer> {
    if (signal?.aborted) {
      throw new MungeError("ABORTED", "validation was cancelled.", { cause: signal.reason });
    }
    const given = { ...options.args, ...trialArgs, signal, onWarning: warn };
    const args = mergeOptions(taskArgs(classes, template), given);
    const trainWith = (more: TrainArgs | undefined) =>
      untrainedModel(make, data).train(tableOf(cases, rows), { ...args, ...more, ...replay });
    const passed = keyArgs(key, modelArgs);
    try {
      return await trainWith(passed);
    } catch (thrown) {
      const column = key.group ?? key.time;
      const isLost = thrown instanceof MungeError && thrown.code === "UNKNOWN_COLUMN";
      if (!passed || !isLost || thrown.column !== column) throw thrown;
      const model = await trainWith(undefined);
      warn(
        `A function of the whole table drops column ${quote(column as string)}, so the splits inside training cannot keep to it. Drop it with dropVariables.`,
      );
      return model;
    }
  }

  async function run(args: object, onProgress: CommonOptions["onProgress"]): Promise<Validation> {
    const results: FoldResult[] = [];
    for (let fold = 0; fold < splits.count; fold++) {
      const rows = splits.at(fold);
      const model = await train(rows.train, args);
      results.push({ trainRows: rows.train.length, ...testModel(model, cases, rows.test, replay) });
      onProgress?.({ done: results.length, total: splits.count });
    }
    const validation = summarizeFolds(results, classes, method, objective);
    for (const caveat of caveatsOf(validation)) warn(caveat);
    return validation;
  }

  return { classes, objective, folds: splits.count, warn, run };
}

/** The folds tend to give the same warnings. */
function withoutRepeats(warn: (message: string) => void): (message: string) => void {
  const given = new Set<string>();
  return (message) => {
    if (given.has(message)) return;
    given.add(message);
    warn(message);
  };
}

function untrainedModel(make: MakeModel, data: Data): TundraContainer {
  const made: unknown = typeof make === "function" ? make() : undefined;
  const wanted = "a function that makes a container, such as () => tundraContainer({ … })";
  checkOption("model", make, isContainer(made), wanted);
  const model = made as TundraContainer;
  if (model.trained || Pipeline.find(model.mungeProcedure) || Pipeline.find(data)) {
    throw new MungeError(
      "ALREADY_TRAINED",
      "trained steps have seen the rows that they would be tested on. Give raw data, and a function that makes a new container from a list of steps.",
    );
  }
  return model;
}

/** Pins the task and the positive class, since one fold's rows by themselves might suggest others. */
function taskArgs(classes: Classes | undefined, { defaultArgs }: TundraContainer): TrainArgs {
  if (!classes) return defaultArgs.task ? {} : { task: "regression" };
  if (classes.labels.length !== 2) return { task: "classification" };
  return { task: "classification", positive: classes.labels[classes.positive] };
}
