// The two ways in which a file holds reasons.

import type { Data, History } from "@munge/plan";
import type { Reasons } from "./reasons.ts";

/** Gives the columns of reasons for some rows, by name. */
export type ReasonColumns = (data: Data, history?: History) => [string, unknown[]][];

/** For JSON: `reasons`, with a list for each row. */
export function nestedReasons(reasons: Reasons, count: number): ReasonColumns {
  return (data, history) => [["reasons", reasons.of(data, count, history)]];
}

/** `reason_1`, `reason_1_value`, `reason_1_contribution` and so on. A row with fewer has the rest missing. */
export function flatReasons(reasons: Reasons, count: number): ReasonColumns {
  const ranks = Array.from({ length: Math.min(count, reasons.columns) }, (_, rank) => rank);
  return (data, history) => {
    const lists = reasons.of(data, count, history);
    return ranks.flatMap((rank): ReturnType<ReasonColumns> => {
      const name = `reason_${rank + 1}`;
      const found = lists.map((list) => list?.[rank]);
      return [
        [name, found.map((reason) => reason?.column)],
        [`${name}_value`, found.map((reason) => reason?.value)],
        [`${name}_contribution`, found.map((reason) => reason?.contribution)],
      ];
    });
  };
}
