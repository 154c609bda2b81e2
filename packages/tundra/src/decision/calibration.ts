import { divide, type Expr, subtract, weightedSum } from "@munge/plan";
import type { Classes } from "../scoring/classes.ts";
import { applyIsotonic, type IsotonicCurve } from "./isotonic.ts";
import { applySigmoid, type SigmoidCurve } from "./sigmoid.ts";

type N = Expr<"number">;

/** Takes the score of one class to its probability. */
export type Curve = SigmoidCurve | IsotonicCurve;

export function applyCurve(score: N, curve: Curve): N {
  return "slope" in curve ? applySigmoid(score, curve) : applyIsotonic(score, curve);
}

/** The classes that have a curve each: the positive of two, or all of more. */
export function curvedClasses({ labels, positive }: Classes): number[] {
  return labels.length === 2 ? [positive] : [...labels.keys()];
}

/** The probability of each class, from the score of each. They add up to 1. */
export function calibrated(scores: readonly N[], curves: readonly Curve[], classes: Classes): N[] {
  const parts = curvedClasses(classes).map((k, i) => applyCurve(scores[k], curves[i]));
  if (parts.length === 1) {
    return scores.map((_, k) => (k === classes.positive ? parts[0] : subtract(1, parts[0])));
  }
  const total = weightedSum(
    parts,
    parts.map(() => 1),
  );
  return parts.map((part) => divide(part, total));
}
