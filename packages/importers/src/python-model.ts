import type { ValueType } from "@munge/plan";
import type { Label } from "@munge/tundra";
import type { Estimate } from "./estimate.ts";
import type { Feature, PythonValue, StepList } from "./step-list.ts";

/** A column that a model reads. */
export interface Input {
  /** Left out where the model was trained on an array. */
  readonly name?: string;
  /** `"other"` is one that Munge cannot hold as Python does. The model must not depend on it. */
  readonly type: ValueType | "other";
  readonly missingAs?: PythonValue;
}

/** Rows with Python's own results, by column. */
export interface Recorded {
  /** For each input, its values. */
  readonly values: readonly (readonly PythonValue[])[];
  readonly scores?: readonly (readonly number[])[];
  readonly margins?: readonly (readonly number[])[];
  readonly classes?: readonly Label[];
}

/** A model as it is read from a file of any kind. */
export interface PythonModel {
  readonly keyword: string;
  readonly inputs: readonly Input[];
  readonly labels?: readonly Label[];
  readonly recorded?: Recorded;
  /** Adds its steps, and gives what it computes from the columns that they leave. */
  translate(features: readonly Feature[], translation: Translation): Estimate;
}

/** What the parts of a model share as they are translated. */
export interface Translation {
  readonly steps: StepList;
  warn(message: string): void;
  /** How far a score may be from Python's, relative to its size. A part may raise it. */
  tolerance: number;
}

/** Where Python computes in float32, as XGBoost does when it adds its leaves. */
export const FLOAT32_TOLERANCE = 1e-5;
