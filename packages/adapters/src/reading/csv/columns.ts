import type { Coded } from "../raw.ts";
import { readNumbers } from "./numbers.ts";
import type { Records } from "./records.ts";
import { TextCoder } from "./texts.ts";

/** Text up to this size stays in the processor's cache from one column's pass to the next. */
const CACHED_BYTES = 4 * 2 ** 20;
const BLOCK_BYTES = 2 ** 16;

/** The columns of some records, as plain numbers or as text. `cells` has the first cell of each row. */
export class Columns {
  private readonly values = new Map<number, Float64Array | undefined>();
  private readonly texts = new Map<number, TextCoder>();

  constructor(
    private readonly records: Records,
    private readonly cells: Int32Array,
    width: number,
    private readonly point: number,
  ) {
    if (records.bytes.length > CACHED_BYTES) this.readTogether(width);
  }

  /** Undefined, unless all of the column's cells are plain decimals. */
  numbers(column: number): Float64Array | undefined {
    if (this.values.has(column)) return this.values.get(column);
    const values = new Float64Array(this.cells.length);
    return readNumbers(this.records, this.cells, column, this.point, values) ? values : undefined;
  }

  text(column: number): Coded {
    const ready = this.texts.get(column);
    if (ready) return ready.coded;
    const coder = new TextCoder(this.records, column, this.cells.length);
    coder.read(this.cells, 0);
    return coder.coded;
  }

  /** Reads every column a block of rows at a time, each as what its first block shows it to be. */
  private readTogether(width: number): void {
    const { records, cells, point } = this;
    const step = Math.max(32, Math.ceil((cells.length * BLOCK_BYTES) / records.bytes.length));
    for (let row = 0; row < cells.length; row += step) {
      const block = cells.subarray(row, row + step);
      for (let column = 0; column < width; column++) {
        if (row === 0) this.values.set(column, new Float64Array(cells.length));
        const values = this.values.get(column);
        if (values && !readNumbers(records, block, column, point, values.subarray(row))) {
          this.values.set(column, undefined);
          if (row === 0) this.texts.set(column, new TextCoder(records, column, cells.length));
        }
        this.texts.get(column)?.read(block, row);
      }
    }
  }
}
