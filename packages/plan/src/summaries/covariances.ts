import type { Covariances } from "./summary.ts";

/** Rows to a block: few enough that a block of every column stays in the processor's cache. */
const BLOCK = 256;
/** A column with a smaller share of values that are not 0 is visited only where they are. */
const SPARSE = 0.3;

/** A column, and if few of its values are other than 0, their rows. An iterative fit finds those once. */
export interface Term {
  readonly values: Float64Array;
  readonly nonzero: Int32Array | undefined;
}

export function toTerm(values: Float64Array): Term {
  const rows = new Int32Array(Math.ceil(SPARSE * values.length));
  let count = 0;
  for (let i = 0; i < values.length && count < rows.length; i++) {
    rows[count] = i;
    count += +(values[i] !== 0);
  }
  return { values, nonzero: count < rows.length ? rows.slice(0, count) : undefined };
}

/** Weighted means and covariances. A row whose weight is NaN is left out; no other has a NaN. */
export function covariancesOf(terms: readonly Term[], weights: Float64Array): Covariances {
  const weight = sumOf(weights);
  if (Number.isNaN(weight)) {
    const complete = (values: Float64Array) => values.filter((_, i) => !Number.isNaN(weights[i]));
    return covariancesOf(
      terms.map(({ values }) => toTerm(complete(values))),
      complete(weights),
    );
  }
  // Such a column's mean is small beside its spread, so it keeps its digits without being centred.
  const isSparse = terms.map(
    ({ nonzero }) => nonzero !== undefined && sumAt(weights, nonzero) < 2 * SPARSE * weight,
  );
  const guesses = terms.map(({ values }, j) => (isSparse[j] ? 0 : dot(values, weights) / weight));

  // First a column of ones, which gives the correction to each mean; then the dense columns, to an
  // even number for the tiles; then the sparse ones.
  const denseCount = 1 + isSparse.filter((sparse) => !sparse).length;
  const dense = denseCount + (denseCount % 2);
  const next = [1, dense];
  const places = isSparse.map((sparse) => next[+sparse]++);
  const width = next[1];
  const block = new Float64Array(width * BLOCK);
  const products = new Float64Array(width * width);
  const passed = new Int32Array(terms.length);
  const here = new Int32Array(BLOCK);
  for (let start = 0; start < weights.length; start += BLOCK) {
    const rows = Math.min(BLOCK, weights.length - start);
    for (let i = 0; i < rows; i++) block[i] = Math.sqrt(weights[start + i]);
    for (let j = 0; j < terms.length; j++)
      if (!isSparse[j]) load(block, places[j] * BLOCK, terms[j].values, start, rows, guesses[j]);
    addProducts(block, rows, dense, width, products);
    block.fill(0, dense * BLOCK);
    for (let j = 0; j < terms.length; j++) {
      if (!isSparse[j]) continue;
      const count = loadSparse(block, places[j] * BLOCK, terms[j], passed[j], start, here);
      addSparseProducts(block, places[j], here, count, products, places[j] * width);
      passed[j] += count;
    }
  }

  const average = (a: number, b: number) =>
    products[Math.max(a, b) * width + Math.min(a, b)] / weight;
  return {
    count: weights.length,
    weight,
    means: places.map((a, j) => guesses[j] + average(0, a)),
    matrix: places.map((a) => places.map((b) => average(a, b) - average(0, a) * average(0, b))),
  };
}

function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

function sumAt(values: Float64Array, rows: Int32Array): number {
  let sum = 0;
  for (let i = 0; i < rows.length; i++) sum += values[rows[i]];
  return sum;
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function load(
  block: Float64Array,
  at: number,
  values: Float64Array,
  start: number,
  rows: number,
  guess: number,
): void {
  for (let i = 0; i < rows; i++) block[at + i] = (values[start + i] - guess) * block[i];
}

/** Loads the values that fall in this block, lists their places in `here`, and counts them. */
function loadSparse(
  block: Float64Array,
  at: number,
  term: Term,
  passed: number,
  start: number,
  here: Int32Array,
): number {
  const nonzero = term.nonzero as Int32Array;
  let k = passed;
  for (; k < nonzero.length && nonzero[k] < start + BLOCK; k++) {
    const i = nonzero[k] - start;
    here[k - passed] = i;
    block[at + i] = term.values[start + i] * block[i];
  }
  return k - passed;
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

/** Adds the line of the triangle for column `a`, which begins at `line` in `sums`, four entries at a time. */
function addSparseProducts(
  block: Float64Array,
  a: number,
  here: Int32Array,
  count: number,
  sums: Float64Array,
  line: number,
): void {
  const own = a * BLOCK;
  for (let b = 0; b <= a; b += 4) {
    // Past the diagonal the column itself stands in, and is not added.
    const first = b * BLOCK;
    const second = Math.min(b + 1, a) * BLOCK;
    const third = Math.min(b + 2, a) * BLOCK;
    const fourth = Math.min(b + 3, a) * BLOCK;
    let withFirst = 0;
    let withSecond = 0;
    let withThird = 0;
    let withFourth = 0;
    for (let k = 0; k < count; k++) {
      const i = here[k];
      const value = block[own + i];
      withFirst += value * block[first + i];
      withSecond += value * block[second + i];
      withThird += value * block[third + i];
      withFourth += value * block[fourth + i];
    }
    sums[line + b] += withFirst;
    if (b + 1 <= a) sums[line + b + 1] += withSecond;
    if (b + 2 <= a) sums[line + b + 2] += withThird;
    if (b + 3 <= a) sums[line + b + 3] += withFourth;
  }
}
