import type { Coded } from "../raw.ts";
import type { Records } from "./records.ts";

/** Codes a column's text. Cells are matched by their bytes, so each distinct one is decoded once. */
export class TextCoder {
  readonly coded: Coded & { readonly dictionary: string[] };
  private readonly known = new Map<string, number>();
  /** For each hash: the start of the latest cell that had it, its length plus 1, and its code. */
  private readonly recent: Int32Array;

  constructor(
    private readonly records: Records,
    private readonly offset: number,
    rows: number,
  ) {
    this.coded = { codes: new Int32Array(rows), dictionary: [] };
    this.recent = new Int32Array(4 << Math.min(16, Math.ceil(Math.log2(rows + 2))));
  }

  /** `cells` has the cell of each row from `firstRow`, which is `offset` before this column's. */
  read(cells: Int32Array, firstRow: number): void {
    const { recent, offset } = this;
    const { bytes, bounds } = this.records;
    const { codes } = this.coded;
    for (let row = 0; row < cells.length; row++) {
      const cell = cells[row] + offset;
      const quoted = bounds[2 * cell] >> 31;
      const start = bounds[2 * cell] ^ quoted;
      const length = bounds[2 * cell + 1] - start;
      let hash = length;
      for (let i = 0; i < length; i++) hash = Math.imul(hash ^ bytes[start + i], 0x01000193);
      const slot = ((hash ^ (hash >>> 16)) << 2) & (recent.length - 1);
      const otherStart = recent[slot] ^ quoted;
      let same = otherStart >= 0 && recent[slot + 1] === length + 1;
      for (let i = 0; same && i < length; i++) same = bytes[start + i] === bytes[otherStart + i];
      if (!same) {
        recent[slot] = bounds[2 * cell];
        recent[slot + 1] = length + 1;
        recent[slot + 2] = this.codeOf(this.records.textOf(cell));
      }
      codes[firstRow + row] = recent[slot + 2];
    }
  }

  private codeOf(text: string): number {
    const { known } = this;
    if (!known.has(text)) known.set(text, text === "" ? -1 : this.coded.dictionary.push(text) - 1);
    return known.get(text) as number;
  }
}
