import { add, clamp, divide, equal, exp, ifElse, multiply, subtract } from "@munge/plan";
import * as v from "valibot";
import { type Estimate, fromLogOdds, type Numeric, sigmoid, sumOf } from "../estimate.ts";

/** One probability of two classes, or one of each class against the rest, as those of all classes. */
export function fromEachClass(shares: readonly Numeric[]): Numeric[] {
  if (shares.length === 1) return [subtract(1, shares[0]), shares[0]];
  const total = sumOf(shares);
  return shares.map((share) => ifElse(equal(total, 0), 1 / shares.length, divide(share, total)));
}

type Link = (margins: readonly Numeric[]) => Estimate;

/** From what a model adds up to what it predicts. */
export const LINKS = {
  identity: ([value]) => ({ scores: [value] }),
  exp: ([value]) => ({ scores: [exp(value)] }),
  shares: (shares) => ({ scores: shares.length === 1 ? fromEachClass(shares) : shares }),
  logOdds: (margins) => ({ margins, scores: fromLogOdds(margins) }),
  doubledLogOdds: (margins) => ({
    margins,
    scores: fromLogOdds(margins.map((margin) => multiply(2, margin))),
  }),
  againstRest: (margins) => ({
    margins,
    scores: margins.length === 1 ? fromLogOdds(margins) : fromEachClass(margins.map(sigmoid)),
  }),
  huber: (margins) => ({
    margins,
    scores: fromEachClass(margins.map((margin) => divide(add(clamp(margin, -1, 1), 1), 2))),
  }),
  margins: (margins) => ({ margins, scores: fromLogOdds(margins), isUncalibrated: true }),
} satisfies Record<string, Link>;

export const LINK = v.picklist(Object.keys(LINKS) as (keyof typeof LINKS)[]);
