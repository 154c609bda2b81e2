// The entries of sparse features among some rows, by feature. A forest's node reads those of the few features
// that it tries. As nodes get smaller they get indices of their own, in which most features do not appear.
import type { Bins } from "./bins.ts";
import { entriesByRow, int32Array, type RowEntries } from "./sparse-bins.ts";

export interface SparseIndex {
  /** How many rows it covers. */
  readonly rowCount: number;
  /** Ascending, so that the order of the rows does not change which are drawn. */
  readonly features: Int32Array;
  /** The entries of the nth of `features` are from `starts[n]` up to `starts[n + 1]`. */
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  readonly bins: Uint8Array;
}

/** All entries of the sparse features, both by feature and by row. */
export interface SparseTable {
  readonly whole: SparseIndex;
  readonly byRow: RowEntries;
}

/** The code of an entry has its bin in the lowest byte, and its feature above. */
const BIN_BITS = 8;
const BIN_MASK = 255;

/**
 * Gathers the entries in memory that threads share, where there is any, so that no worker needs a copy. It
 * gives the features again, with the sparse ones as views of that memory.
 */
export function shareSparse(
  given: readonly Bins[],
  rowCount: number,
): { features: readonly Bins[]; sparse?: SparseTable } {
  const listed = Int32Array.from(given.keys()).filter((j) => given[j].rows);
  if (listed.length === 0) return { features: given };
  const Memory = globalThis.SharedArrayBuffer ?? ArrayBuffer;
  const byRow = entriesByRow(given, rowCount, (j) => j << BIN_BITS, Memory);
  const starts = int32Array(listed.length + 1, Memory);
  const rows = int32Array(byRow.codes.length, Memory);
  const bins = new Uint8Array(new Memory(rows.length));
  let n = 0;
  const features = given.map((feature) => {
    if (!feature.rows) return feature;
    const start = starts[n];
    const end = start + feature.rows.length;
    n++;
    starts[n] = end;
    rows.set(feature.rows, start);
    bins.set(feature.bins, start);
    return { ...feature, rows: rows.subarray(start, end), bins: bins.subarray(start, end) };
  });
  return { features, sparse: { whole: { rowCount, features: listed, starts, rows, bins }, byRow } };
}

/** Gives the function that indexes some rows, in a time that goes with their entries. */
export function sparseIndexer({ whole, byRow }: SparseTable): (rows: Int32Array) => SparseIndex {
  const featureCount = whole.features[whole.features.length - 1] + 1;
  /** For each feature, first the count of its entries and then the place of the next. All 0 between calls. */
  const places = new Int32Array(featureCount);
  /** A bit for each feature that has an entry, which lists them in order with no sort. */
  const present = new Int32Array(Math.ceil(featureCount / 32));
  const found = new Int32Array(featureCount);
  const { starts: rowStarts, codes } = byRow;

  function countEntries(rows: Int32Array): void {
    for (let i = 0; i < rows.length; i++) {
      const end = rowStarts[rows[i] + 1];
      for (let at = rowStarts[rows[i]]; at < end; at++) {
        const feature = codes[at] >> BIN_BITS;
        places[feature]++;
        present[feature >> 5] |= 1 << feature;
      }
    }
  }

  function listFeatures(): Int32Array {
    let count = 0;
    for (let word = 0; word < present.length; word++) {
      for (let rest = present[word]; rest !== 0; rest &= rest - 1) {
        found[count] = 32 * word + lowestSetBit(rest);
        count++;
      }
    }
    present.fill(0);
    return found.slice(0, count);
  }

  function writeEntries(rows: Int32Array, index: SparseIndex): void {
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const end = rowStarts[row + 1];
      for (let at = rowStarts[row]; at < end; at++) {
        const feature = codes[at] >> BIN_BITS;
        index.rows[places[feature]] = row;
        index.bins[places[feature]] = codes[at] & BIN_MASK;
        places[feature]++;
      }
    }
  }

  return (rows) => {
    countEntries(rows);
    const features = listFeatures();
    const starts = new Int32Array(features.length + 1);
    for (let n = 0; n < features.length; n++) {
      starts[n + 1] = starts[n] + places[features[n]];
      places[features[n]] = starts[n];
    }
    const entryCount = starts[features.length];
    const index = {
      rowCount: rows.length,
      features,
      starts,
      rows: new Int32Array(entryCount),
      bins: new Uint8Array(entryCount),
    };
    writeEntries(rows, index);
    for (let n = 0; n < features.length; n++) places[features[n]] = 0;
    return index;
  };
}

export function lowestSetBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}
