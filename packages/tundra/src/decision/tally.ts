/** Held-out rows, for one class against the rest. */
export interface Scored {
  readonly scores: Float64Array;
  readonly isPositive: readonly boolean[];
  readonly weights: Float64Array;
}

/** The rows that share a score: its range, and the weight of each side. */
export interface Tie {
  low: number;
  high: number;
  positive: number;
  negative: number;
}

/** Scores that differ by less than this share are one score, since an engine may round them otherwise. */
const ROUNDING = 1e-12;

/** The distinct scores, ascending. */
export function tiesOf({ scores, isPositive, weights }: Scored): Tie[] {
  const ties: Tie[] = [];
  for (const row of Uint32Array.from(scores.keys()).sort((a, b) => scores[a] - scores[b])) {
    const score = scores[row];
    const isNew = ties.length === 0 || score - ties[ties.length - 1].high > ROUNDING * score;
    if (isNew) ties.push({ low: score, high: score, positive: 0, negative: 0 });
    const tie = ties[ties.length - 1];
    tie.high = score;
    tie[isPositive[row] ? "positive" : "negative"] += weights[row];
  }
  return ties;
}

/**
 * The ties with Platt's targets: each side gives a little of its weight to the other, so that no curve
 * that is fitted to them reaches 0 or 1.
 */
export function softTiesOf(scored: Scored): Tie[] {
  const positives = scored.isPositive.filter(Boolean).length;
  const negatives = scored.isPositive.length - positives;
  return tiesOf(scored).map((tie) => {
    const moved = tie.negative / (negatives + 2) - tie.positive / (positives + 2);
    return { ...tie, positive: tie.positive + moved, negative: tie.negative - moved };
  });
}
