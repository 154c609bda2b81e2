import type { Bins } from "./binning.ts";

/** Entries of a row in one slab. */
const WIDTH = 4;

/**
 * For each row, the places in the histograms that it adds to. A feature whose rows are mostly in one
 * bin lists only the others, so a set of indicators costs no more than one column. The lists are padded
 * to one length and cut into slabs: a pass over one has no branch, and writes to few histograms.
 */
export class Slabs {
  /** Where each feature's histogram begins: a weight and a sum for each bin. */
  readonly starts: number[] = [];
  /** For each feature, the bin that is not listed, or −1. */
  readonly unlisted: readonly number[];
  /** Of all the histograms together. The padding adds to the first places, which nothing reads. */
  readonly length: number = 2 * WIDTH;
  private readonly slabs: (Uint16Array | Uint32Array)[];

  constructor(features: readonly Bins[], rows: number) {
    for (const { size } of features) {
      this.starts.push(this.length);
      this.length += 2 * (size + 1);
    }
    this.unlisted = features.map(({ bins }) => majorityOf(bins));
    const used = new Int32Array(rows);
    const slabs: typeof this.slabs = [];
    const Entries = this.length <= 2 ** 16 ? Uint16Array : Uint32Array;
    const addSlab = () => slabs[slabs.push(padded(new Entries(WIDTH * rows))) - 1];
    // Those that list every row come first, so that each keeps to one slab.
    const isSparse = (j: number) => +(this.unlisted[j] >= 0);
    for (const j of [...features.keys()].sort((a, b) => isSparse(a) - isSparse(b))) {
      const [{ bins }, start, unlisted] = [features[j], this.starts[j], this.unlisted[j]];
      for (let row = 0; row < rows; row++) {
        if (bins[row] === unlisted) continue;
        const place = used[row]++;
        (slabs[place >> 2] ?? addSlab())[WIDTH * row + (place & 3)] = start + 2 * bins[row];
      }
    }
    this.slabs = slabs;
  }

  /** Adds the statistics of these rows to the histograms. */
  accumulate(histogram: Float64Array, rows: Int32Array, statistics: Float64Array): void {
    for (const slab of this.slabs) addSlab(histogram, rows, statistics, slab);
  }
}

function padded<Slab extends Uint16Array | Uint32Array>(slab: Slab): Slab {
  for (let i = 0; i < slab.length; i++) slab[i] = 2 * (i & 3);
  return slab;
}

/** The bin that has over half of the rows, or −1. */
function majorityOf(bins: Uint8Array): number {
  const counts = new Int32Array(256);
  for (let row = 0; row < bins.length; row++) counts[bins[row]]++;
  return counts.findIndex((count) => 2 * count > bins.length);
}

// Two rows at a time, since the engine checks each array anew on every turn of a loop.
function addSlab(
  histogram: Float64Array,
  rows: Int32Array,
  statistics: Float64Array,
  slab: Uint16Array | Uint32Array,
): void {
  const last = rows.length - 1;
  for (let i = 0; i <= last; i += 2) {
    const row = rows[i];
    const next = rows[i < last ? i + 1 : i];
    const weight = statistics[2 * row];
    const sum = statistics[2 * row + 1];
    const nextWeight = i < last ? statistics[2 * next] : 0;
    const nextSum = i < last ? statistics[2 * next + 1] : 0;
    const a = slab[4 * row];
    const b = slab[4 * row + 1];
    const c = slab[4 * row + 2];
    const d = slab[4 * row + 3];
    const e = slab[4 * next];
    const f = slab[4 * next + 1];
    const g = slab[4 * next + 2];
    const h = slab[4 * next + 3];
    add(histogram, a, weight, sum);
    add(histogram, b, weight, sum);
    add(histogram, c, weight, sum);
    add(histogram, d, weight, sum);
    add(histogram, e, nextWeight, nextSum);
    add(histogram, f, nextWeight, nextSum);
    add(histogram, g, nextWeight, nextSum);
    add(histogram, h, nextWeight, nextSum);
  }
}

const add = (histogram: Float64Array, at: number, weight: number, sum: number): void => {
  histogram[at] += weight;
  histogram[at + 1] += sum;
};
