// Rows that people add to a table for other people, and that would pass for data.
import { type RawBatch, whereIs } from "./raw.ts";

/** The start of a row's text, without its keys, for the formats that show a row as JSON. */
const cellsOf = (batch: RawBatch, row: number) =>
  batch
    .original(row)
    .slice(0, 10_000)
    .replace(/[{,]\s*"(?:[^"\\]|\\.)*":(?:\s*null)?/g, ",");

function warning(batch: RawBatch, row: number, file: string, what: string): string {
  return `${whereIs(batch, file, row)}: this looks like ${what}, and was read as data. If it is one, remove it.`;
}

/** A warning, if a file's first row has nothing but dashes. */
export function ruleAtTop(first: RawBatch, file: string): string[] {
  if (first.rows < 2 || first.names.length < 2) return [];
  const cells = cellsOf(first, 0);
  const isRule = /^[\s",;|}–—-]*$/.test(cells) && /[–—-]/.test(cells);
  return isRule ? [warning(first, 0, file, "a rule or a row of units")] : [];
}

/** A warning, if a file's last row begins with a word such as Total. */
export function totalsAtEnd(last: RawBatch, file: string): string[] {
  const row = last.rows - 1;
  const isTotals =
    row >= 0 && /^[\s",;]*(?:grand )?(?:totals?|sum)[\s":]*[,;\t]/i.test(cellsOf(last, row));
  return isTotals ? [warning(last, row, file, "a row of totals")] : [];
}
