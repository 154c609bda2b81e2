/** Of entries that nearly tie for the largest, the first counts, so that rounding does not decide the sign. */
export function withLargestPositive(vector: readonly number[]): number[] {
  const largest = Math.max(...vector.map(Math.abs));
  const leading = vector.find((entry) => Math.abs(entry) > largest * (1 - 1e-9)) ?? 1;
  return vector.map((entry) => Math.sign(leading) * entry);
}
