// Lanczos's method finds the largest eigenvalues from a few hundred products of the matrix with a
// vector, where a whole decomposition takes time in the cube of its size.

import { diagonalise } from "./tridiagonal.ts";

/** An eigenpair is found once its residual is below this share of the largest eigenvalue. */
const TOLERANCE = 1e-15;

export interface Eigenpair {
  readonly value: number;
  readonly vector: Float64Array;
}

/** A matrix, as the function that multiplies a vector by it. */
type Product = (vector: Float64Array) => Float64Array;

/** The `count` largest eigenpairs of a positive semi-definite matrix. */
export function leadingByLanczos(
  matrix: readonly (readonly number[])[],
  count: number,
): Eigenpair[] {
  const triangle = matrix.map((row, i) => Float64Array.from(row.slice(0, i + 1)));
  return leadingOfProduct((vector) => product(triangle, vector), matrix.length, count);
}

/**
 * The same for a matrix that is known only by its products. One run sees a repeated eigenvalue only
 * once, so runs go on, away from what has been found, until one finds nothing large enough.
 */
export function leadingOfProduct(times: Product, size: number, count: number): Eigenpair[] {
  const random = uniformNumbers();
  const found: Eigenpair[] = [];
  while (found.length < size) {
    const start = Float64Array.from({ length: size }, random);
    const more = run(times, start, found, Math.max(1, count - found.length));
    const isDone =
      found.length >= count &&
      more[0].value <= found[count - 1].value + 100 * TOLERANCE * found[0].value;
    if (isDone) break;
    found.push(...more);
    found.sort((a, b) => b.value - a.value);
  }
  return found.slice(0, count);
}

/** Up to `wanted` of the largest eigenpairs whose vectors are at right angles to those `found`. */
function run(
  times: Product,
  start: Float64Array,
  found: readonly Eigenpair[],
  wanted: number,
): Eigenpair[] {
  const spanned = found.map(({ vector }) => vector);
  const diagonal: number[] = [];
  const beside: number[] = [];
  let largest = found[0]?.value ?? 0;
  let nextCheck = wanted;
  let next = start;
  orthonormalise(next, spanned);
  for (;;) {
    const latest = next;
    spanned.push(latest);
    next = times(latest);
    const entry = dot(next, latest);
    diagonal.push(entry);
    largest = Math.max(largest, Math.abs(entry));
    const length = orthonormalise(next, spanned);
    const slack = TOLERANCE * largest;
    if (spanned.length === start.length || !(length > slack)) break;
    if (diagonal.length >= nextCheck) {
      if (length * largestLastEntry(diagonal, beside, wanted) <= slack) break;
      nextCheck = Math.ceil(1.15 * diagonal.length) + 4;
    }
    beside.push(length);
  }
  const vectors = spanned.slice(found.length);
  const values = diagonalise(diagonal, beside, vectors);
  return largestFirst(values, wanted).map((k) => ({ value: values[k], vector: vectors[k] }));
}

/** An estimate's residual is in proportion to the last entry of its eigenvector of the tridiagonal matrix. */
function largestLastEntry(diagonal: number[], beside: number[], wanted: number): number {
  const entries = diagonal.map((_, i) => Float64Array.of(i === diagonal.length - 1 ? 1 : 0));
  const values = diagonalise(diagonal, beside, entries);
  return Math.max(...largestFirst(values, wanted).map((k) => Math.abs(entries[k][0])));
}

function largestFirst(values: Float64Array, count: number): number[] {
  return [...values.keys()].sort((a, b) => values[b] - values[a]).slice(0, count);
}

/** Takes out of `vector` its parts along `others`, and gives the length that was left before scaling it to 1. */
function orthonormalise(vector: Float64Array, others: readonly Float64Array[]): number {
  // The second pass removes what rounding left of the first.
  for (let pass = 0; pass < 2; pass++) {
    for (let k = others.length - 1; k >= 0; k--) {
      addMultiple(vector, others[k], -dot(vector, others[k]));
    }
  }
  const length = Math.sqrt(dot(vector, vector));
  for (let i = 0; i < vector.length; i++) vector[i] /= length;
  return length;
}

/** The symmetric matrix that has this lower triangle, times a vector. */
function product(triangle: readonly Float64Array[], vector: Float64Array): Float64Array {
  const result = new Float64Array(vector.length);
  for (let i = 0; i < triangle.length; i++) {
    const row = triangle[i];
    const own = vector[i];
    let sum = row[i] * own;
    for (let j = 0; j < i; j++) {
      sum += row[j] * vector[j];
      result[j] += row[j] * own;
    }
    result[i] = sum;
  }
  return result;
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function addMultiple(to: Float64Array, vector: Float64Array, factor: number): void {
  for (let i = 0; i < to.length; i++) to[i] += factor * vector[i];
}

/** The same numbers between −0.5 and 0.5 each time, from Park and Miller's generator. */
function uniformNumbers(): () => number {
  let state = 20_250_101;
  return () => {
    state = (state * 16_807) % 2_147_483_647;
    return state / 2_147_483_647 - 0.5;
  };
}
