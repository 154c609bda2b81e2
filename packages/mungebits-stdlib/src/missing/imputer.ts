import { defineColumnMungebit } from "@munge/mungebit";
import {
  checkChoice,
  checkOption,
  coalesce,
  hasType,
  isMissing,
  median,
  summarize,
  toNumber,
  type Value,
} from "@munge/plan";
import { commonest, learnLevels } from "../categories/levels.ts";
import { checkFlag, columnError } from "../refusals.ts";
import { learnMeans, learnWeights } from "../weights.ts";
import { brief } from "../wording.ts";

export interface ImputerOptions {
  /**
   * What to fill with. By default, the median for numbers and the mode for the rest; `"constant"`
   * if given `value`.
   */
  strategy?: "median" | "mean" | "mode" | "constant";
  /** The constant. It must have the column's type. */
  value?: NonNullable<Value>;
  /** Also adds `name_missing`, which is 1 where the value was missing. Default: false. */
  indicator: boolean;
}

const defaults: ImputerOptions = { strategy: undefined, value: undefined, indicator: false };

/**
 * Fills missing values with one that it learns. A tie for the mode goes to the first in order. The
 * mean takes the weights; the median and the mode count each row once. The terms of `tfidf` are never
 * missing, so it leaves them alone.
 *
 * Counterparts: Syberia's `imputer`, recipes' `step_impute_median` and its like, and scikit-learn's
 * `SimpleImputer` (which takes the mean by default).
 *
 * @example
 * ```ts
 * munge([{ x: 1 }, { x: null }, { x: 2 }, { x: 9 }], [imputer("x")]).objects();
 * // → [{ x: 1 }, { x: 2 }, { x: 2 }, { x: 9 }]
 * ```
 */
export const imputer = /* @__PURE__ */ defineColumnMungebit({
  name: "imputer",
  skipsComplete: true,
  defaults,
  check({ strategy, value, indicator }) {
    checkChoice("strategy", strategy, [undefined, "median", "mean", "mode", "constant"]);
    checkFlag("indicator", indicator);
    if (strategy === "constant" || (strategy === undefined && value !== undefined)) {
      const missing = [undefined, null, "", Number.NaN].includes(value as undefined);
      checkOption("value", value, !missing, "a value to fill with");
    } else {
      checkOption("value", value, value === undefined, `left out with the ${strategy}`);
    }
  },
  *learn(x, { strategy = x.type === "number" ? "median" : "mode", value }, scope) {
    if (value !== undefined) {
      const type = value instanceof Date ? "date" : typeof value;
      if (type === x.type) return { fill: value };
      throw columnError("WRONG_TYPE", x, `cannot hold ${brief(value)}: its type is ${x.type}.`);
    }
    if (strategy === "mode") return { fill: commonest(yield* learnLevels(x)) };
    if (!hasType(x, "number")) {
      throw columnError("WRONG_TYPE", x, `has no ${strategy}: it is not a number.`);
    }
    if (strategy === "median") return { fill: yield* summarize(median(x)) };
    const [{ mean }] = yield* learnMeans([x], yield* learnWeights(x, scope));
    return { fill: mean };
  },
  apply(x, { fill }, { indicator }) {
    const filled = coalesce(x, fill);
    if (!indicator) return filled;
    return { [x.name]: filled, [`${x.name}_missing`]: toNumber(isMissing(x)) };
  },
  describe: (_, { fill }) => `missing becomes ${brief(fill)}`,
});
