// Python's values in a plan's columns, which have one type and one missing value.
import { Scalar, show } from "@munge/base/internal";
import type { ColumnExpr } from "@munge/plan";
import type { Label } from "@munge/tundra";
import type { Feature, PythonValue } from "../step-list.ts";

/** A value in a column's own type, or `undefined` where the column cannot hold it. To Python, True is 1. */
export function inColumn(value: PythonValue, { type }: ColumnExpr): Label | undefined {
  if (Scalar.isMissing(value)) return undefined;
  if (typeof value === "string") return type === "string" ? value : undefined;
  const number = Number(value);
  if (type === "boolean") return number === 0 || number === 1 ? number === 1 : undefined;
  return type === "number" ? number : undefined;
}

/** What Python holds where a feature is missing. */
export function missingAs(feature: Feature): PythonValue {
  return feature.missingAs === undefined ? Number.NaN : feature.missingAs;
}

/** A number for a description. */
export function brief(value: PythonValue): string {
  return typeof value === "number" ? String(Number(value.toPrecision(6))) : show(value);
}
