import type { Column } from "@munge/base/internal";
import type { Expr } from "@munge/plan";
import { columnNode, MemoryTable, type Node } from "@munge/plan/internal";
import type { Classes } from "../scoring/classes.ts";
import type { ModelExpression } from "../scoring/scorer.ts";
import { applyCurve, type Curve, curvedClasses } from "./calibration.ts";
import type { HeldOut } from "./cross-fit.ts";
import type { DecisionArgs } from "./decision.ts";
import { fitBand } from "./interval.ts";
import { fitIsotonic } from "./isotonic.ts";
import type { DecisionRule } from "./rule.ts";
import { fitSigmoid } from "./sigmoid.ts";
import { chooseThreshold } from "./threshold.ts";

const FITS = { sigmoid: fitSigmoid, isotonic: fitIsotonic };

/** What the arguments ask to be fitted, from held-out rows. */
export function learnRule(
  { threshold, calibrate, interval }: DecisionArgs,
  { targets, weights, scores }: HeldOut,
  classes: Classes | undefined,
  expression: ModelExpression | undefined,
): Partial<DecisionRule> {
  if (!classes) {
    const rows = { actual: Float64Array.from(targets, Number), scores: scores[0], weights };
    return { interval, band: fitBand(rows, interval as number, expression?.scores[0]) };
  }
  const againstRest = curvedClasses(classes).map((k) => ({
    scores: scores[k],
    isPositive: targets.map((label) => label === classes.labels[k]),
    weights,
  }));
  const curves = calibrate && againstRest.map<Curve>(FITS[calibrate]);
  const calibration = curves && { calibration: calibrate, curves };
  if (threshold === undefined || typeof threshold === "number") return { ...calibration };
  const [positive] = againstRest;
  const final = curves ? { ...positive, scores: along(curves[0], positive.scores) } : positive;
  return { threshold: chooseThreshold(final, threshold), ...calibration };
}

/** The curve at each of these scores, just as scoring computes it. */
function along(curve: Curve, values: Float64Array): Float64Array {
  const score = columnNode({ name: "score", type: "number" }) as Expr<"number">;
  const columns = new Map<string, Column>([["score", { type: "number", values }]]);
  const table = new MemoryTable({ rows: values.length, columns });
  return (table.evaluate([applyCurve(score, curve) as Node])[0] as Column<"number">).values;
}
