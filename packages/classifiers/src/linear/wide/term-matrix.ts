import { weightedMean } from "../../statistics.ts";
import type { Feature } from "../../training-set.ts";
import type { Point } from "../point.ts";

/**
 * The terms of the training rows, by row, without the zeros. Term 0 is the intercept's 1. Then a number
 * has one term, and text has one for each level.
 */
export interface TermMatrix {
  /** Row `i` has the entries from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Int32Array;
  readonly terms: Int32Array;
  readonly values: Float64Array;
  /** What was taken from each term's values, so that one far from 0 keeps its digits. */
  readonly shifts: Float64Array;
  /** The weighted mean of each term's values as they are stored, but 0 for the intercept. */
  readonly means: Float64Array;
}

export function termCountOf({ levels }: Pick<Feature, "levels">): number {
  return levels?.length ?? 1;
}

/** The index of each feature's first term, where the intercept is not counted. */
export function firstTermsOf(features: readonly Pick<Feature, "levels">[]): number[] {
  const firsts = [0];
  for (const [j, feature] of features.entries()) firsts.push(firsts[j] + termCountOf(feature));
  return firsts;
}

/** The rows are filled in blocks of this many, so that the writes stay in the cache. */
const BLOCK = 256;

/** A constant feature gets no entries, so its coefficient stays at 0. */
export function termMatrixOf(
  features: readonly Pick<Feature, "values" | "levels" | "entries">[],
  weights: Float64Array,
): TermMatrix {
  const rows = weights.length;
  const shifts = new Float64Array(features.reduce((sum, x) => sum + termCountOf(x), 1));
  const sources: Source[] = [{ first: 0, shift: 0, values: weights.map(() => 1), isText: false }];
  const sparse = new Map<number, NonNullable<Feature["entries"]>>();
  let first = 1;
  for (const feature of features) {
    if (feature.entries) {
      sparse.set(first, feature.entries);
    } else if (!isConstant(feature.values)) {
      const { values, levels } = feature;
      shifts[first] = levels || values.includes(0) ? 0 : weightedMean(values, weights);
      sources.push({ first, shift: shifts[first], values, isText: levels !== undefined });
    }
    first += termCountOf(feature);
  }

  const starts = new Int32Array(rows + 1);
  for (const source of sources) countEntries(source, starts);
  for (const entries of sparse.values()) for (const row of entries.rows) starts[row + 1]++;
  for (let i = 0; i < rows; i++) starts[i + 1] += starts[i];
  const terms = new Int32Array(starts[rows]);
  const values = new Float64Array(starts[rows]);
  const matrix = { starts, terms, values, shifts, means: new Float64Array(shifts.length) };
  const ends = starts.slice();
  for (let row = 0; row < rows; row += BLOCK) {
    const last = Math.min(rows, row + BLOCK);
    for (const source of sources) writeEntries(source, row, last, matrix, ends);
  }
  for (const [term, entries] of sparse) {
    for (let k = 0; k < entries.rows.length; k++) {
      const at = ends[entries.rows[k]]++;
      terms[at] = term;
      values[at] = entries.values[k];
    }
  }
  for (let i = 0; i < rows; i++) {
    for (let at = starts[i] + 1; at < starts[i + 1]; at++) {
      matrix.means[terms[at]] += (weights[i] / rows) * values[at];
    }
  }
  return matrix;
}

/** A feature that varies, and the index of its first term. */
interface Source {
  readonly first: number;
  readonly shift: number;
  readonly values: Float64Array;
  readonly isText: boolean;
}

/** Whether the values differ by no more than rounding. */
function isConstant(values: Float64Array): boolean {
  const rounding = 4 * Number.EPSILON * Math.abs(values[0]);
  return values.every((value) => Math.abs(value - values[0]) <= rounding);
}

function countEntries({ values, shift, isText }: Source, starts: Int32Array): void {
  for (let i = 0; i < values.length; i++) {
    if (isText || values[i] !== shift) starts[i + 1]++;
  }
}

/** `ends` has the place of each row's next entry. */
function writeEntries(
  { first, shift, values, isText }: Source,
  from: number,
  to: number,
  matrix: TermMatrix,
  ends: Int32Array,
): void {
  for (let i = from; i < to; i++) {
    if (!isText && values[i] === shift) continue;
    matrix.terms[ends[i]] = isText ? first + values[i] : first;
    matrix.values[ends[i]] = isText ? 1 : values[i] - shift;
    ends[i]++;
  }
}

/** Each row's fit. */
export function fitsOf(matrix: TermMatrix, { intercept, coefficients }: Point): Float64Array {
  const atShifts = coefficients.reduce((sum, c, j) => sum + c * matrix.shifts[j + 1], intercept);
  const parameters = Float64Array.from([atShifts, ...coefficients]);
  const fits = new Float64Array(matrix.starts.length - 1);
  for (const row of fits.keys()) multiplyRow(matrix, row, parameters, fits.subarray(row, row + 1));
  return fits;
}

/** Sets `fits[k]` to a row's fit under `parameters`, which has each term's `fits.length` together. */
export function multiplyRow(
  { starts, terms, values }: TermMatrix,
  row: number,
  parameters: Float64Array,
  fits: Float64Array,
): void {
  const width = fits.length;
  const start = starts[row];
  const end = starts[row + 1];
  let k = 0;
  // Four fits share each read of an entry.
  for (; k + 4 <= width; k += 4) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let at = start; at < end; at++) {
      const value = values[at];
      const place = terms[at] * width + k;
      a += value * parameters[place];
      b += value * parameters[place + 1];
      c += value * parameters[place + 2];
      d += value * parameters[place + 3];
    }
    fits[k] = a;
    fits[k + 1] = b;
    fits[k + 2] = c;
    fits[k + 3] = d;
  }
  for (; k < width; k++) {
    let sum = 0;
    for (let at = start; at < end; at++) sum += values[at] * parameters[terms[at] * width + k];
    fits[k] = sum;
  }
}

/** Adds each of a row's values, times each of `factors`, to `sums`, which is laid out as the parameters are. */
export function addRow(
  { starts, terms, values }: TermMatrix,
  row: number,
  factors: Float64Array,
  sums: Float64Array,
): void {
  const width = factors.length;
  const start = starts[row];
  const end = starts[row + 1];
  let k = 0;
  for (; k + 4 <= width; k += 4) {
    const a = factors[k];
    const b = factors[k + 1];
    const c = factors[k + 2];
    const d = factors[k + 3];
    for (let at = start; at < end; at++) {
      const value = values[at];
      const place = terms[at] * width + k;
      sums[place] += value * a;
      sums[place + 1] += value * b;
      sums[place + 2] += value * c;
      sums[place + 3] += value * d;
    }
  }
  for (; k < width; k++) {
    const factor = factors[k];
    for (let at = start; at < end; at++) sums[terms[at] * width + k] += values[at] * factor;
  }
}
