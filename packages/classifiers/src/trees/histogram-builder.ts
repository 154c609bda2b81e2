// The loop in which boosting spends most of its time.
import { WasmLoop, wasm } from "@munge/accelerator/internal";
import type { Bins } from "./bins.ts";
import { type Layout, type Slab, slabsOf, WIDTH } from "./slabs.ts";
import { entriesByRow, type RowEntries } from "./sparse-bins.ts";

/** Fewer rows would not repay the compiling. */
const FEWEST_WASM_ROWS = 1024;

export interface HistogramBuilder {
  /** For each row, its Hessian and its negative gradient. */
  readonly statistics: Float64Array;
  /** Sets the histograms to those of these rows. */
  fill(histogram: Float64Array, rows: Int32Array): void;
}

export function histogramBuilder(
  features: readonly Bins[],
  layout: Layout,
  rowCount: number,
): HistogramBuilder {
  const { starts, sparseStart, length } = layout;
  const dense = slabBuilder(slabsOf(features, layout, rowCount), rowCount, sparseStart);
  if (sparseStart === length) return dense;
  // Slabs would pad every row to the length of the longest text.
  const entries = entriesByRow(features, rowCount, (j) => starts[j] / 2);
  const { statistics } = dense;
  return {
    statistics,
    fill(histogram, rows) {
      dense.fill(histogram.subarray(0, sparseStart), rows);
      histogram.fill(0, sparseStart);
      addEntries(histogram, rows, statistics, entries);
    },
  };
}

function addEntries(
  histogram: Float64Array,
  rows: Int32Array,
  statistics: Float64Array,
  { starts, codes }: RowEntries,
): void {
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const hessian = statistics[2 * row];
    const gradient = statistics[2 * row + 1];
    const end = starts[row + 1];
    for (let k = starts[row]; k < end; k++) {
      const place = 2 * codes[k];
      histogram[place] += hessian;
      histogram[place + 1] += gradient;
    }
  }
}

/** `length` is the size of the array that holds the histograms of the slabs. */
function slabBuilder(slabs: readonly Slab[], rows: number, length: number): HistogramBuilder {
  if (rows < FEWEST_WASM_ROWS || slabs.length === 0) return plainBuilder(slabs, rows);
  return wasmBuilder(slabs, rows, length) ?? plainBuilder(slabs, rows);
}

function plainBuilder(slabs: readonly Slab[], count: number): HistogramBuilder {
  const statistics = new Float64Array(2 * count);
  return {
    statistics,
    fill(histogram, rows) {
      histogram.fill(0);
      for (const slab of slabs) addSlab(histogram, rows, statistics, slab);
    },
  };
}

function addSlab(
  histogram: Float64Array,
  rows: Int32Array,
  statistics: Float64Array,
  slab: Slab,
): void {
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const hessian = statistics[2 * row];
    const gradient = statistics[2 * row + 1];
    for (let k = WIDTH * row; k < WIDTH * (row + 1); k++) {
      const place = slab[k];
      histogram[place] += hessian;
      histogram[place + 1] += gradient;
    }
  }
}

/** `plainBuilder` in WebAssembly, which adds a row's two statistics in one instruction. */
function wasmBuilder(
  slabs: readonly Slab[],
  count: number,
  length: number,
): HistogramBuilder | undefined {
  const { add, addPairs, doWhile, int, less, shiftLeft } = wasm;
  const loop = new WasmLoop(2);
  const [slabStart, rowCount] = loop.parameters;
  const histogram = loop.array(Float64Array, length);
  const rows = loop.array(Int32Array, count);
  const statistics = loop.array(Float64Array, 2 * count);
  const entries = loop.array<Slab>(
    slabs[0] instanceof Uint16Array ? Uint16Array : Uint32Array,
    slabs.length * WIDTH * count,
  );
  const [i, row, first, place] = Array.from({ length: 4 }, () => loop.variable());
  const pair = loop.variable("pair");

  const oneRow = [
    row.set(rows.at(i)),
    pair.set(statistics.pairAt(shiftLeft(row, int(1)))),
    first.set(add(slabStart, shiftLeft(row, int(Math.log2(WIDTH))))),
    ...Array.from({ length: WIDTH }, (_, k) => [
      place.set(entries.at(first, k)),
      histogram.putPair(place, addPairs(histogram.pairAt(place), pair)),
    ]).flat(),
    i.set(add(i, int(1))),
  ];
  const compiled = loop.compile([doWhile(oneRow, less(i, rowCount))]);
  if (!compiled) return undefined;
  const { memory, run } = compiled;
  const starts = slabs.map((slab, k) => k * slab.length);
  for (const [k, slab] of slabs.entries()) entries.within(memory).set(slab, starts[k]);
  const sums = histogram.within(memory);
  const rowsInMemory = rows.within(memory);
  return {
    statistics: statistics.within(memory),
    fill(result, nodeRows) {
      sums.fill(0);
      rowsInMemory.set(nodeRows);
      // The loop's body runs at least once, so it must have a row.
      if (nodeRows.length > 0) {
        for (const start of starts) run(start, nodeRows.length);
      }
      result.set(sums);
    },
  };
}
