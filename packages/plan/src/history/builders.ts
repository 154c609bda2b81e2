import { checkChoice, checkOption, type ValueType } from "@munge/base";
import { checkOptionNames } from "@munge/base/internal";
import { ifElse, isMissing } from "../expression/logic.ts";
import type { Expr, Node } from "../expression/nodes.ts";
import { toNode, typed } from "../expression/operands.ts";
import { toNumber } from "../expression/text.ts";
import { expectTypes, makeNode } from "../expression/typing.ts";
import { type Duration, durationIn } from "./durations.ts";
import { STATISTICS, type Statistic } from "./totals.ts";
import type { Recall } from "./track.ts";

/** Which rows are a row's history: those with the same `by` and a strictly earlier `time`. */
export interface HistoryOf {
  /** What tells entities apart. With none, all rows are of one entity. */
  readonly by?: readonly Expr[];
  readonly time: Expr<"date" | "number">;
  /** The history is at least this much earlier. Default: 0. */
  readonly delay?: Duration;
}

function past(value: Expr, of: HistoryOf, statistic: Recall["statistic"], size: number): Node {
  checkOptionNames(of, ["by", "time", "delay"]);
  const { by = [], delay = 0 } = of;
  const time = toNode(of.time);
  if (time.type !== "number") expectTypes("history", [time], ["date"]);
  const spec = {
    kind: "past",
    statistic,
    size,
    delay: durationIn(time.type, "delay", delay),
  } as const;
  return makeNode(
    spec,
    [value, toNumber(time), ...by].map((operand) => toNode(operand)),
  );
}

/**
 * The value of `x` in a row of the history: with 1 the latest, with 2 the one before, and so on. Of rows
 * with one time, that with the highest value counts as the latest, and one with none as the earliest.
 * Missing where there is no such row, or where the row has no entity or no time.
 *
 * @example
 * ```ts
 * const change = defineColumnMungebit({
 *   name: "change",
 *   accepts: ["number"],
 *   apply: (x, _, __, scope) => subtract(x, pastValue(x, 1, { time: toNumber(scope.column("day")) })),
 * });
 * munge([{ day: 1, price: 5 }, { day: 2, price: 8 }], [change("price")]).array("price"); // → [NaN, 3]
 * ```
 */
export function pastValue<T extends ValueType>(x: Expr<T>, steps: number, of: HistoryOf): Expr<T> {
  checkOption("steps", steps, Number.isInteger(steps) && steps >= 1, "a whole number from 1");
  return typed(past(x, of, "lag", steps));
}

/**
 * A statistic of `x` over the history in [time − delay − window, time − delay), without its missing
 * values. With no values, the count and the sum are 0 and the rest are missing. The deviation is divided by
 * n − 1, and is 0 for one value. Missing where the row has no entity or no time.
 */
export function pastStatistic(
  x: Expr,
  statistic: Statistic,
  window: Duration,
  of: HistoryOf,
): Expr<"number"> {
  checkChoice("statistic", statistic, STATISTICS);
  const size = durationIn(toNode(of.time).type, "window", window);
  checkOption("window", window, size > 0, "longer than 0");
  const isNumeric = x.type === "number" || x.type === "boolean";
  if (!isNumeric && statistic !== "count") expectTypes(statistic, [toNode(x)], ["number"]);
  const value = isNumeric ? toNumber(x) : ifElse(isMissing(x), null, 1);
  return typed(past(value, of, statistic, size));
}
