// Rows that were copied before Munge saw them, or by a plain function, have no mark. They are equal, but
// so are many rows of a table with few columns or few values, and keeping those together does harm: a
// fold would take all the rows of a level, or all of one class in it. So equal rows count as copies only
// where chance cannot explain them.

import { type Column, scalarAt } from "./columns.ts";

/** Fewer repeated rows than this share cannot sway a split. */
const LEAST_REPEATED_SHARE = 0.01;
/** Rows that are more than this share of a table are a common case, and no copies. */
const LARGEST_COPY_SHARE = 0.1;
/** How much of the disagreement between the targets of random rows may be seen between copies. */
const MOST_DISAGREEMENT = 0.1;
/** How many other rows a row may be expected to equal by chance. */
const MOST_CHANCE_MATCHES = 0.05;

/** For each row, the first row that it is a copy of, or itself. Undefined where there are no copies. */
export function findCopies(
  features: readonly Column[],
  target: Column | undefined,
  rows: number,
): Int32Array | undefined {
  if (features.length < 2) return undefined;
  const firsts = firstEqualRows(hashRows(features, rows));
  const sizes = new Int32Array(rows);
  for (const first of firsts) sizes[first]++;
  for (let i = 0; i < rows; i++) {
    if (sizes[firsts[i]] > Math.max(2, LARGEST_COPY_SHARE * rows)) firsts[i] = i;
  }
  const repeats = firsts.reduce((count, first, i) => (first === i ? count : count + 1), 0);
  if (repeats === 0 || repeats < LEAST_REPEATED_SHARE * rows) return undefined;

  const distinct = Array.from(sizes.keys()).filter((i) => sizes[i] > 0);
  if (target) {
    const differs = (first: number, i: number) =>
      !Object.is(scalarAt(target, first), scalarAt(target, i));
    const disagreement = firsts.filter(differs).length / repeats;
    if (disagreement > MOST_DISAGREEMENT * (1 - matchChance(target, distinct))) return undefined;
  }
  let chanceMatches = distinct.length;
  for (const column of features) {
    chanceMatches *= matchChance(column, distinct);
    if (chanceMatches <= MOST_CHANCE_MATCHES) return firsts;
  }
  return undefined;
}

/** The chance that two draws from these rows have the same value. */
function matchChance(column: Column, rows: readonly number[]): number {
  const counts = new Map<unknown, number>();
  for (const row of rows) {
    const value = column.type === "string" ? column.codes[row] : scalarAt(column, row);
    counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  let chance = 0;
  for (const count of counts.values()) chance += (count / rows.length) ** 2;
  return chance;
}

/** Rows are told apart by this hash alone: a collision only puts two rows in one fold. */
function hashRows(columns: readonly Column[], rows: number): Int32Array {
  const hashes = new Int32Array(rows);
  for (const [j, column] of columns.entries()) {
    if (column.type === "string") {
      for (let i = 0; i < rows; i++) hashes[i] = mixIn(hashes[i], column.codes[i]);
      continue;
    }
    const { entries } = column;
    const { buffer, byteOffset, length } = (entries ?? column).values;
    const halves = new Int32Array(buffer, byteOffset, 2 * length);
    for (let k = 0; k < length; k++) {
      const i = entries ? entries.rows[k] : k;
      const before = entries ? mixIn(hashes[i], j) : hashes[i];
      hashes[i] = mixIn(mixIn(before, halves[2 * k]), halves[2 * k + 1]);
    }
  }
  return hashes;
}

function mixIn(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word ^ (word >>> 16), 0x9e3779b1);
  return (mixed ^ (mixed >>> 15)) + 1;
}

/** For each row, the first that has its hash, found in an open-addressed table. */
function firstEqualRows(hashes: Int32Array): Int32Array {
  const mask = 2 ** Math.ceil(Math.log2(2 * hashes.length + 2)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const firsts = new Int32Array(hashes.length);
  for (let i = 0; i < hashes.length; i++) {
    let slot = hashes[i] & mask;
    while (table[slot] >= 0 && hashes[table[slot]] !== hashes[i]) slot = (slot + 1) & mask;
    if (table[slot] < 0) table[slot] = i;
    firsts[i] = table[slot];
  }
  return firsts;
}
