import type { Schema } from "@munge/base";
import type { AnyFunction, Sealed } from "@munge/base/internal";
import type { Edits } from "./edits.ts";

/** A plain function of the whole table. */
export interface TableCall {
  readonly kind: "table";
  readonly code: AnyFunction;
  readonly input: Sealed;
  readonly args: readonly unknown[];
  /** It never ran in training, so it is there to mend values that the schema would refuse. */
  readonly lenient: boolean;
}

export type Action = Edits | TableCall;

/** One trained step. */
export interface Step {
  readonly name?: string;
  /** The columns that it was given in training. */
  readonly schema: Schema;
  /** What it does at replay. */
  readonly action: Action;
}

/** A step, with what it did to the training rows. Where that is left out, it did as at replay. */
export interface TrainedStep extends Step {
  readonly applied?: Action;
  /** The columns to which a function of the whole table gave new values, which `applied` cannot say. */
  readonly altered?: readonly string[];
}
