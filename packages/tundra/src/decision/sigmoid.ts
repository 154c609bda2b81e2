import { add, divide, type Expr, exp, log, negate, subtract, weightedSum } from "@munge/plan";
import { type Scored, softTiesOf, type Tie } from "./tally.ts";

/** A line in the log odds of the score, `log((score + offset) / (1 − score + offset))`. */
export interface SigmoidCurve {
  /** Above 0, so the order of rows is kept. */
  readonly slope: number;
  readonly intercept: number;
  /** Keeps the log odds of 0 and 1 finite. */
  readonly offset: number;
}

type Line = Omit<SigmoidCurve, "offset">;

/** The first is as good as none. The others are tried where scores reach 0 or 1, as a forest's do. */
const OFFSETS = [1e-12, 1e-3, 1e-2, 1e-1];
/** The slope where the held-out scores tell nothing, or point the wrong way. */
const LEAST_SLOPE = 1e-3;
const MOST_ITERATIONS = 100;

/** Platt's method. */
export function fitSigmoid(scored: Scored): SigmoidCurve {
  const ties = softTiesOf(scored);
  const reachesEnd = ties[0].low < OFFSETS[0] || ties[ties.length - 1].high > 1 - OFFSETS[0];
  const fits = OFFSETS.slice(0, reachesEnd ? undefined : 1).map((offset) => {
    const logOdds = ties.map(({ low }) => Math.log((low + offset) / (1 - low + offset)));
    const free = fitLine(logOdds, ties);
    const line = free.slope >= LEAST_SLOPE ? free : fitLine(logOdds, ties, LEAST_SLOPE);
    return { curve: { ...line, offset }, loss: logLoss(line, logOdds, ties) };
  });
  return fits.reduce((best, fit) => (fit.loss < best.loss ? fit : best)).curve;
}

export function applySigmoid(score: Expr<"number">, { slope, intercept, offset }: SigmoidCurve) {
  const logOdds = log(divide(add(score, offset), add(subtract(1, score), offset)));
  return divide(1, add(1, exp(negate(weightedSum([logOdds], [slope], intercept)))));
}

/** Logistic regression on `x`, by Newton's method. A step that does not lower the loss is halved. */
function fitLine(x: readonly number[], ties: readonly Tie[], fixedSlope?: number): Line {
  let line = { slope: fixedSlope ?? 0, intercept: 0 };
  let loss = logLoss(line, x, ties);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const step = newtonStep(line, x, ties, fixedSlope === undefined);
    const [start, startLoss] = [line, loss];
    for (let size = 1; size > 1e-6 && line === start; size /= 2) {
      const next = {
        slope: start.slope + size * step.slope,
        intercept: start.intercept + size * step.intercept,
      };
      const nextLoss = logLoss(next, x, ties);
      if (nextLoss < loss) [line, loss] = [next, nextLoss];
    }
    if (startLoss - loss <= 1e-13 * loss) break;
  }
  return line;
}

function newtonStep(
  line: Line,
  x: readonly number[],
  ties: readonly Tie[],
  hasSlope: boolean,
): Line {
  const residuals: number[] = [];
  const hessians: number[] = [];
  for (const [i, { positive, negative }] of ties.entries()) {
    const p = 1 / (1 + Math.exp(-line.intercept - line.slope * x[i]));
    residuals.push(positive - (positive + negative) * p);
    hessians.push((positive + negative) * p * (1 - p));
  }
  const sum = (term: (i: number) => number) => x.reduce((total, _, i) => total + term(i), 0);
  const hessian = sum((i) => hessians[i]);
  // About this centre, the two parameters are independent.
  const centre = sum((i) => hessians[i] * x[i]) / hessian;
  const spread = sum((i) => hessians[i] * (x[i] - centre) ** 2);
  const slope = hasSlope && x.length > 1 ? sum((i) => residuals[i] * (x[i] - centre)) / spread : 0;
  return { slope, intercept: sum((i) => residuals[i]) / hessian - slope * centre };
}

function logLoss({ slope, intercept }: Line, x: readonly number[], ties: readonly Tie[]): number {
  return ties.reduce((loss, { positive, negative }, i) => {
    const fit = intercept + slope * x[i];
    const softplus = Math.max(fit, 0) + Math.log1p(Math.exp(-Math.abs(fit)));
    return loss + (positive + negative) * softplus - positive * fit;
  }, 0);
}
