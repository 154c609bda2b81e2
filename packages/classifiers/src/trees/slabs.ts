import type { Bins } from "./bins.ts";

/** How many entries each row has in one slab. */
export const WIDTH = 4;

/** For each row, `WIDTH` places in the histograms that the row adds to. */
export type Slab = Uint16Array | Uint32Array;

/** Where the features' histograms lie, in one array with a weight and a sum for each bin. */
export interface Layout {
  readonly starts: readonly number[];
  /** For each feature, the bin that has over half of the rows, or −1. Slabs leave it out. For a sparse feature it is 0. */
  readonly majorityBins: readonly number[];
  /** Where the sparse features begin. They come last, and are in no slab. */
  readonly sparseStart: number;
  readonly length: number;
}

export function layoutOf(features: readonly Bins[]): Layout {
  // Padding adds to the first places, which nothing reads.
  let length = 2 * WIDTH;
  const starts = features.map(() => 0);
  function place(j: number): void {
    starts[j] = length;
    length += 2 * (features[j].size + 1);
  }
  for (const [j, { rows }] of features.entries()) if (!rows) place(j);
  const sparseStart = length;
  for (const [j, { rows }] of features.entries()) if (rows) place(j);
  const majorityBins = features.map(({ bins, rows }) => (rows ? 0 : majorityOf(bins)));
  return { starts, majorityBins, sparseStart, length };
}

/**
 * For each row, the places in the histograms that it adds to. A feature whose rows are mostly in one
 * bin lists only the others, so a set of indicators costs no more than one column. The lists are padded
 * to one length and cut into slabs: a pass over one has no branch, and writes to few histograms.
 */
export function slabsOf(features: readonly Bins[], layout: Layout, rows: number): Slab[] {
  const Entries = layout.sparseStart <= 2 ** 16 ? Uint16Array : Uint32Array;
  const slabs: Slab[] = [];
  const entryCounts = new Int32Array(rows);
  const dense = [...features.keys()].filter((j) => !features[j].rows);
  // Features that list every row come first, so that each keeps to one slab.
  const everyRow = dense.filter((j) => layout.majorityBins[j] < 0);
  const someRows = dense.filter((j) => layout.majorityBins[j] >= 0);
  for (const j of [...everyRow, ...someRows]) {
    const { bins } = features[j];
    const start = layout.starts[j];
    const majority = layout.majorityBins[j];
    for (let row = 0; row < rows; row++) {
      if (bins[row] === majority) continue;
      const entry = entryCounts[row];
      entryCounts[row]++;
      const slab = Math.floor(entry / WIDTH);
      if (slab === slabs.length) slabs.push(padded(new Entries(WIDTH * rows)));
      slabs[slab][WIDTH * row + (entry % WIDTH)] = start + 2 * bins[row];
    }
  }
  return slabs;
}

/** Points each entry at a place that nothing reads. The places of one row differ, so its additions overlap. */
function padded(slab: Slab): Slab {
  for (let i = 0; i < slab.length; i++) slab[i] = 2 * (i % WIDTH);
  return slab;
}

/** The bin that has over half of the rows, or −1. */
function majorityOf(bins: Uint8Array): number {
  const counts = new Int32Array(256);
  for (let row = 0; row < bins.length; row++) counts[bins[row]]++;
  return counts.findIndex((count) => 2 * count > bins.length);
}
