import type { Label } from "@munge/tundra";
import type { Estimate, Numeric } from "../estimate.ts";

/** A column that a booster reads. */
export interface BoosterInput {
  /** Left out where it was trained on an array. */
  readonly name?: string;
  readonly isBoolean?: boolean;
  /**
   * The category that each code stands for. Or, where the column may have had categories by name:
   * `"unnamed"` if the file does not say, and `"lost"` if it had and they cannot be read from it.
   */
  readonly levels?: readonly Label[] | "unnamed" | "lost";
}

/** Which trees of a booster that stopped early are used. */
export type Iterations = "best" | "all";

/** A model of XGBoost or LightGBM, as it is read from its file. */
export interface Booster {
  readonly keyword: "xgboost" | "lightgbm";
  readonly inputs: readonly BoosterInput[];
  /** The class labels, where the file has them. */
  readonly labels?: readonly Label[];
  /** What its user should know of how it was read. */
  readonly warnings: readonly string[];
  /** Each feature is a number, or a category's code. It is called once. */
  estimate(features: readonly Numeric[]): Estimate;
}
