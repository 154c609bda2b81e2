import type { Expr } from "@munge/plan";
import { Explain } from "@munge/plan/internal";
import type { ModelExpression } from "../scoring/scorer.ts";

export type Additive = NonNullable<ReturnType<typeof Explain.additiveOf>>;

/** What is explained: one margin for a regression or the positive of two classes, and else one for each. */
export function marginsOf({
  margins,
  scores,
  classes,
}: ModelExpression): readonly Expr<"number">[] {
  if (margins) return margins;
  return (scores.length === 2 && classes ? [scores[classes.positive]] : scores).map(
    Explain.beforeLink,
  );
}

/** Each margin as a sum of parts, or `undefined` if one is not such a sum. */
export function additiveMargins(expression: ModelExpression): Additive[] | undefined {
  const sums = marginsOf(expression).map(Explain.additiveOf);
  return sums.every((sum) => sum !== undefined) ? sums : undefined;
}
