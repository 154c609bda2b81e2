import { defineMungebit } from "@munge/mungebit";
import { type ColumnExpr, type Duration, pastStatistic, type Statistic } from "@munge/plan";
import { namesOf } from "../wording.ts";
import {
  describeHistory,
  HISTORY_DEFAULTS,
  type HistoryOptions,
  historyOf,
  listOf,
} from "./options.ts";

export interface RollingOptions extends HistoryOptions {
  /** The length of the window, or several. It must be given. */
  window: Duration | readonly Duration[];
  /** Any of `"count"`, `"sum"`, `"mean"`, `"minimum"`, `"maximum"` and `"deviation"`. Default: `"mean"`. */
  statistics: Statistic | readonly Statistic[];
}

const defaults: RollingOptions = { ...HISTORY_DEFAULTS, window: [], statistics: "mean" };

/**
 * Adds statistics of a column over the history in [time − delay − window, time − delay), as
 * `name_mean_24h` and so on. Missing values are left out, of the count too. An empty window has a count
 * and a sum of 0, and the rest missing. The column may be the target. Replay needs `history`.
 *
 * Counterparts: pandas' `rolling` with `closed="left"`, and recipes' `step_window`, which looks ahead
 * too. Syberia and scikit-learn have none.
 *
 * @example
 * ```ts
 * const past = [{ at: "2025-03-01T09:00", amount: 5 }, { at: "2025-03-01T18:00", amount: 8 }];
 * const munged = munge(past, [rolling("amount", { time: "at", window: "24h", statistics: "sum" })]);
 * munged.array("amount_sum_24h"); // → [0, 5]
 * const next = [{ at: "2025-03-02T12:00", amount: 1 }];
 * munge(next, munged, { history: past }).array("amount_sum_24h"); // → [8]
 * ```
 */
export const rolling = /* @__PURE__ */ defineMungebit({
  name: "rolling",
  defaults,
  apply(columns, _, options, scope) {
    const history = historyOf(options, scope);
    const asked = listOf("window", options.window).flatMap((window) =>
      listOf("statistics", options.statistics).map((statistic) => ({ window, statistic })),
    );
    const columnsFor = (x: ColumnExpr) =>
      asked.map(
        ({ window, statistic }) =>
          [
            `${x.name}_${statistic}_${window}`,
            pastStatistic(x, statistic, window, history),
          ] as const,
      );
    return { set: columns.flatMap(columnsFor) };
  },
  describe(columns, _, options) {
    const list = (option: unknown) => [option].flat().join(", ");
    return `${namesOf(columns)}: ${list(options.statistics)} over ${list(options.window)}${describeHistory(options)}`;
  },
});
