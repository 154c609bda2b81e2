import type { ColumnExpr, Expr } from "@munge/plan";

/** What a column's `apply` returns to add new columns and keep the old. One of its own name replaces it. */
export function beside(x: ColumnExpr, added: readonly (readonly [string, Expr])[]) {
  return added.some(([name]) => name === x.name) ? added : [[x.name, x] as const, ...added];
}
