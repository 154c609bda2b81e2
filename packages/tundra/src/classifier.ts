import type { Untyped } from "@munge/base/internal";
import type { PipelineSource, ReplayOptions, Steps } from "@munge/munge";
import type { RoleOptions, WarningOptions } from "@munge/plan";
import type { ColumnTable } from "arquero";
import type { DecisionArgs } from "./decision/decision.ts";
import type { Label } from "./scoring/classes.ts";
import type { PredictionType } from "./scoring/scorer.ts";

/**
 * The arguments of training that a container reads itself. The classifier gets them too. Those of a decision
 * stand apart, since a classifier may have its own of the same names.
 */
export interface TrainArgs extends RoleOptions, ReplayOptions, WarningOptions {
  /**
   * Whether to predict numbers or classes. By default, classes for a target of text, of booleans,
   * or of 0 and 1.
   */
  task?: "regression" | "classification";
  /** The class whose probability is the score. By default, the last in order. */
  positive?: Label;
  /** Cancels training. */
  signal?: AbortSignal;
  /** Is told how far long training has come. `total` may turn out to be more than is needed. */
  onProgress?: (progress: { done: number; total: number }) => void;
}

/** The arguments of a classifier that has not typed its own. */
export type AnyArgs = TrainArgs & Record<string, Untyped>;

/** How to predict. */
export interface PredictOptions extends ReplayOptions {
  /** Gives the class, the probability of each class, or the interval of a regression, instead of a score. */
  type?: PredictionType;
}

/** Saves a classifier's output where JSON cannot hold it. */
export interface Serializer<Output = Untyped> {
  /** Gives plain data for the output. */
  readonly write: (output: Output) => unknown;
  /** Gives the output back, and is not async. It is saved with the model, so it must be pure or saved by name. */
  readonly read: (saved: Untyped) => Output;
}

/** A way to train a model and to score with it. */
export interface Classifier<Output = Untyped, Args extends object = AnyArgs> {
  /** A word for the kind of model. */
  readonly keyword?: string;
  /** Learns from the munged data. What it returns becomes the container's `output`. */
  readonly train?: (data: ColumnTable, args: Args) => Output | Promise<Output>;
  /**
   * Gives one result for each munged row: a number, or for classes a label or the probability of each
   * label. Its arguments are those of training, under the options of the call.
   */
  readonly predict?: (
    data: ColumnTable,
    output: NoInfer<Output>,
    args: NoInfer<Args> & PredictOptions,
  ) => ArrayLike<unknown>;
  readonly serializer?: Serializer<NoInfer<Output>>;
}

/** All that a container is made from. */
export interface ContainerFields<Output = Untyped, Args extends object = AnyArgs>
  extends Classifier<Output, Args> {
  /** Steps to train before the classifier, or trained ones to replay. */
  readonly mungeProcedure?: Steps | PipelineSource;
  /** Arguments for training. Those given to `train` win. */
  readonly defaultArgs?: NoInfer<Partial<Args> & Omit<TrainArgs & DecisionArgs, keyof Args>>;
  /** Notes of your own. They are saved with the model. */
  readonly internal?: Record<string, Untyped>;
}
