import type { ValueType } from "@munge/plan";
import { type Column, convertColumn, isNumberText, tryConvert } from "@munge/plan/internal";

/** These mean missing only in a column that is not text: NA may be Namibia. */
const MISSING = new Set(["", "NA", "N/A", "#N/A", "NaN", "nan", "null", "NULL"]);

const FITS: [ValueType, (cell: string) => boolean][] = [
  ["number", isNumberText],
  ["boolean", (cell) => /^(?:true|false)$/i.test(cell)],
  ["date", (cell) => tryConvert(cell, "date") !== undefined],
];

/** The type that every cell of a column fits. */
export function typeOfCells(cells: readonly string[]): ValueType {
  const found = FITS.find(([, fits]) => cells.every((cell) => MISSING.has(cell) || fits(cell)));
  return found ? found[0] : "string";
}

export function toColumn(cells: readonly string[], type: ValueType, name: string): Column {
  if (type === "string") return convertColumn(cells, { type }, name);
  const tidy = (cell: string) => (type === "boolean" ? cell.toLowerCase() : cell);
  const values = cells.map((cell) => (MISSING.has(cell) ? null : tidy(cell)));
  return convertColumn(values, { type }, name);
}
