import { checkOptionNames, toTable, type Untyped } from "@munge/base/internal";
import type { PipelineSource, ReplayOptions, Steps } from "@munge/munge";
import { Pipeline } from "@munge/munge/internal";
import { type Data, type Explanation, MungeError } from "@munge/plan";
import { Plan, Program } from "@munge/plan/internal";
import type { ColumnTable } from "arquero";
import type {
  AnyArgs,
  Classifier,
  ContainerFields,
  PredictOptions,
  Serializer,
} from "./classifier.ts";
import type { Decision, Interval } from "./decision/decision.ts";
import { decisionOf } from "./decision/rule.ts";
import { Explainer, type ExplainOptions } from "./explain/explainer.ts";
import { checkFields } from "./fields.ts";
import { type HookName, Hooks } from "./hooks.ts";
import { partOf, type StepKeys } from "./partial.ts";
import { Predictor } from "./predictor.ts";
import type { Label, Probabilities } from "./scoring/classes.ts";
import type { Trained } from "./trained.ts";
import { type Circumstances, trainModel } from "./training.ts";

/** What a hook is given. */
export interface HookContext {
  /** The data at that moment. Assign to this, or return a table, to replace it. */
  data: ColumnTable;
  readonly args: Readonly<AnyArgs>;
  readonly model: TundraContainer;
}

/** Runs at a moment of training, where it may be async, or of prediction. */
export type Hook = (context: HookContext) => unknown;

/** The options of a prediction that asks for this type of result. */
type Typed<T extends PredictOptions["type"]> = ReplayOptions & { type: T };
type Scored = ReplayOptions & { type?: undefined };

/** A classifier together with its data preparation. It trains once, then scores raw rows. */
export class TundraContainer<Output = Untyped, Args extends object = Untyped> {
  readonly keyword: string;
  /** The `train` that the container was made with. A model file does not keep it. */
  readonly trainFunction: Classifier<Output, Args>["train"];
  /** The `predict` that the container was made with. */
  readonly predictFunction: Classifier<Output, Args>["predict"];
  readonly defaultArgs: NonNullable<ContainerFields<Output, Args>["defaultArgs"]>;
  readonly internal: Record<string, Untyped>;
  readonly serializer: Serializer<Output> | undefined;
  readonly #steps: Steps | PipelineSource;
  readonly #hooks = new Hooks(this);
  #trained: Trained | undefined;
  #predictor: Predictor | undefined;
  #explainer: Explainer | undefined;
  #training = false;

  /** @internal */
  constructor(fields: ContainerFields<Output, Args>, trained?: Trained) {
    checkFields(fields);
    this.keyword = fields.keyword ?? "model";
    this.trainFunction = fields.train;
    this.predictFunction = fields.predict;
    this.defaultArgs = { ...fields.defaultArgs } as typeof this.defaultArgs;
    this.internal = fields.internal ?? {};
    this.serializer = fields.serializer;
    this.#steps = fields.mungeProcedure ?? [];
    this.#trained = trained;
  }

  /** Whether it has been trained. */
  get trained(): boolean {
    return this.#trained !== undefined;
  }

  /** The steps as they were given; after training, the trained pipeline. */
  get mungeProcedure(): Steps | PipelineSource {
    return this.#trained?.pipeline ?? this.#steps;
  }

  /** The trained steps. An error before training. */
  get pipeline(): Pipeline {
    return this.state().trained.pipeline;
  }

  /** What the classifier's `train` returned. Undefined before training. */
  get output(): Output {
    return this.#trained?.output() as Output;
  }

  /** The threshold that was given or chosen, the calibration and the interval's level. An error before training. */
  get decision(): Decision {
    return decisionOf(this.state().trained.decision);
  }

  /** @internal */
  get [Pipeline.KEY](): Pipeline {
    return this.pipeline;
  }

