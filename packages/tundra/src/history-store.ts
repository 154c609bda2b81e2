import { checkOptionNames } from "@munge/base/internal";
import { mungepieces, type PipelineSource } from "@munge/munge";
import type { Duration, HistoryStore } from "@munge/plan";
import { Histories } from "@munge/plan/internal";

/** The options of `historyStore`. */
export interface HistoryStoreOptions {
  /**
   * How long before the latest rows of the store a row may be, and still be scored. `Infinity` forgets
   * nothing. By default, as long as each window.
   */
  lateness?: Duration;
}

/**
 * An empty store of the past rows that a model needs, which goes where `history` goes. It takes rows in
 * any order, and forgets what no window can need. A row whose history it has forgotten is refused.
 *
 * @example
 * ```ts
 * const past = [1, 2, 3, 4].map((day) => ({ day, sales: 2 ** day }));
 * const steps = [lag("sales", { time: "day" }), dropMissingRows("sales_lag1")];
 * const model = await tundraContainer({ ...lm, mungeProcedure: steps }).train(past, { target: "sales", time: "day" });
 * const history = historyStore(model).add(past);
 * model.predictRow({ day: 5 }, { history }); // → 32
 * history.add([{ day: 5, sales: 50 }]);
 * model.predictRow({ day: 6 }, { history }); // → 100
 * ```
 */
export function historyStore(
  model: PipelineSource,
  options: HistoryStoreOptions = {},
): HistoryStore {
  checkOptionNames(options, ["lateness"]);
  return Histories.storesFor(mungepieces(model).plan, options)();
}
