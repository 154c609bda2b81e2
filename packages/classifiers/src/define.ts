import {
  checkOptionNames,
  counted,
  Frame,
  isPlainObject,
  mergeOptions,
  show,
} from "@munge/base/internal";
import {
  checkChoice,
  checkOption,
  type Data,
  type Expr,
  MungeError,
  type Schema,
  subtract,
} from "@munge/plan";
import { Graph, type Node, UserFunction } from "@munge/plan/internal";
import type { ModelExpression } from "@munge/tundra";
import { predictByExpression } from "@munge/tundra/internal";
import {
  COMMON_OPTIONS,
  type CommonArgs,
  checkCommonArgs,
  DECISION_OPTIONS,
  refuseDecisionArgs,
} from "./arguments.ts";
import type {
  ClassifierDefinition,
  ClassifierOptions,
  CommonArgsBeside,
  Fit,
  StandardClassifier,
} from "./definition.ts";
import { learnInMemory } from "./in-memory.ts";
import type { Task } from "./target.ts";
import { learnTrainingColumns, readTrainingSet } from "./training-set.ts";
import { runWork, type Work } from "./work.ts";

type Output<Result> = Omit<Result, "scores"> & { readonly expression: ModelExpression };

/** The total that `onProgress` is told of, for a `learn` whose passes are not known in advance. */
const EXPECTED_PASSES = 100;

/**
 * Makes a portable classifier: one whose training ends in expressions. Its models are saved as data,
 * and run on a batch, on one row, as a module and as SQL, without the package that defined it.
 *
 * @example
 * ```ts
 * const lowest = defineClassifier({
 *   keyword: "lowest",
 *   task: "regression",
 *   fit: ({ y }) => ({ scores: [literal(y.reduce((a, b) => Math.min(a, b)))] }),
 * });
 * const model = await tundraContainer(lowest).train([{ rent: 700 }, { rent: 450 }], { target: "rent" });
 * model.predictRow({}); // → 450
 * ```
 */
export function defineClassifier<Result extends Fit, Options extends object = object>(
  definition: ClassifierDefinition<Options, Result>,
): StandardClassifier<Output<Result>, Partial<Options> & CommonArgsBeside<Options>> {
  checkDefinition(definition);
  const { keyword, task, missing = "refused", defaults, check, fit, learn } = definition;
  const optionNames = [...new Set([...Object.keys(defaults ?? {}), ...COMMON_OPTIONS])];

  function readOptions(args: CommonArgs, rows?: number): ClassifierOptions<Options> {
    refuseDecisionArgs(args, optionNames);
    checkOptionNames(args, optionNames);
    const options = mergeOptions({ seed: 1, task, ...(defaults as Options) }, args);
    checkCommonArgs(options);
    if (task) checkChoice("task", options.task, [task]);
    check?.(options, rows);
    return options;
  }

  function* fromSummaries(schema: Schema, args: CommonArgs) {
    const options = readOptions(args);
    const { columns, task } = yield* learnTrainingColumns(schema, options, missing);
    const result = yield* (learn as NonNullable<typeof learn>)(columns, options);
    return result === undefined && fit ? undefined : toOutput(keyword, result as Result, task);
  }

  function* fromFrame(given: Frame, args: CommonArgs): Work<Output<Result>> {
    const frame = Frame.counted(given, args);
    // Summaries would write the terms of a text in full.
    const needsRows = fit && [...frame.columns.values()].some(({ entries }) => entries);
    const learned =
      learn &&
      !needsRows &&
      (yield* countPasses(learnInMemory(fromSummaries(Frame.schema(frame), args), frame)));
    if (learned || !fit) return learned as Output<Result>;
    const options = readOptions(args, frame.rows);
    const { data, task } = yield* readTrainingSet(frame, options, missing);
    const fitting = fit(data, options);
    const result = isGenerator<Result>(fitting) ? yield* fitting : fitting;
    return toOutput(keyword, result, task);
  }

  const train = async (data: Data, args: CommonArgs = {}) =>
    runWork(fromFrame(Frame.from(data), args), args);
  // `trainOn` looks here, and has a database answer the summaries.
  if (learn) Object.assign(train, { learn: fromSummaries });
  const predict = predictKeeping(DECISION_OPTIONS.filter((name) => optionNames.includes(name))) as (
    data: Data,
    output: Output<Result>,
  ) => Float64Array;
  return Object.freeze({ keyword, train, predict });
}

/** A container leaves a classifier the `ownArguments` of its `predict`, which outlasts a wrapper of `train`. */
function predictKeeping(ownArguments: readonly string[]): typeof predictByExpression {
  if (ownArguments.length === 0) return predictByExpression;
  return Object.assign(predictByExpression.bind(undefined), predictByExpression, { ownArguments });
}

function checkDefinition<Options extends object, Result extends Fit>(
  definition: ClassifierDefinition<Options, Result>,
): void {
  checkOptionNames(definition, ["keyword", "task", "missing", "defaults", "check", "fit", "learn"]);
  const { keyword, task, missing, defaults = {}, check, fit, learn } = definition;
  checkOption("keyword", keyword, typeof keyword === "string" && keyword !== "", "a word");
  checkChoice("task", task, [undefined, "regression", "classification"]);
  checkChoice("missing", missing, [undefined, "taken", "refused"]);
  checkOption("defaults", defaults, isPlainObject(defaults), "an object");
  for (const [name, value] of Object.entries({ check, fit, learn })) {
    checkOption(name, value, value === undefined || typeof value === "function", "a function");
    if (UserFunction.isAsync(value)) {
      throw new MungeError("BAD_ARGUMENT", `"${name}" of ${keyword} cannot be async.`);
    }
  }
  if (!fit && !learn) {
    throw new MungeError("BAD_ARGUMENT", `${keyword} must have "fit" or "learn".`);
  }
}

function isGenerator<T>(value: Work<T> | T): value is Work<T> {
  return Object.prototype.toString.call(value) === "[object Generator]";
}

function* countPasses<T>(passes: Work<T>): Work<T> {
  for (let done = 1; ; done++) {
    const pass = passes.next();
    if (pass.done) return pass.value;
    yield { done, total: Math.max(done, EXPECTED_PASSES) };
  }
}

function toOutput<Result extends Fit>(keyword: string, result: Result, task: Task): Output<Result> {
  const isNumber = (score: Expr | undefined) => score?.type === "number";
  if (!Array.isArray(result?.scores) || !result.scores.every(isNumber)) {
    const problem = `${keyword} must give { scores }, a list of expressions of numbers, not ${show(result)}.`;
    throw new MungeError("BAD_RESULT", problem);
  }
  const { scores, ...learned } = result;
  const respell = Graph.withBothSpellings(scores as Node[]);
  const respelled = scores.map((score) => respell(score as Node) as Expr<"number">);
  return { ...learned, expression: toExpression(keyword, respelled, task) };
}

function toExpression(
  keyword: string,
  scores: Fit["scores"],
  { classes, toScore }: Task,
): ModelExpression {
  const [first] = scores;
  if (classes?.labels.length === 2 && scores.length === 1) {
    const negative = subtract(1, first);
    return { classes, scores: classes.positive === 0 ? [first, negative] : [negative, first] };
  }
  const wanted = classes?.labels.length ?? 1;
  if (scores.length !== wanted) {
    const need = classes ? `${wanted} classes need one each` : "a regression needs one";
    const problem = `${keyword} gave ${counted(scores.length, "score")}, but ${need}.`;
    throw new MungeError("BAD_RESULT", problem);
  }
  return classes ? { classes, scores } : { scores: [toScore(first)] };
}
