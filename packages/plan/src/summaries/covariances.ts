import type { Covariances } from "./summary.ts";

/** Rows to a block: few enough that a block of every column stays in the processor's cache. */
const BLOCK = 256;

/** Weighted means and covariances. A row whose weight is NaN is left out; no other has a NaN. */
export function covariancesOf(
  columns: readonly Float64Array[],
  weights: Float64Array,
): Covariances {
  const rows = Int32Array.from(weights.keys()).filter((row) => !Number.isNaN(weights[row]));
  const weight = rows.reduce((sum, row) => sum + weights[row], 0);
  const guesses = columns.map((values) => weightedTotal(values, weights, rows) / weight);

  // One more column, of ones, gives the correction to each mean. Tiles need an even number.
  const ones = columns.length;
  const width = ones + 1 + ((ones + 1) % 2);
  const block = new Float64Array(width * BLOCK);
  const products = new Float64Array(width * width);
  const roots = block.subarray(ones * BLOCK);
  for (let start = 0; start < rows.length; start += BLOCK) {
    const some = rows.subarray(start, start + BLOCK);
    for (let i = 0; i < some.length; i++) roots[i] = Math.sqrt(weights[some[i]]);
    columns.forEach((values, j) => {
      const guess = guesses[j];
      for (let i = 0; i < some.length; i++) {
        block[j * BLOCK + i] = (values[some[i]] - guess) * roots[i];
      }
    });
    addProducts(block, some.length, width, products);
  }

  const average = (a: number, b: number) =>
    products[Math.max(a, b) * width + Math.min(a, b)] / weight;
  return {
    count: rows.length,
    weight,
    means: guesses.map((guess, j) => guess + average(ones, j)),
    matrix: columns.map((_, a) =>
      columns.map((_, b) => average(a, b) - average(ones, a) * average(ones, b)),
    ),
  };
}

function weightedTotal(values: Float64Array, weights: Float64Array, rows: Int32Array): number {
  let total = 0;
  for (let i = 0; i < rows.length; i++) total += weights[rows[i]] * values[rows[i]];
  return total;
}

/** Adds to the lower triangle, in tiles of two by two: four products for four reads. */
function addProducts(block: Float64Array, rows: number, width: number, sums: Float64Array): void {
  for (let a = 0; a < width; a += 2) {
    for (let b = 0; b <= a; b += 2) {
      let upperLeft = 0;
      let upperRight = 0;
      let lowerLeft = 0;
      let lowerRight = 0;
      for (let i = a * BLOCK, k = b * BLOCK, end = i + rows; i < end; i++, k++) {
        const upper = block[i];
        const lower = block[i + BLOCK];
        const left = block[k];
        const right = block[k + BLOCK];
        upperLeft += upper * left;
        upperRight += upper * right;
        lowerLeft += lower * left;
        lowerRight += lower * right;
      }
      sums[a * width + b] += upperLeft;
      sums[a * width + b + 1] += upperRight;
      sums[(a + 1) * width + b] += lowerLeft;
      sums[(a + 1) * width + b + 1] += lowerRight;
    }
  }
}
