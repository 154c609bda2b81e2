import { defineMungebit } from "@munge/mungebit";
import { namesOf } from "../wording.ts";

/**
 * Keeps these columns, and those that have a role. It drops the other columns that training had.
 *
 * Counterparts: Syberia's `select_variables`, recipes' `step_select` (which also drops the outcome),
 * and `"passthrough"` in scikit-learn's `ColumnTransformer`.
 *
 * @example
 * ```ts
 * munge([{ a: 1, b: 2, y: 3 }], [selectVariables("a")], { target: "y" }).objects();
 * // → [{ a: 1, y: 3 }]
 * ```
 */
export const selectVariables = /* @__PURE__ */ defineMungebit({
  name: "selectVariables",
  apply(columns, _, __, { schema, roles }) {
    const kept = new Set([...columns.map(({ name }) => name), ...Object.values(roles).flat()]);
    return { drop: schema.map(({ name }) => name).filter((name) => !kept.has(name)) };
  },
  describe: (columns) => `keeps ${namesOf(columns)}`,
});
