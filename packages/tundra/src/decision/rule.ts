import type { Curve } from "./calibration.ts";
import type { Decision } from "./decision.ts";
import type { Band } from "./interval.ts";

/** A decision, with what was learned to carry it out. */
export interface DecisionRule extends Decision {
  /** The calibration of a plain predict function. An expression holds its own. */
  readonly curves?: readonly Curve[];
  readonly band?: Band;
}

/** The part of a rule that users see. */
export function decisionOf(rule: DecisionRule = { isProbability: true }): Decision {
  const { curves: _curves, band: _band, ...decision } = rule;
  return decision;
}
