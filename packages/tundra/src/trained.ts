import type { Pipeline } from "@munge/munge";
import { MungeError, type ValueType } from "@munge/plan";
import type { AnyArgs, Classifier } from "./classifier.ts";
import type { DecisionRule } from "./decision/rule.ts";
import type { Classes } from "./scoring/classes.ts";
import type { ModelExpression } from "./scoring/scorer.ts";

/** Cuts between ranges of values, and the rows in each range. */
export interface Bins {
  readonly cuts: readonly number[];
  readonly counts: readonly number[];
}

/** How one raw column was spread in training. */
export interface FeatureProfile {
  readonly name: string;
  readonly type: ValueType;
  /** For anything but text: the cuts between its bins, near its deciles. */
  readonly cuts?: readonly number[];
  /** For text: the levels that the model holds anyway. All others share one more bin. */
  readonly levels?: readonly string[];
  /** The rows in each bin. The rest were missing. */
  readonly counts: readonly number[];
  /** The same bins, cut further in the tails. Files of format 1 have none. */
  readonly fine?: Bins;
}

/** A small account of the raw training data, against which new data can be compared. */
export interface DataProfile {
  readonly rows: number;
  readonly features: readonly FeatureProfile[];
}

/** For each margin, the mean over the training rows of what each munged column adds to it outside trees. */
export interface TermMeans {
  readonly columns: readonly string[];
  readonly values: readonly (readonly number[])[];
}

/** What training leaves in a container. */
export interface Trained {
  readonly pipeline: Pipeline;
  readonly args: AnyArgs;
  /** The classes, where the predict function is a plain one and the target has two, or is calibrated. */
  readonly classes?: Classes;
  /** Left out if the model never saw its training data raw. */
  profile?: DataProfile;
  /** Left out if the model has no linear terms, or was saved in format 1. */
  means?: TermMeans;
  /** Left out if it is the usual one. */
  readonly decision?: DecisionRule;
  /** A function, so that a serializer's `read` does not run until the output is used. */
  output(): unknown;
}

/** An `output` that is made here, where no training rows are in scope to be kept alive. */
export function constant<T>(value: T): () => T {
  return () => value;
}

/** A trained container, as far as finding what it reads needs one. */
export interface TrainedModel {
  readonly predictFunction: Classifier["predict"];
  state(): { readonly trained: Trained };
}

/** The expression that a classifier scores by, unless it has a predict function of its own. */
export function expressionOf(predict: Classifier["predict"], trained: Trained) {
  if (!predict || !("byExpression" in predict)) return undefined;
  const expression = (trained.output() as { expression?: ModelExpression } | undefined)?.expression;
  if (expression) return expression;
  const problem = "this predict function needs the output of the train function that it came with.";
  throw new MungeError("BAD_RESULT", problem);
}
