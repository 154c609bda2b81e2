export type Matrix = readonly (readonly number[])[];

export function dot(a: ArrayLike<number>, b: ArrayLike<number>, length = a.length): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[i] * b[i];
  return sum;
}

/** A factorisation of as much of a covariance matrix as is not collinear. */
export interface Factors {
  /** The columns that were used. Each of the others is a combination of these, within rounding. */
  readonly kept: readonly number[];
  /** Solves over the kept columns, and gives 0 for the rest. */
  solve(rightSide: ArrayLike<number>): number[];
}

/**
 * Cholesky's method with pivoting, over the columns in `candidates`. It works on correlations, so
 * the units of a column do not decide whether it is kept.
 */
export function factorize(matrix: Matrix, candidates: readonly number[]): Factors {
  const tolerance = (candidates.length + 10) * 1e-14;
  const scales = matrix.map((row, j) => Math.sqrt(row[j]));
  const waiting = candidates
    .filter((column) => scales[column] > 0)
    .map((column) => ({ column, unexplained: 1, row: new Float64Array(candidates.length) }));
  const done: typeof waiting = [];
  while (waiting.length > 0) {
    const best = waiting.reduce((b, w, i) => (w.unexplained > waiting[b].unexplained ? i : b), 0);
    if (!(waiting[best].unexplained > tolerance)) break;
    const [pivot] = waiting.splice(best, 1);
    const k = done.push(pivot) - 1;
    pivot.row[k] = Math.sqrt(pivot.unexplained);
    for (const other of waiting) {
      const correlation =
        matrix[other.column][pivot.column] / scales[other.column] / scales[pivot.column];
      other.row[k] = (correlation - dot(other.row, pivot.row, k)) / pivot.row[k];
      other.unexplained -= other.row[k] ** 2;
    }
  }
  return {
    kept: done.map(({ column }) => column),
    solve(rightSide) {
      const x = new Float64Array(done.length);
      done.forEach(({ column, row }, k) => {
        x[k] = (rightSide[column] / scales[column] - dot(row, x, k)) / row[k];
      });
      const solution = matrix.map(() => 0);
      for (let k = done.length - 1; k >= 0; k--) {
        const { column, row } = done[k];
        const value = x[k] / row[k];
        for (let i = 0; i < k; i++) x[i] -= row[i] * value;
        solution[column] = value / scales[column];
      }
      return solution;
    },
  };
}

/**
 * Of all coefficients that give the same fit, those that are smallest once each column is
 * standardised. They do not depend on the order of the columns, and they give a row with no
 * indicator set, an unseen level, a score between those of the levels.
 */
export function smallestEquivalent(
  coefficients: readonly number[],
  matrix: Matrix,
  candidates: readonly number[],
  { kept, solve }: Factors,
): number[] {
  const used = new Set(kept);
  const scales = coefficients.map((_, j) => Math.sqrt(Math.max(0, matrix[j][j])));
  // Each of these changes the standardised coefficients and leaves the fit alone.
  const idle = candidates
    .filter((column) => !used.has(column))
    .map((column) => {
      const combination = solve(matrix[column]);
      return scales.map(
        (scale, j) => ((+(j === column) - combination[j]) * scale) / scales[column],
      );
    });
  const standard = coefficients.map((coefficient, j) => coefficient * scales[j]);
  const gram = idle.map((a) => idle.map((b) => dot(a, b)));
  const amounts = factorize(gram, [...idle.keys()]).solve(idle.map((a) => dot(a, standard)));
  return coefficients.map((coefficient, j) => {
    const change = idle.reduce((sum, direction, k) => sum + amounts[k] * direction[j], 0);
    return change === 0 ? coefficient : coefficient - change / scales[j];
  });
}
