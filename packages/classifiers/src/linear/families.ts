import {
  abs,
  add,
  divide,
  type Expr,
  exp,
  greatest,
  log1p,
  multiply,
  negate,
  subtract,
} from "@munge/plan";
import { sigmoid } from "../probabilities.ts";

type N = Expr<"number">;

/** A loss, as Newton's method needs it. */
export interface Family {
  /** The best constant fit, from the mean of the target. */
  start(mean: number): number;
  /** For each row: its loss, the loss's second derivative if not 1, and the step that it asks for. */
  at(fit: N, y: N): { loss: N; curvature?: N; residual: N };
}

export const GAUSSIAN: Family = {
  start: (mean) => mean,
  at(fit, y) {
    const residual = subtract(y, fit);
    return { loss: divide(multiply(residual, residual), 2), residual };
  },
};

/** Keeps the residual finite for a row that is fitted with certainty. The gradient is unchanged. */
export const LEAST_CURVATURE = 1e-14;

export const BINOMIAL: Family = {
  start: (mean) => Math.log(mean / (1 - mean)),
  at(fit, y) {
    // In terms of the chance of the wrong class, which keeps its digits as it nears 0.
    const sign = subtract(multiply(y, 2), 1);
    const against = negate(multiply(sign, fit));
    const wrong = sigmoid(against);
    const curvature = greatest(multiply(wrong, subtract(1, wrong)), LEAST_CURVATURE);
    return {
      loss: add(greatest(against, 0), log1p(exp(negate(abs(against))))),
      curvature,
      residual: divide(multiply(sign, wrong), curvature),
    };
  },
};
