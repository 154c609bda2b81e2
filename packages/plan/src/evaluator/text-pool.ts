import type { ValueType } from "@munge/base";
import type { Column, Scalar } from "@munge/base/internal";

interface ColumnWriter {
  readonly column: Column<"string">;
  write(buffer: Float64Array, start: number, count: number): void;
}

/**
 * Gives each string of one evaluation a number. The kernels then see only numbers, with NaN for
 * missing, and one kernel serves every type.
 */
export class TextPool {
  private readonly ids = new Map<string, number>();
  private readonly texts: string[] = [];

  /** The number that stands for a scalar: a number stands for itself. */
  encode(scalar: Scalar): number {
    if (typeof scalar !== "string") return scalar ?? Number.NaN;
    let id = this.ids.get(scalar);
    if (id === undefined) {
      id = this.texts.length;
      this.texts.push(scalar);
      this.ids.set(scalar, id);
    }
    return id;
  }

  /** The scalar of this type that a number stands for. */
  decode(number: number, type: ValueType): Scalar {
    return type === "string" ? (this.texts[number] ?? null) : number;
  }

  /** The string that an id stands for. The id must not be NaN. */
  text(id: number): string {
    return this.texts[id];
  }

  /** Returns a function that fills a buffer with the ids of `count` rows from `start`. */
  reader({ codes, dictionary }: Column<"string">) {
    // Shifted by one, so that the missing code, −1, needs no branch.
    const ids = Float64Array.from([null, ...dictionary], (text) => this.encode(text));
    return (buffer: Float64Array, start: number, count: number) =>
      readIds(buffer, codes.subarray(start, start + count), ids);
  }

  /** A new column, and a function that fills `count` of its rows from a buffer of ids. */
  writer(rows: number, levels: readonly string[] | undefined): ColumnWriter {
    const codes = new Int32Array(rows);
    const dictionary: string[] = [];
    const column: Column<"string"> = { type: "string", codes, dictionary, levels };
    // For each id, its code plus one; 0 where it has none yet.
    let known = new Int32Array(0);
    const write = (buffer: Float64Array, start: number, count: number): void => {
      if (known.length < this.texts.length) {
        const larger = new Int32Array(2 * this.texts.length);
        larger.set(known);
        known = larger;
      }
      const table = known;
      for (let i = 0; i < count; i++) {
        if (Number.isNaN(buffer[i])) {
          codes[start + i] = -1;
          continue;
        }
        const id = buffer[i] | 0;
        if (table[id] === 0) {
          dictionary.push(this.texts[id]);
          table[id] = dictionary.length;
        }
        codes[start + i] = table[id] - 1;
      }
    };
    return { column, write };
  }
}

function readIds(buffer: Float64Array, codes: Int32Array, ids: Float64Array): void {
  for (let i = 0; i < codes.length; i++) buffer[i] = ids[codes[i] + 1];
}
