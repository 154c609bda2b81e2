import type { Coded } from "../raw.ts";
import { FETCHED, type Records } from "./records.ts";

/** Codes a column's text. Cells are matched by their bytes, so each distinct one is decoded once. */
export function codedText(records: Records, cells: Int32Array, offset: number): Coded {
  const { bytes, bounds } = records;
  const codes = new Int32Array(cells.length);
  const dictionary: string[] = [];
  const known = new Map<string, number>();
  // The latest cell with each hash, and its code.
  const slots = 1 << Math.min(16, Math.ceil(Math.log2(cells.length + 2)));
  const holders = new Int32Array(slots).fill(-1);
  const held = new Int32Array(slots);
  for (let row = 0; row < cells.length; row++) {
    if (row % FETCHED === 0) records.fetch(cells, offset, row);
    const cell = cells[row] + offset;
    const quoted = bounds[2 * cell] >> 31;
    const start = bounds[2 * cell] ^ quoted;
    const length = bounds[2 * cell + 1] - start;
    let hash = length;
    for (let i = 0; i < length; i++) hash = Math.imul(hash ^ bytes[start + i], 0x01000193);
    const slot = (hash ^ (hash >>> 16)) & (slots - 1);
    const other = holders[slot];
    let same = other >= 0 && bounds[2 * other] >> 31 === quoted;
    const otherStart = same ? bounds[2 * other] ^ quoted : 0;
    same &&= bounds[2 * other + 1] - otherStart === length;
    for (let i = 0; same && i < length; i++) same = bytes[start + i] === bytes[otherStart + i];
    if (!same) {
      const text = records.textOf(cell);
      if (!known.has(text)) known.set(text, text === "" ? -1 : dictionary.push(text) - 1);
      holders[slot] = cell;
      held[slot] = known.get(text) as number;
    }
    codes[row] = held[slot];
  }
  return { codes, dictionary };
}
