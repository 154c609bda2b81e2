/** Whether a spread is no more than rounding could give to numbers of this size. */
export function withinRounding(spread: number, size: number): boolean {
  return spread <= 4 * Number.EPSILON * Math.abs(size);
}
