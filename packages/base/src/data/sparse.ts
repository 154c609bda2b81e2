// Columns that are nearly all 0, as those of a vocabulary's terms are. Whatever does not know of them reads
// `values`, and gets a full array.
import { MungeError } from "../errors/error.ts";

/** The rows in which a column is not 0, ascending, and its values there. None is missing. */
export interface Entries {
  readonly rows: Int32Array;
  readonly values: Float64Array;
}

export interface SparseColumn {
  readonly type: "number";
  readonly entries: Entries & { readonly length: number };
  readonly values: Float64Array;
}

/** Two gigabytes. */
const MOST_FULL_CELLS = 250_000_000;

/** Refuses to write so many cells of sparse columns in full. */
export function checkFullCells(cells: number): void {
  if (cells <= MOST_FULL_CELLS) return;
  const problem = `it needs the terms of a text as full columns, which would pass ${MOST_FULL_CELLS.toLocaleString("en")} cells. Only lm, logistic, gbm, randomForest and a linear svm take them as they are. Make tfidf the last step, or give it fewer "terms".`;
  throw new MungeError("LIMIT_EXCEEDED", problem);
}

/** Returns a function that makes columns of this length. Together they keep to the limit on full cells. */
export function sparseColumns(length: number): (entries: Entries) => SparseColumn {
  let fullCells = 0;
  return (entries) => {
    let full: Float64Array | undefined;
    return {
      type: "number",
      entries: { ...entries, length },
      get values() {
        if (full) return full;
        checkFullCells(fullCells + length);
        fullCells += length;
        full = new Float64Array(length);
        for (let k = 0; k < entries.rows.length; k++) full[entries.rows[k]] = entries.values[k];
        return full;
      },
    };
  };
}

export function entryAt({ rows, values }: Entries, row: number): number {
  let low = 0;
  let high = rows.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rows[middle] < row) low = middle + 1;
    else high = middle;
  }
  return rows[low] === row ? values[low] : 0;
}

type Taker = (column: SparseColumn["entries"]) => SparseColumn;

/** A table takes the same rows of each column, so the list is turned around once. */
const takers = new WeakMap<ArrayLike<number>, Taker>();

export function takeEntries(entries: SparseColumn["entries"], indices: ArrayLike<number>) {
  const taker = takers.get(indices) ?? takerOf(indices, entries.length);
  takers.set(indices, taker);
  return taker(entries);
}

function takerOf(indices: ArrayLike<number>, oldLength: number): Taker {
  // For each old row, a list of its new places: the first, and after each place the next.
  const firsts = new Int32Array(oldLength).fill(-1);
  const nexts = new Int32Array(indices.length);
  let isAscending = true;
  for (let place = indices.length - 1; place >= 0; place--) {
    nexts[place] = firsts[indices[place]];
    firsts[indices[place]] = place;
    if (indices[place] > indices[place + 1]) isAscending = false;
  }
  const make = sparseColumns(indices.length);
  const valueByPlace = new Float64Array(indices.length);
  return (entries) => {
    const places: number[] = [];
    for (let k = 0; k < entries.rows.length; k++) {
      for (let place = firsts[entries.rows[k]]; place >= 0; place = nexts[place]) {
        places.push(place);
        valueByPlace[place] = entries.values[k];
      }
    }
    const rows = Int32Array.from(places);
    if (!isAscending) rows.sort();
    return make({ rows, values: Float64Array.from(rows, (place) => valueByPlace[place]) });
  };
}
