import { defineMungebit } from "@munge/mungebit";
import { divide, pastValue, subtract, toNumber } from "@munge/plan";
import { namesOf } from "../wording.ts";
import { describeHistory, type HistoryOptions, historyOf } from "./options.ts";

export type SinceLastOptions = Omit<HistoryOptions, "time">;

const defaults: SinceLastOptions = { by: [], delay: 0 };

/**
 * Adds the time since the latest row of the history, as `name_since_last`: in seconds for dates, and for
 * numbers in their own unit. Missing where there is no earlier row. Replay needs `history`.
 *
 * Syberia, recipes and scikit-learn have no counterpart.
 *
 * @example
 * ```ts
 * const past = [{ card: 7, at: "2025-03-01T09:00" }, { card: 7, at: "2025-03-01T09:02" }];
 * munge(past, [sinceLast("at", { by: "card" })]).array("at_since_last"); // → [NaN, 120]
 * ```
 */
export const sinceLast = /* @__PURE__ */ defineMungebit({
  name: "sinceLast",
  accepts: ["date", "number", "string"],
  defaults,
  apply: (columns, _, options, scope) => ({
    set: columns.map((x) => {
      const history = historyOf({ ...options, time: x.name }, scope);
      const now = toNumber(history.time);
      const gap = subtract(now, pastValue(now, 1, history));
      return [`${x.name}_since_last`, x.type === "number" ? gap : divide(gap, 1000)] as const;
    }),
  }),
  describe: (columns, _, options) =>
    `${namesOf(columns)}: since the last row${describeHistory({ ...options, time: undefined })}`,
});
