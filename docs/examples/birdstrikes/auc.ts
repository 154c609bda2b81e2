/** The chance that a positive row scores above a negative one. A tie counts as half. */
export function auc(scores: Float64Array, isPositive: readonly boolean[]): number {
  const positives = scores.filter((_, i) => isPositive[i]);
  const negatives = scores.filter((_, i) => !isPositive[i]);
  let wins = 0;
  for (const positive of positives) {
    for (const negative of negatives) wins += (Math.sign(positive - negative) + 1) / 2;
  }
  return wins / (positives.length * negatives.length);
}
