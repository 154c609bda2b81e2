import { leadingOfProduct } from "../columns/lanczos.ts";
import { withLargestPositive } from "../columns/orientation.ts";

/** The values of a row that are not 0, and their columns. */
export interface SparseRow {
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** An axis with less than this share of the first one's sum of squares is rounding error. */
const NOISE = 1e-10;

/** Up to `count` of the leading right singular vectors of a matrix that is not centred. */
export function leadingAxes(rows: readonly SparseRow[], width: number, count: number): number[][] {
  function timesGram(vector: Float64Array): Float64Array {
    const result = new Float64Array(width);
    for (const { indices, values } of rows) {
      let sum = 0;
      for (let k = 0; k < indices.length; k++) sum += values[k] * vector[indices[k]];
      for (let k = 0; k < indices.length; k++) result[indices[k]] += values[k] * sum;
    }
    return result;
  }
  const pairs = leadingOfProduct(timesGram, width, Math.min(count, rows.length, width));
  return pairs
    .filter(({ value }) => value > NOISE * pairs[0].value)
    .map(({ vector }) => withLargestPositive([...vector]));
}
