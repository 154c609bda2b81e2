import { defineMungebit } from "@munge/mungebit";
import { namesOf } from "../wording.ts";

/**
 * Drops columns. New data need not have them.
 *
 * Counterparts: Syberia's `drop_variables`, recipes' `step_rm`, and `"drop"` in scikit-learn's
 * `ColumnTransformer`.
 *
 * @example
 * ```ts
 * munge([{ age: 31, cost_parts: 5, cost_labour: 9 }], [dropVariables(/^cost/)]).objects();
 * // → [{ age: 31 }]
 * ```
 */
export const dropVariables = /* @__PURE__ */ defineMungebit({
  name: "dropVariables",
  apply: (columns) => ({ drop: columns }),
  describe: (columns) => `drops ${namesOf(columns)}`,
});
