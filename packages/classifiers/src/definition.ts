import type { Data, Expr } from "@munge/plan";
import type { Classifier, DecisionArgs } from "@munge/tundra";
import type { CommonArgs, RegressionArgs } from "./arguments.ts";
import type { TrainingColumns, TrainingSet } from "./training-set.ts";

/** What `defineClassifier` makes. It trains on an array of rows as well as on a table. */
export interface StandardClassifier<Output, Args extends object> extends Classifier<Output, Args> {
  readonly keyword: string;
  // Two signatures, since a container cannot infer its arguments from an optional parameter.
  readonly train: ((data: Data) => Promise<Output>) & ((data: Data, args: Args) => Promise<Output>);
  readonly predict: (data: Data, output: Output) => Float64Array;
}

/** A classifier's own options and the common ones, with their defaults filled in. */
export type ClassifierOptions<Options> = Options & CommonArgsBeside<Options> & { seed: number };

/** What every classifier takes, less the arguments of a decision that this one has as its own. */
export type CommonArgsBeside<Options> = Omit<CommonArgs, keyof DecisionArgs> &
  Omit<DecisionArgs, keyof Options> &
  RegressionArgs;

/** What training gives. Any other field goes to the model's `output`, and is saved as data. */
export interface Fit {
  /**
   * For regression, one expression: the estimate of `y`. For classes, the probability of each label, in
   * order. Of two classes, the probability of the positive one will do alone.
   */
  readonly scores: readonly Expr<"number">[];
}

/** What `defineClassifier` takes. It has `fit`, `learn` or both. */
export type ClassifierDefinition<Options extends object, Result extends Fit> = {
  /** A word for the kind of model. */
  readonly keyword: string;
  /** The one task that it can do. By default it does both. */
  readonly task?: "regression" | "classification";
  /** Whether a feature may have missing values in training. Default: `"refused"`. */
  readonly missing?: "taken" | "refused";
  /**
   * Each option of its own, with its default or `undefined`. Any other option is refused. One that is named
   * `threshold`, `calibrate`, `classWeight` or `interval` is its own too, and the container leaves it alone.
   */
  readonly defaults?: Options;
  /** Refuses bad options, before the data is read. `rows` is known before a `fit`. */
  readonly check?: (options: ClassifierOptions<NoInfer<Options>>, rows: number | undefined) => void;
  /**
   * Trains on rows in memory. As a generator it can be cancelled at each `yield`, and what it yields
   * goes to `onProgress`.
   */
  readonly fit?: (
    data: TrainingSet,
    options: ClassifierOptions<NoInfer<Options>>,
  ) => Generator<{ done: number; total: number } | undefined, Result> | Result;
  /**
   * Trains on summaries, which it asks for with `summarize`. So it trains in a database too. Where there
   * is a `fit` as well, it may return `undefined` to leave the training to that.
   */
  readonly learn?: (
    columns: TrainingColumns,
    options: ClassifierOptions<NoInfer<Options>>,
  ) => Generator<unknown, Result | undefined, unknown>;
} & ({ readonly fit: unknown } | { readonly learn: unknown });
