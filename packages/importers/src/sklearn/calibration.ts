// What `CalibratedClassifierCV` makes of one fold's model.
import { add, bin, clamp, log, lookup, multiply, negate, subtract } from "@munge/plan";
import * as v from "valibot";
import { type Estimate, fromLogOdds, type Numeric, sigmoid } from "../estimate.ts";
import { insist } from "../refusals.ts";
import { fromEachClass } from "./links.ts";
import { NUMBERS, oneEach } from "./shapes.ts";

export const CALIBRATOR = v.variant("method", [
  v.object({ method: v.literal("sigmoid"), slope: v.number(), intercept: v.number() }),
  v.object({ method: v.literal("isotonic"), x: v.pipe(NUMBERS, v.minLength(1)), y: NUMBERS }),
  v.object({ method: v.literal("temperature"), slope: v.number() }),
]);

type Calibrator = v.InferOutput<typeof CALIBRATOR>;

/** The calibrated probability of each class. */
export function calibrate(
  { scores, margins }: Estimate,
  usesMargins: boolean,
  calibrators: readonly Calibrator[],
): Numeric[] {
  const responses = usesMargins ? margins : scores.length === 2 ? scores.slice(1) : scores;
  insist(responses !== undefined && scores.length > 1, "it has no classifier to calibrate");
  const [first] = calibrators;
  if (first?.method === "temperature") {
    const ofMargins = responses.length === 1 ? [negate(responses[0]), responses[0]] : responses;
    const logits = usesMargins ? ofMargins : scores.map((score) => log(add(score, 1e-12)));
    return fromLogOdds(logits.map((logit) => multiply(first.slope, logit)));
  }
  const each = oneEach(calibrators, responses).map((calibrator, k) => {
    insist(calibrator.method !== "temperature", "it mixes methods");
    if (calibrator.method === "isotonic") return interpolate(responses[k], calibrator);
    return sigmoid(negate(add(multiply(calibrator.slope, responses[k]), calibrator.intercept)));
  });
  return fromEachClass(each);
}

/** The line through some points, which is level beyond the first and the last. */
function interpolate(value: Numeric, { x, y }: { x: number[]; y: number[] }): Numeric {
  oneEach(y, x);
  const within = clamp(value, x[0], x[x.length - 1]);
  const segment = bin(within, x.slice(1));
  const ofSegment = (list: number[]) => lookup(segment, list.entries());
  const slopes = x.map((_, i) => (i + 1 < x.length ? (y[i + 1] - y[i]) / (x[i + 1] - x[i]) : 0));
  return add(multiply(ofSegment(slopes), subtract(within, ofSegment(x))), ofSegment(y));
}
