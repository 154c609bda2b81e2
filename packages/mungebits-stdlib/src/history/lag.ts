import { defineMungebit } from "@munge/mungebit";
import { pastValue } from "@munge/plan";
import { namesOf } from "../wording.ts";
import {
  describeHistory,
  HISTORY_DEFAULTS,
  type HistoryOptions,
  historyOf,
  listOf,
} from "./options.ts";

export interface LagOptions extends HistoryOptions {
  /** How many rows of the history to go back: 1 is the latest. Default: 1. */
  steps: number | readonly number[];
}

const defaults: LagOptions = { ...HISTORY_DEFAULTS, steps: 1 };

/**
 * Adds a column's value in earlier rows, as `name_lag1` and so on. It counts rows, and not days. Rows of
 * one time are in order of their values, so the order of the table never matters. The column may be the
 * target. Replay needs `history`.
 *
 * Counterparts: recipes' `step_lag` and pandas' `shift`, which go by the order of the batch. Syberia and
 * scikit-learn have none.
 *
 * @example
 * ```ts
 * const past = [{ store: "a", day: 1, sales: 5 }, { store: "a", day: 2, sales: 8 }];
 * const munged = munge(past, [lag("sales", { by: "store", time: "day" })]);
 * munged.array("sales_lag1"); // → [NaN, 5]
 * munge([{ store: "a", day: 3 }], munged, { history: past }).array("sales_lag1"); // → [8]
 * ```
 */
export const lag = /* @__PURE__ */ defineMungebit({
  name: "lag",
  defaults,
  apply(columns, _, options, scope) {
    const history = historyOf(options, scope);
    const steps = listOf("steps", options.steps);
    return {
      set: columns.flatMap((x) =>
        steps.map((step) => [`${x.name}_lag${step}`, pastValue(x, step, history)] as const),
      ),
    };
  },
  describe: (columns, _, options) =>
    `${namesOf(columns)}: ${[options.steps].flat().join(", ")} back${describeHistory(options)}`,
});