  /** @internal */
  state(): { trained: Trained; hooks: Hooks } {
    if (this.#trained) return { trained: this.#trained, hooks: this.#hooks };
    const advice = this.#training ? "Await its train method." : "Call its train method first.";
    throw new MungeError("NOT_TRAINED", `the model is not trained. ${advice}`);
  }

  /** Runs `hook` at a moment of training or prediction, after any that were added before it. */
  addHook(name: HookName, hook: Hook): this {
    this.#hooks.add(name, hook);
    this.#predictor = undefined;
    this.#explainer = undefined;
    return this;
  }

  /** Trains the steps and then the classifier. If it fails, the container stays untrained. */
  async train(data: Data, args?: ContainerFields<Output, Args>["defaultArgs"]): Promise<this> {
    return this.trainIn({}, data, args ?? {});
  }

  /** @internal */
  async trainIn(circumstances: Circumstances, data: Data, args: object): Promise<this> {
    if (this.#trained || this.#training) {
      throw new MungeError("ALREADY_TRAINED", "a container trains once. Make a new one.");
    }
    this.#training = true;
    try {
      const { trained, finalize } = await trainModel(
        this as TundraContainer,
        this.#hooks,
        data,
        args,
        circumstances,
      );
      // The last hook may use the model, so that is trained by then.
      this.#trained = trained;
      await finalize();
    } catch (thrown) {
      this.#trained = undefined;
      this.#predictor = undefined;
      this.#explainer = undefined;
      throw thrown;
    } finally {
      this.#training = false;
    }
    return this;
  }

  /**
   * One score for each raw row, in order: the value, or the probability of the positive class. A row
   * that cannot be scored, for a missing value, gets NaN.
   */
  predict(data: Data, options?: Scored): Float64Array;
  /** The class of each row: the likeliest, unless the model has a `threshold`. */
  predict(data: Data, options: Typed<"class">): (Label | null)[];
  /** The probability of each class, for each row. */
  predict(data: Data, options: Typed<"probabilities">): (Probabilities | null)[];
  /** The range of each row's target, for a regression that was trained with `interval`. */
  predict(data: Data, options: Typed<"interval">): (Interval | null)[];
  predict(data: Data, options?: PredictOptions): unknown {
    return this.#scoring().batch(data, options);
  }

  /** The score of one raw row, just as `predict` gives it. It is compiled on first use. */
  predictRow(row: object, options?: Scored): number;
  /** The class of one row. */
  predictRow(row: object, options: Typed<"class">): Label | null;
  /** The probability of each class, for one row. */
  predictRow(row: object, options: Typed<"probabilities">): Probabilities | null;
  /** The range of one row's target. */
  predictRow(row: object, options: Typed<"interval">): Interval | null;
  predictRow(row: object, options?: PredictOptions): unknown {
    return this.#scoring().row(row, options);
  }

  /**
   * Why each raw row gets its score: a base, and what each column adds to it. These are exact SHAP values, and
   * add up to the score before its link and calibration, such as the log odds. All that came from one raw column
   * is summed under its name. A row with no score gets `null`. It is for linear and tree models.
   *
   * @example
   * ```ts
   * const rows = [{ rooms: 1, rent: 400 }, { rooms: 3, rent: 800 }];
   * const model = await tundraContainer(lm).train(rows, { target: "rent" });
   * model.explain([{ rooms: 4 }]); // → [{ base: 600, contributions: { rooms: 400 } }]
   * ```
   */
  explain(data: Data, options?: ExplainOptions): (Explanation | null)[] {
    return this.explainer().explain(data, options);
  }

  /** @internal */
  explainer(): Explainer {
    const predict = this.predictFunction as Classifier["predict"];
    this.#explainer ??= new Explainer(predict, this.state().trained, this.#hooks);
    return this.#explainer;
  }

  /**
   * Replays the steps: all, or some, by name or by position from 1. The data must be as the first of
   * them saw it in training.
   */
  munge(data: Data, steps?: StepKeys, options: ReplayOptions = {}): ColumnTable {
    checkOptionNames(options, ["absent", "history"]);
    Plan.checkAbsent(options);
    const { pipeline } = this;
    const { absent = pipeline.plan.absent, history } = options;
    if (steps === undefined)
      return Pipeline.attach(pipeline.program(absent).run(data, { history }), pipeline);
    return toTable(
      new Program({ ...partOf(pipeline, steps), absent }).run(data, { history }).columns,
    );
  }

  #scoring(): Predictor {
    const predict = this.predictFunction as Classifier["predict"];
    this.#predictor ??= new Predictor(predict, this.state().trained, this.#hooks);
    return this.#predictor;
  }
}

/**
 * Makes a model from a classifier and the steps that prepare its data.
 *
 * @example
 * ```ts
 * const steps = { Impute: imputer("rooms") };
 * const model = tundraContainer({ ...lm, mungeProcedure: steps, defaultArgs: { target: "rent" } });
 * await model.train([{ rooms: 1, rent: 400 }, { rooms: 2, rent: 600 }, { rooms: 6, rent: 1400 }]);
 * model.predictRow({ rooms: 3 }); // → 800
 * model.predictRow({ rooms: null }); // → 600
 * ```
 */
export function tundraContainer<Output = Untyped, Args extends object = AnyArgs>(
  fields: ContainerFields<Output, Args>,
): TundraContainer<Output, Args> {
  return new TundraContainer(fields);
}

/** Goes by shape, since the caller may have another copy of this package. */
export function isContainer(value: unknown): value is TundraContainer {
  return (
    typeof value === "object" && value !== null && Pipeline.KEY in value && "predictRow" in value
  );
}
