import { MungeError } from "@munge/plan";
import type { Costs } from "./decision.ts";
import { type Scored, tiesOf } from "./tally.ts";

/** The best threshold for these rows, halfway between two distinct scores. Of equals, the highest. */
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
  for (let i = ties.length - 1; i > 0; i--) {
    truePositives += ties[i].positive;
    falsePositives += ties[i].negative;
    const merit =
      goal === "f1"
        ? (2 * truePositives) / (truePositives + falsePositives + positives)
        : -goal.falsePositive * falsePositives - goal.falseNegative * (positives - truePositives);
    if (merit > best.merit) best = { merit, threshold: (ties[i - 1].high + ties[i].low) / 2 };
  }
  return best.threshold;
}
