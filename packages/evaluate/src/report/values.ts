// How the report shows the user's own values.
import { Scalar } from "@munge/base/internal";

/** A level of fewer rows is not shown, since it could identify a person. */
export const FEWEST_ROWS_OF_LEVEL = 5;
const MOST_CHARACTERS = 60;

/** A value as it is in the data. A long text is cut short. */
export function formatValue(value: unknown): string {
  if (Scalar.isMissing(value)) return "missing";
  if (value instanceof Date) return value.toISOString().replace(/T00:00:00\.000Z|\.000(?=Z)/, "");
  if (typeof value === "number") return formatRaw(value);
  const characters = [...String(value)];
  if (characters.length === 0) return '""';
  const rest = characters.length > MOST_CHARACTERS ? "…" : "";
  return characters.slice(0, MOST_CHARACTERS).join("") + rest;
}

/** A whole number has no commas, since it may be a year or a code. */
function formatRaw(value: number): string {
  return Number.isInteger(value) ? String(value) : String(Number(value.toPrecision(6)));
}
