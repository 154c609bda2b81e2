export function weightedMean(values: ArrayLike<number>, weights: Float64Array): number {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.reduce((sum, weight, i) => sum + (weight / total) * values[i], 0);
}

/** 1 for each row that has this class or level, and 0 for the others. */
export function indicatorOf(indices: Float64Array, index: number): Float64Array {
  return indices.map((own) => (own === index ? 1 : 0));
}

/** A power of two near the spread of the target. In such units no square overflows, and a gain has a scale. */
export function unitOf(y: Float64Array, center: number): number {
  const halfRange = y.reduce((most, value) => Math.max(most, Math.abs(value / 2 - center / 2)), 0);
  return halfRange > 0 ? 2 ** Math.floor(Math.log2(halfRange)) : 1;
}

/** Scores or weights that differ by less than this share are equal, so that rounding decides nothing. */
export const TIE = 1e-9;
