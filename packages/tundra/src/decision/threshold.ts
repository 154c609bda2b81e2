import { MungeError } from "@munge/plan";
import type { Costs } from "./decision.ts";
import { type Scored, tiesOf } from "./tally.ts";

/**
 * The best threshold for these rows: halfway between two distinct scores, or where it is best to flag none
 * or all, between the scores and 1 or 0. Of equals, the highest.
 */
export function chooseThreshold(scored: Scored, goal: "f1" | Costs): number {
  const ties = tiesOf(scored);
  if (ties.length < 2) {
    const problem = `"threshold" cannot be chosen, since every held-out row has the same score. Give a number, or a model that tells the classes apart.`;
    throw new MungeError("NOTHING_TO_LEARN", problem, { option: "threshold" });
  }
  const positives = ties.reduce((sum, tie) => sum + tie.positive, 0);
  let truePositives = 0;
  let falsePositives = 0;
  let best = { merit: Number.NEGATIVE_INFINITY, threshold: Number.NaN };
  // The ties from `i` on are flagged.
  for (let i = ties.length; i >= 0; i--) {
    truePositives += ties[i]?.positive ?? 0;
    falsePositives += ties[i]?.negative ?? 0;
    const [below, above] = [ties[i - 1]?.high ?? 0, ties[i]?.low ?? 1];
    // No threshold leaves out a score of 1.
    if (i === ties.length && below >= above) continue;
    const merit =
      goal === "f1"
        ? (2 * truePositives) / (truePositives + falsePositives + positives)
        : -goal.falsePositive * falsePositives - goal.falseNegative * (positives - truePositives);
    if (merit > best.merit) best = { merit, threshold: (below + above) / 2 };
  }
  return best.threshold;
}
