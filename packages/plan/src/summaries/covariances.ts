import type { Covariances } from "./summary.ts";

/** Rows to a block: few enough that a block of every column stays in the processor's cache. */
const BLOCK = 256;
/** A column with a smaller share of values that are not 0 is multiplied only where they are. */
const SPARSE = 0.3;

/** Weighted means and covariances. A row whose weight is NaN is left out; no other has a NaN. */
export function covariancesOf(
  columns: readonly Float64Array[],
  weights: Float64Array,
): Covariances {
  const rows = rowsWithWeight(weights);
  const { total: weight } = survey(new Float64Array(weights.length).fill(1), weights, rows);
  const surveys = columns.map((values) => survey(values, weights, rows));
  // Such a column's mean is small beside its spread, so it keeps its digits without being centred.
  const isSparse = surveys.map(
    ({ nonzero, nonzeroWeight }) =>
      nonzero < SPARSE * rows.length && nonzeroWeight < 2 * SPARSE * weight,
  );
  const guesses = surveys.map(({ total }, j) => (isSparse[j] ? 0 : total / weight));

  // First a column of ones, which gives the correction to each mean; then the dense columns, to an
  // even number for the tiles; then the sparse ones.
  const denseCount = 1 + isSparse.filter((sparse) => !sparse).length;
  const dense = denseCount + (denseCount % 2);
  const next = [1, dense];
  const places = isSparse.map((sparse) => next[+sparse]++);
  const width = next[1];
  const block = new Float64Array(width * BLOCK);
  const products = new Float64Array(width * width);
  const nonzero = new Int32Array(BLOCK);
  for (let start = 0; start < rows.length; start += BLOCK) {
    const some = rows.subarray(start, start + BLOCK);
    for (let i = 0; i < some.length; i++) block[i] = Math.sqrt(weights[some[i]]);
    for (let j = 0; j < columns.length; j++)
      load(block, places[j] * BLOCK, columns[j], some, guesses[j]);
    addProducts(block, some.length, dense, width, products);
    for (let a = dense; a < width; a++)
      addSparseProducts(block, some.length, a, nonzero, products, a * width);
  }

  const average = (a: number, b: number) =>
    products[Math.max(a, b) * width + Math.min(a, b)] / weight;
  return {
    count: rows.length,
    weight,
    means: places.map((a, j) => guesses[j] + average(0, a)),
    matrix: places.map((a) => places.map((b) => average(a, b) - average(0, a) * average(0, b))),
  };
}

function rowsWithWeight(weights: Float64Array): Int32Array {
  const rows = new Int32Array(weights.length);
  let count = 0;
  for (let i = 0; i < weights.length; i++) if (!Number.isNaN(weights[i])) rows[count++] = i;
  return rows.subarray(0, count);
}

function survey(values: Float64Array, weights: Float64Array, rows: Int32Array) {
  let total = 0;
  let nonzero = 0;
  let nonzeroWeight = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const counts = +(values[row] !== 0);
    total += weights[row] * values[row];
    nonzero += counts;
    nonzeroWeight += weights[row] * counts;
  }
  return { total, nonzero, nonzeroWeight };
}

function load(
  block: Float64Array,
  at: number,
  values: Float64Array,
  rows: Int32Array,
  guess: number,
): void {
  for (let i = 0; i < rows.length; i++) block[at + i] = (values[rows[i]] - guess) * block[i];
}

/** Adds to the lower triangle, in tiles of two by two: four products for four reads. */
function addProducts(
  block: Float64Array,
  rows: number,
  dense: number,
  width: number,
  sums: Float64Array,
): void {
  for (let a = 0; a < dense; a += 2) {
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

/** Adds the line of the triangle for column `a`, which begins at `line` in `sums`. */
function addSparseProducts(
  block: Float64Array,
  rows: number,
  a: number,
  nonzero: Int32Array,
  sums: Float64Array,
  line: number,
): void {
  const own = a * BLOCK;
  let count = 0;
  for (let i = 0; i < rows; i++) {
    nonzero[count] = i;
    count += +(block[own + i] !== 0);
  }
  // Two at a time. The second may be the column itself again, or the one before the first.
  for (let b = a; b >= 0; b -= 2) {
    const first = b * BLOCK;
    const second = Math.max(0, b - 1) * BLOCK;
    let withFirst = 0;
    let withSecond = 0;
    for (let k = 0; k < count; k++) {
      const i = nonzero[k];
      const value = block[own + i];
      withFirst += value * block[first + i];
      withSecond += value * block[second + i];
    }
    sums[line + b] += withFirst;
    if (b > 0) sums[line + b - 1] += withSecond;
  }
}
