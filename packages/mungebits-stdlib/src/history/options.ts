import type { Scope } from "@munge/mungebit";
import {
  checkOption,
  type Duration,
  type Expr,
  ensure,
  type HistoryOf,
  hasType,
  isMissing,
  not,
  or,
  toDate,
} from "@munge/plan";
import { columnError, namesIn } from "../refusals.ts";

/** Which rows are a row's history: those with the same `by` and a strictly earlier `time`. */
export interface HistoryOptions {
  /** The column that tells entities apart, or several. With none, all rows are of one entity. */
  by: string | readonly string[];
  /** A column of dates or numbers. By default, the `time` that training was given. */
  time: string | undefined;
  /** The history is at least this much earlier: a forecast's horizon, or the wait for a label. Default: 0. */
  delay: Duration;
}

export const HISTORY_DEFAULTS: HistoryOptions = { by: [], time: undefined, delay: 0 };

export function historyOf({ by, time, delay }: HistoryOptions, scope: Scope): HistoryOf {
  const name = time ?? scope.roles.time;
  checkOption("time", name, typeof name === "string", "the name of a column");
  return { by: namesIn("by", by).map(scope.column), time: timeIn(name as string, scope), delay };
}

/** Text is read as ISO 8601, which is how JSON has its dates. */
function timeIn(name: string, scope: Scope): HistoryOf["time"] {
  const x = scope.column(name);
  if (hasType(x, "boolean")) throw columnError("WRONG_TYPE", x, "is a boolean, not a time.");
  if (!hasType(x, "string")) return x as Expr<"date" | "number">;
  const isRead = or(isMissing(x), not(isMissing(toDate(x))));
  return toDate(ensure(x, isRead, "is not a date in ISO 8601. Read it with dateParser first."));
}

/** Whose history it is, in words. */
export function describeHistory({ by, time, delay }: HistoryOptions): string {
  const entity = [by].flat().join(" and ");
  const parts = [
    entity && `for each ${entity}`,
    time && `by ${time}`,
    delay && `with a delay of ${delay}`,
  ];
  return parts
    .filter(Boolean)
    .map((part) => `, ${part}`)
    .join("");
}

/** An option that is one value or a list of some, as a list. */
export function listOf<T>(name: string, value: T | readonly T[] | undefined): readonly T[] {
  const items = [value ?? []].flat() as T[];
  const valid = items.length > 0 && new Set(items).size === items.length;
  checkOption(name, value, valid, "one value, or a list of different ones");
  return items;
}
