import * as v from "valibot";
import { type Curve, curvedClasses } from "../decision/calibration.ts";
import type { Band } from "../decision/interval.ts";
import type { IsotonicCurve } from "../decision/isotonic.ts";
import type { DecisionRule } from "../decision/rule.ts";
import type { SigmoidCurve } from "../decision/sigmoid.ts";
import type { Classes } from "../scoring/classes.ts";
import {
  asIs,
  boolean,
  type Codec,
  codec,
  finite,
  finiteList,
  list,
  optional,
  record,
} from "./codec.ts";
import { FINITE } from "./numbers.ts";
import { badFile } from "./refusals.ts";

const share = asIs(v.pipe(FINITE, v.minValue(0), v.maxValue(1)));
const notNegative = asIs(v.pipe(FINITE, v.minValue(0)));

const SIGMOID = record<SigmoidCurve>({ slope: notNegative, intercept: finite, offset: share });
const ISOTONIC = record<IsotonicCurve>({ scores: finiteList, values: list(share) });

const CURVE: Codec<Curve> = codec(
  v.union([SIGMOID.shape, ISOTONIC.shape]),
  (curve, writer) =>
    "slope" in curve ? SIGMOID.write(curve, writer) : ISOTONIC.write(curve, writer),
  (saved) => saved as Curve,
);

/** How a model gets from a score to a decision, unless that is the usual way. */
export const DECISION: Codec<DecisionRule | undefined> = optional(
  record<DecisionRule>({
    threshold: optional(share),
    calibration: optional(asIs(v.picklist(["sigmoid", "isotonic"]))),
    interval: optional(share),
    isProbability: boolean,
    curves: optional(list(CURVE)),
    band: optional(
      record<Band>({
        scale: asIs(v.picklist(["linear", "log", "log1p"])),
        radius: notNegative,
        least: optional(finite),
      }),
    ),
  }),
);

/** Refuses a decision that was not made for a classifier with these classes. */
export function checkDecision(rule: DecisionRule, classes: Classes | undefined, isPlain: boolean) {
  const { threshold, calibration, interval, curves = [], band } = rule;
  const curveCount = classes && calibration && isPlain ? curvedClasses(classes).length : 0;
  const fits =
    (threshold === undefined || classes?.labels.length === 2) &&
    (classes ? !band : !calibration) &&
    (interval === undefined) === (band === undefined) &&
    curves.length === curveCount &&
    curves.every((curve) => "slope" in curve || isOrderly(curve));
  if (!fits) throw badFile("its decision does not fit its classifier.");
}

function isOrderly({ scores, values }: IsotonicCurve): boolean {
  const ascend = scores.every((score, i) => i === 0 || score > scores[i - 1]);
  return ascend && scores.length > 0 && scores.length === values.length;
}
