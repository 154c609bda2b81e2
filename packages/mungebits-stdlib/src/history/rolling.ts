import { defineColumnMungebit } from "@munge/mungebit";
import { type Duration, pastStatistic, type Statistic } from "@munge/plan";
import { beside } from "../beside.ts";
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
export const rolling = /* @__PURE__ */ defineColumnMungebit({
  name: "rolling",
  defaults,
  apply(x, _, options, scope) {
    const history = historyOf(options, scope);
    const added = listOf("window", options.window).flatMap((window) =>
      listOf("statistics", options.statistics).map(
        (statistic) =>
          [
            `${x.name}_${statistic}_${window}`,
            pastStatistic(x, statistic, window, history),
          ] as const,
      ),
    );
    return beside(x, added);
  },
  describe(_, __, options) {
    const [statistics, windows] = [options.statistics, options.window].map((each) =>
      [each].flat().join(", "),
    );
    return `${statistics} over ${windows}${describeHistory(options)}`;
  },
});
