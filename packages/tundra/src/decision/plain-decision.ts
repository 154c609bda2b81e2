import { Role } from "@munge/base/internal";
import type { Expr } from "@munge/plan";
import { columnNode } from "@munge/plan/internal";
import type { Classes, Probabilities } from "../scoring/classes.ts";
import { type Prediction, type PredictionType, Scorer } from "../scoring/scorer.ts";
import { calibrated } from "./calibration.ts";
import type { DecisionRule } from "./rule.ts";

/**
 * Carries out a rule on what a plain predict function gave: numbers, or with `classes`, probabilities.
 * Those are taken as the columns of an expression, so the arithmetic is that of any other model.
 */
export function decideOnResults(
  results: ArrayLike<Prediction>,
  rule: DecisionRule,
  classes: Classes | undefined,
  type: PredictionType | undefined,
): Float64Array | Prediction[] {
  const names = classes?.labels.map(String) ?? ["score"];
  const rows = Array.from(results, (result) =>
    classes
      ? ((result as Probabilities | null) ?? Object.fromEntries(names.map((name) => [name, null])))
      : { score: result },
  );
  const output = names.map((name) => ({ name, type: "number" as const }));
  const given = output.map((field) => columnNode(field) as Expr<"number">);
  const scores = classes && rule.curves ? calibrated(given, rule.curves, classes) : given;
  const plan = { steps: [], output, roles: Role.DEFAULTS, absent: "error" as const };
  return new Scorer(plan, { classes, scores }, type, rule).batch(rows);
}
