import {
  type AnyFunction,
  checkOptionNames,
  isPlainObject,
  mergeOptions,
  Source,
  toTable,
  within,
} from "@munge/base/internal";
import { Procedure } from "@munge/munge/internal";
import { checkChoice, checkOption, type Data, MungeError } from "@munge/plan";
import { Plan, Program, UserFunction } from "@munge/plan/internal";
import type { AnyArgs, Classifier, PredictOptions } from "./classifier.ts";
import { noInterval } from "./decision/interval.ts";
import { decideOnResults } from "./decision/plain-decision.ts";
import { type HookName, type Hooks, PREDICT_HOOKS } from "./hooks.ts";
import { readResults } from "./plain-results.ts";
import { faultOfOutput } from "./promises.ts";
import {
  type ModelExpression,
  type Prediction,
  type PredictionType,
  Scorer,
} from "./scoring/scorer.ts";
import { expressionOf, type Trained } from "./trained.ts";

/** Scores for a trained container. It links and compiles each way of scoring once. */
export class Predictor {
  private readonly expression: ModelExpression | undefined;
  private readonly hooked: boolean;
  private readonly scorers = new Map<string, Scorer>();
  private readonly programs = new Map<string, Program>();
  /** The scorer for a call with no options, kept apart so that one live row needs no lookup. */
  private usual: Scorer | undefined;
  private outputCheck: { readonly fault: MungeError | undefined } | undefined;

  constructor(
    private readonly predict: Classifier["predict"],
    private readonly trained: Trained,
    private readonly hooks: Hooks,
  ) {
    if (!predict) {
      const problem = "this container has steps but no predict function. Use its munge method.";
      throw new MungeError("BAD_ARGUMENT", problem);
    }
    this.expression = expressionOf(predict, trained);
    this.hooked = PREDICT_HOOKS.some((name) => hooks.named(name).length > 0);
  }

  row(row: unknown, options?: PredictOptions): Prediction {
    if (!this.expression || this.hooked) {
      Source.checkRow(row, 0);
      return this.batch([row], options)[0];
    }
    if (options === undefined) {
      this.usual ??= this.scorer({}, false);
      return this.usual.row(row);
    }
    this.check(options);
    return this.scorer(options, false).row(row, options.history);
  }

  batch(given: unknown, options: PredictOptions = {}): Float64Array | Prediction[] {
    this.check(options);
    if (isPlainObject(given)) {
      const problem = "predict takes a table or an array of rows. For one row, use predictRow.";
      throw new MungeError("BAD_ARGUMENT", problem);
    }
    const munged = Procedure.isMungedBy(given, this.trained.pipeline);
    if (this.expression && !this.hooked)
      return this.scorer(options, munged).batch(given, options.history);

    const args = mergeOptions(this.trained.args, options);
    const raw = munged ? given : this.hook("predictPreMunge", given, args);
    const mode = { keepRows: true, opaqueReader: true, history: options.history };
    const { rows, columns } = this.program(options, munged).run(raw, mode);
    const table = this.hook("predictPostMunge", toTable(columns), args);
    if (this.expression) return this.scorer(options, true).batch(table);
    return this.byPlainFunction(table, rows, args, options.type);
  }

  private byPlainFunction(table: unknown, rows: number, args: AnyArgs, type?: PredictionType) {
    const { output, classes, decision } = this.trained;
    const call = (given: AnyArgs) => {
      const invoke = () => UserFunction.invoke(this.predict as AnyFunction, table, output(), given);
      return rows === 0 ? [] : within({}, invoke);
    };
    const forProbabilities = { ...args, type: "probabilities" };
    let results: Float64Array | Prediction[];
    if (type === "interval") {
      if (!decision?.band) throw noInterval();
      const scores = readResults(call({ ...args, type: undefined }), rows, undefined, undefined);
      results = decideOnResults(scores, decision, undefined, type);
    } else if (decision?.curves) {
      const scores = readResults(call(forProbabilities), rows, "probabilities", classes);
      results = decideOnResults(scores, decision, classes, type);
    } else {
      const threshold = type === "class" ? decision?.threshold : undefined;
      const returned = call(threshold === undefined ? args : forProbabilities);
      results = readResults(returned, rows, type, classes, threshold);
    }
    if (results.some((result) => result === null || Number.isNaN(result))) this.checkOutput();
    return results;
  }

  /** A promise that the predict function took for a value gives missing results, and no error. */
  private checkOutput(): void {
    this.outputCheck ??= { fault: faultOfOutput(this.trained.output()) };
    if (this.outputCheck.fault) throw this.outputCheck.fault;
  }

  private hook(name: HookName, data: unknown, args: AnyArgs): unknown {
    const result = this.hooks.runInPrediction(name, data, args);
    if (result === data) return data;
    within({ step: name }, () => UserFunction.openSameRows(result as Data, Source.open(data).rows));
    return result;
  }

  private check(options: PredictOptions): void {
    // A plain predict function may have options of its own.
    if (this.expression) checkOptionNames(options, ["type", "absent", "history"]);
    else checkOption("options", options, isPlainObject(options), "an object");
    checkChoice("type", options.type, [undefined, "class", "probabilities", "interval"]);
    Plan.checkAbsent(options);
  }

  private plan({ absent }: PredictOptions, munged: boolean): Plan {
    const { plan } = this.trained.pipeline;
    return { ...plan, steps: munged ? [] : plan.steps, absent: absent ?? plan.absent };
  }

  private scorer(options: PredictOptions, munged: boolean): Scorer {
    return cached(this.scorers, `${options.type} ${options.absent} ${munged}`, () => {
      return new Scorer(
        this.plan(options, munged),
        this.expression as ModelExpression,
        options.type,
        this.trained.decision,
      );
    });
  }

  private program(options: PredictOptions, munged: boolean): Program {
    const make = () => new Program(this.plan(options, munged));
    return cached(this.programs, `${options.absent} ${munged}`, make);
  }
}

function cached<T>(cache: Map<string, T>, key: string, make: () => T): T {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as T;
}
