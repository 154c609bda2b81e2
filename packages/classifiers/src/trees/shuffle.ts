import { Layout, Random } from "@munge/base/internal";
import type { TrainingSet } from "../training-set.ts";
import type { Bins } from "./bins.ts";

/** The training rows in a random order, with the layout that they have in that order. */
export interface Shuffle {
  readonly rows: Uint32Array;
  readonly layout: Layout;
}

/**
 * Shuffles the rows from an order that their contents decide. Whatever is drawn at random is drawn from
 * this, so the order in which the rows came does not matter.
 */
export function shuffleRows(data: TrainingSet, features: readonly Bins[], seed: number): Shuffle {
  const { y, weights } = data;
  const layout = data.layout();
  // With one hash of 32 bits, some rows of a large table would collide.
  const [high, low] = [1, 2].map((salt) => hashRows(data, features, mixIn(0, salt)));
  const compare = (a: number, b: number) =>
    high[a] - high[b] || low[a] - low[b] || y[a] - y[b] || weights[a] - weights[b];
  const sorted = Array.from(y.keys()).sort(compare);
  const { units, times } = layout;
  if (units) {
    // Equal rows are told apart by their times, or by what else their units hold.
    const keys = times ?? hashUnits(sorted, compare, units);
    sorted.sort((a, b) => compare(a, b) || keys[a] - keys[b] || units[a] - units[b]);
  }
  const rows = Random.permutation(data.rows, seed).map((place) => sorted[place]);
  return { rows, layout: Layout.subset(layout, rows) };
}

/** A hash of each row's levels and bins, which no change of units alters. */
function hashRows(data: TrainingSet, features: readonly Bins[], salt: number): Int32Array {
  const hashes = new Int32Array(data.rows).fill(salt);
  for (const { column, bins, rows, size, cuts } of features) {
    if (rows) {
      for (let k = 0; k < rows.length; k++) {
        hashes[rows[k]] = mixIn(mixIn(hashes[rows[k]], column), bins[k]);
      }
      continue;
    }
    const { values } = data.features[column];
    for (let row = 0; row < bins.length; row++) {
      hashes[row] = mixIn(hashes[row], cuts || bins[row] === size ? bins[row] : values[row]);
    }
  }
  return hashes;
}

/** For each row, a hash of the ranks of all the rows of its unit. */
function hashUnits(
  sorted: readonly number[],
  compare: (a: number, b: number) => number,
  units: Int32Array,
): Int32Array {
  const hashes = new Int32Array(units.length);
  let rank = 0;
  for (const [place, row] of sorted.entries()) {
    if (compare(sorted[rank], row) !== 0) rank = place;
    hashes[units[row]] = mixIn(hashes[units[row]], rank);
  }
  return units.map((unit) => hashes[unit]);
}

/** The rows of each unit side by side. Those of the nth are from `starts[n]` up to `starts[n + 1]`. */
export interface Units {
  readonly rows: Uint32Array;
  readonly starts: Int32Array;
}

/** Gathers rows by their unit, which is numbered from 0. With no numbers, each row stands alone. */
export function gatherUnits(rows: Uint32Array, units?: Int32Array): Units {
  if (!units) return { rows, starts: new Int32Array(rows.length + 1).map((_, i) => i) };
  const starts = new Int32Array(units.reduce((a, b) => Math.max(a, b)) + 2);
  for (const unit of units) starts[unit + 1]++;
  for (let unit = 1; unit < starts.length; unit++) starts[unit] += starts[unit - 1];
  const next = starts.slice();
  const gathered = new Uint32Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    gathered[next[units[i]]] = rows[i];
    next[units[i]]++;
  }
  return { rows: gathered, starts };
}

function mixIn(hash: number, word: number): number {
  const mixed = Math.imul(hash + word + 1, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}
