import { add, bin, type Expr, lookup, multiply, subtract } from "@munge/plan";
import { type Scored, softTiesOf, type Tie } from "./tally.ts";

/** Straight lines through some points, and flat beyond them. `scores` ascend. */
export interface IsotonicCurve {
  readonly scores: readonly number[];
  readonly values: readonly number[];
}

const rateOf = ({ positive, negative }: Tie) => positive / (positive + negative);

/** Pools adjacent violators: neighbours merge until the rate of positives rises with the score. */
export function fitIsotonic(scored: Scored): IsotonicCurve {
  const blocks: Tie[] = [];
  for (const block of softTiesOf(scored)) {
    // Without the allowance, rounding would leave many blocks of one rate.
    while (blocks.length > 0 && rateOf(blocks[blocks.length - 1]) >= rateOf(block) - 1e-12) {
      const earlier = blocks.pop() as Tie;
      block.low = earlier.low;
      block.positive += earlier.positive;
      block.negative += earlier.negative;
    }
    blocks.push(block);
  }
  const endsOf = ({ low, high }: Tie) => (low < high ? [low, high] : [low]);
  return {
    scores: blocks.flatMap(endsOf),
    values: blocks.flatMap((block) => endsOf(block).map(() => rateOf(block))),
  };
}

export function applyIsotonic(score: Expr<"number">, { scores, values }: IsotonicCurve) {
  const slopes = scores.map((start, i) =>
    i + 1 < scores.length ? (values[i + 1] - values[i]) / (scores[i + 1] - start) : 0,
  );
  // Bin 0 is below the first point, and each other bin starts at a point.
  const segment = bin(score, scores);
  const ofSegment = (list: readonly number[], below: number) =>
    lookup(
      segment,
      list.map((value, i) => [i + 1, value] as const),
      below,
    );
  const rise = multiply(ofSegment(slopes, 0), subtract(score, ofSegment(scores, 0)));
  return add(ofSegment(values, values[0]), rise);
}
