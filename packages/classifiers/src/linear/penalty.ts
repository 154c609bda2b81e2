import { checkNumbers, NOT_NEGATIVE } from "../arguments.ts";
import type { TrainingSet } from "../training-set.ts";
import { factorize, type Matrix } from "./cholesky.ts";

/** What a penalised linear model takes. */
export interface PenaltyArgs {
  /**
   * The strength of the penalty `lambda × (alpha × Σ|β| + (1 − alpha) × Σβ² / 2)`, which is added to
   * the mean loss: half the squared error, or the log loss. Features are not standardised first. By
   * default it is 0, but after `tfidf`, whose terms could fit any target, it is 1 / rows, or with
   * weights 1 / their sum.
   */
  lambda?: number;
  /**
   * The mix of the penalty: 0 is ridge, 1 is lasso, and between them is the elastic net. Default:
   * 0.
   */
  alpha?: number;
}

export const PENALTY_DEFAULTS = { lambda: undefined as number | undefined, alpha: 0 };

export function checkPenalty(options: PenaltyArgs): void {
  checkNumbers(options, {
    lambda: NOT_NEGATIVE,
    alpha: [(alpha) => alpha >= 0 && alpha <= 1, "from 0 to 1"],
  });
}

/** The strengths of the lasso and the ridge. */
export interface Penalty {
  readonly l1: number;
  readonly l2: number;
}

export function penaltyOf({ lambda = 0, alpha = 0 }: PenaltyArgs): Penalty | undefined {
  return lambda === 0 ? undefined : { l1: lambda * alpha, l2: lambda * (1 - alpha) };
}

/** The options, with the default `lambda` for these rows. */
export function withLambda<O extends PenaltyArgs>(options: O, data: TrainingSet): O {
  const { features, rows, totalWeight = rows } = data;
  const hasTerms = features.some(({ entries }) => entries);
  return { ...options, lambda: options.lambda ?? (hasTerms ? 1 / totalWeight : 0) };
}

/** What the penalty adds to the loss. */
export function costOf(coefficients: readonly number[], penalty: Penalty | undefined): number {
  if (!penalty) return 0;
  const { l1, l2 } = penalty;
  return coefficients.reduce(
    (sum, value) => sum + l1 * Math.abs(value) + (l2 * value * value) / 2,
    0,
  );
}

const MOST_SWEEPS = 1000;

/**
 * The step from `current` that minimises `½ stepᵀ hessian step − negativeGradientᵀ step` plus the
 * penalty, over the `candidates`. The first `unpenalised` coefficients bear no penalty.
 */
export function penalisedStep(
  hessian: Matrix,
  negativeGradient: readonly number[],
  current: readonly number[],
  candidates: readonly number[],
  penalty: Penalty,
  unpenalised = 0,
): number[] {
  const l1 = (j: number) => (j < unpenalised ? 0 : penalty.l1);
  const l2 = (j: number) => (j < unpenalised ? 0 : penalty.l2);
  const ridged = hessian.map((row, j) => row.with(j, row[j] + l2(j)));
  const next = [...current];
  // The negative gradient at `next`, of all but the lasso's part.
  const residual = current.map((value, j) => negativeGradient[j] - l2(j) * value);

  function shift(j: number, change: number): void {
    if (change === 0) return;
    next[j] += change;
    for (let k = 0; k < residual.length; k++) residual[k] -= ridged[j][k] * change;
  }

  /** One sweep of coordinate descent. Says whether it changed the sign of a penalised coefficient. */
  function sweepCoordinates(): boolean {
    let changed = false;
    for (const j of candidates) {
      const unshrunk = residual[j] + ridged[j][j] * next[j];
      const value = softThreshold(unshrunk, l1(j) * (1 + 1e-12)) / ridged[j][j] || 0;
      if (l1(j) > 0 && Math.sign(value) !== Math.sign(next[j])) changed = true;
      shift(j, value - next[j]);
    }
    return changed;
  }

  /** With the signs fixed, one solve is exact. It is followed until a coefficient would cross 0. */
  function solveActiveSet(): void {
    const active = candidates.filter((j) => next[j] !== 0 || l1(j) === 0);
    const rightSide = residual.map((value, j) => value - l1(j) * Math.sign(next[j]));
    const move = factorize(ridged, active).solve(rightSide);
    const limits = active.map((j) => {
      const crossesZero = l1(j) > 0 && next[j] * (next[j] + move[j]) < 0;
      return crossesZero ? -next[j] / move[j] : 1;
    });
    const share = Math.min(1, ...limits);
    for (const [i, j] of active.entries()) {
      const stopsAtZero = share < 1 && limits[i] === share;
      shift(j, stopsAtZero ? -next[j] : share * move[j]);
    }
  }

  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const signsChanged = penalty.l1 > 0 ? sweepCoordinates() : false;
    if (sweep > 0 && !signsChanged) break;
    solveActiveSet();
  }
  return next.map((value, j) => value - current[j]);
}

function softThreshold(value: number, threshold: number): number {
  return Math.sign(value) * Math.max(0, Math.abs(value) - threshold);
}
