import { type Expr, hasType, toNumber } from "@munge/plan";

/** A number as it is; a boolean as 0 or 1; a date as milliseconds. */
export function asNumber(x: Expr): Expr<"number"> {
  return hasType(x, "number") ? x : toNumber(x as Expr<"boolean" | "date">);
}
