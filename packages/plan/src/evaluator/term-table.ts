import { Column } from "@munge/base/internal";
import { TermVector, type Vocabulary } from "../text/term-vector.ts";

/** Texts are kept in pages of about this many terms, so that no array is grown or copied. */
const PAGE_TERMS = 1 << 20;

/** The terms of one text, as `TermVector` gives them. */
interface Terms {
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** The terms of each row of a column. Each distinct text is read once. */
export class TermTable {
  private readonly codes: Int32Array;
  private readonly byCode: (Terms | undefined)[];
  private columns: Column[] | undefined;

  constructor(
    private readonly vocabulary: Vocabulary,
    { codes, dictionary }: Column<"string">,
  ) {
    this.codes = codes;
    this.byCode = new Array(dictionary.length);
    const vector = vectorOf(vocabulary);
    let page: Terms = { indices: new Int32Array(0), values: new Float64Array(0) };
    let used = 0;
    for (const code of codes) {
      if (code < 0 || this.byCode[code]) continue;
      const { found, values } = vector.read(dictionary[code]);
      if (used + found.length > page.indices.length) {
        const size = Math.max(found.length, Math.min(PAGE_TERMS, 2 * page.indices.length));
        page = { indices: new Int32Array(size), values: new Float64Array(size) };
        used = 0;
      }
      const start = used;
      for (const index of found) {
        page.indices[used] = index;
        page.values[used] = values[index];
        used++;
      }
      this.byCode[code] = {
        indices: page.indices.subarray(start, used),
        values: page.values.subarray(start, used),
      };
    }
  }

  /** The column of one term. */
  column(index: number): Column {
    this.columns ??= this.transposed();
    return this.columns[index];
  }

  /** For each row, what `TermVector.sum` gives. */
  sums(weights: readonly number[]): Column {
    const byCode = this.byCode.map((terms) => (terms ? dot(terms, weights) : 0));
    return { type: "number", values: Float64Array.from(this.codes, (code) => byCode[code] ?? 0) };
  }

  private transposed(): Column[] {
    const { codes, byCode } = this;
    const count = this.vocabulary.terms.length;
    const starts = new Int32Array(count + 1);
    for (const code of codes) {
      const indices = byCode[code]?.indices;
      if (indices) for (let k = 0; k < indices.length; k++) starts[indices[k] + 1]++;
    }
    for (let index = 0; index < count; index++) starts[index + 1] += starts[index];
    const rows = new Int32Array(starts[count]);
    const values = new Float64Array(starts[count]);
    const ends = starts.slice();
    for (let row = 0; row < codes.length; row++) {
      const terms = byCode[codes[row]];
      if (!terms) continue;
      for (let k = 0; k < terms.indices.length; k++) {
        const at = ends[terms.indices[k]]++;
        rows[at] = row;
        values[at] = terms.values[k];
      }
    }
    const make = Column.sparse(codes.length);
    return Array.from({ length: count }, (_, index) =>
      make({
        rows: rows.subarray(starts[index], ends[index]),
        values: values.subarray(starts[index], ends[index]),
      }),
    );
  }
}

function dot({ indices, values }: Terms, weights: readonly number[]): number {
  let sum = 0;
  for (let k = 0; k < indices.length; k++) sum += values[k] * weights[indices[k]];
  return sum;
}

const vectors = new WeakMap<Vocabulary, TermVector>();

/** Indexing a vocabulary costs more than reading a small batch. */
function vectorOf(vocabulary: Vocabulary): TermVector {
  const vector = vectors.get(vocabulary) ?? new TermVector(vocabulary);
  vectors.set(vocabulary, vector);
  return vector;
}
