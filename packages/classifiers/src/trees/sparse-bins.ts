// Ways to read sparse features, none of which takes a byte for each row and feature.
import type { Bins } from "./bins.ts";
import { countUpTo } from "./cuts.ts";

/** The entries of the sparse features, by row. Those of a row are from `starts[row]` up to `starts[row + 1]`. */
export interface RowEntries {
  readonly starts: Int32Array;
  /** Each entry's bin, plus the offset of its feature. */
  readonly codes: Int32Array;
}

type Memory = ArrayBufferConstructor | SharedArrayBufferConstructor;

export function entriesByRow(
  features: readonly Bins[],
  rowCount: number,
  offsetOf: (feature: number) => number,
  Memory: Memory = ArrayBuffer,
): RowEntries {
  const starts = int32Array(rowCount + 1, Memory);
  for (const { rows } of features) {
    if (!rows) continue;
    for (let k = 0; k < rows.length; k++) starts[rows[k] + 1]++;
  }
  for (let row = 0; row < rowCount; row++) starts[row + 1] += starts[row];
  const codes = int32Array(starts[rowCount], Memory);
  const ends = starts.slice();
  for (const [j, { rows, bins }] of features.entries()) {
    if (!rows) continue;
    const offset = offsetOf(j);
    for (let k = 0; k < rows.length; k++) {
      codes[ends[rows[k]]] = offset + bins[k];
      ends[rows[k]]++;
    }
  }
  return { starts, codes };
}

export function int32Array(length: number, Memory: Memory): Int32Array {
  return new Int32Array(new Memory(Int32Array.BYTES_PER_ELEMENT * length));
}

/** Searching the entries for one row costs about as much as writing this many of them. */
const SEARCH_COST = 16;

/** Writes the bin of each of `wanted` to `full`, which has a byte for each row. Its other bytes may change too. */
export function writeBins(
  rows: Int32Array,
  bins: Uint8Array,
  wanted: Int32Array,
  full: Uint8Array,
): void {
  if (rows.length <= SEARCH_COST * wanted.length) {
    for (let i = 0; i < wanted.length; i++) full[wanted[i]] = 0;
    for (let k = 0; k < rows.length; k++) full[rows[k]] = bins[k];
    return;
  }
  for (let i = 0; i < wanted.length; i++) {
    const row = wanted[i];
    const k = countUpTo(rows, row) - 1;
    full[row] = k >= 0 && rows[k] === row ? bins[k] : 0;
  }
}
