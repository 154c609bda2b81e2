import type { Bins } from "./binning.ts";

/** Entries of a row in one slab. */
export const WIDTH = 4;

export type Slab = Uint16Array | Uint32Array;

/** Where the features' histograms lie, in one array with a weight and a sum for each bin. */
export interface Layout {
  readonly starts: readonly number[];
  /** For each feature, the bin that rows do not list, or −1. */
  readonly unlisted: readonly number[];
  readonly length: number;
}

export function layoutOf(features: readonly Bins[]): Layout {
  // Padding adds to the first places, which nothing reads.
  let length = 2 * WIDTH;
  const starts = features.map(({ size }) => {
    const start = length;
    length += 2 * (size + 1);
    return start;
  });
  return { starts, unlisted: features.map(({ bins }) => majorityOf(bins)), length };
}

/**
 * For each row, the places in the histograms that it adds to. A feature whose rows are mostly in one
 * bin lists only the others, so a set of indicators costs no more than one column. The lists are padded
 * to one length and cut into slabs: a pass over one has no branch, and writes to few histograms.
 */
export function slabsOf(features: readonly Bins[], layout: Layout, rows: number): Slab[] {
  const used = new Int32Array(rows);
  const slabs: Slab[] = [];
  const Entries = layout.length <= 2 ** 16 ? Uint16Array : Uint32Array;
  const addSlab = () => slabs[slabs.push(padded(new Entries(WIDTH * rows))) - 1];
  // Those that list every row come first, so that each keeps to one slab.
  const isSparse = (j: number) => +(layout.unlisted[j] >= 0);
  for (const j of [...features.keys()].sort((a, b) => isSparse(a) - isSparse(b))) {
    const [{ bins }, start, unlisted] = [features[j], layout.starts[j], layout.unlisted[j]];
    for (let row = 0; row < rows; row++) {
      if (bins[row] === unlisted) continue;
      const place = used[row]++;
      const slab = slabs[(place / WIDTH) | 0] ?? addSlab();
      slab[WIDTH * row + (place % WIDTH)] = start + 2 * bins[row];
    }
  }
  return slabs;
}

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
