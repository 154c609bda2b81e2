// What the target's column says of the task, before any classifier has.
import { Column, Scalar } from "@munge/base/internal";
import type { TrainArgs } from "../classifier.ts";
import type { Label } from "../scoring/classes.ts";

/** A column's values, with `null` for missing. */
export function valuesOf(column: Column): (Label | null)[] {
  return Array.from(Column.values(column), (value) =>
    Scalar.isMissing(value) ? null : (value as Label),
  );
}

/** The distinct values, ascending. */
export function labelsOf(column: Column): Label[] {
  const labels = [...new Set(valuesOf(column))].filter((label) => label !== null);
  return labels.sort((a, b) =>
    typeof a === "string" ? Scalar.compareText(a, b as string) : Number(a) - Number(b),
  );
}

/** The labels of the target, or none for a regression: by default, that of numbers other than 0 and 1. */
export function usualLabels(target: Column | undefined, { task }: TrainArgs): Label[] {
  if (!target || target.type === "date" || task === "regression") return [];
  const isNumeric =
    target.type === "number" && target.values.some((y) => y !== 0 && y !== 1 && !Number.isNaN(y));
  return isNumeric && !task ? [] : labelsOf(target);
}

/** Whether every classifier would take the target so. One may regress on booleans, or class whole numbers. */
export function isTaskSure(target: Column, { task }: TrainArgs): boolean {
  if (Column.length(target) === 0) return false;
  return (
    task !== undefined || target.type === "string" || target.values.some((y) => Math.abs(y % 1) > 0)
  );
}
