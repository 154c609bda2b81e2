import type { Work } from "../classifier.ts";
import type { KernelRows } from "./kernel-rows.ts";

/** As in LIBSVM: stop once no pair of rows breaks the conditions of the optimum by more than this. */
const TOLERANCE = 1e-3;
const STEPS_PER_PAUSE = 100;
const MOST_STEPS_PER_ROW = 1000;

/** Minimise `½ βᵀKβ − yᵀβ + epsilon × Σ|β|`, where `Σβ = 0` and each β is within its bounds. */
export interface Dual {
  readonly y: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly epsilon: number;
}

/**
 * Sequential minimal optimisation, choosing each pair by its second-order gain (Fan, Chen and Lin, 2005).
 * Classes and regression are both of this form. `fits` has the fit of every row, also of those whose
 * bounds keep them out of the solution.
 */
export function* solveDual(
  kernel: KernelRows,
  dual: Dual,
): Work<{ weights: Float64Array; intercept: number; fits: Float64Array; converged: boolean }> {
  const solver = new Solver(kernel, dual);
  const most = MOST_STEPS_PER_ROW * Math.max(100, dual.y.length);
  let steps = 0;
  while (steps < most && solver.step()) if (++steps % STEPS_PER_PAUSE === 0) yield;
  const intercept = solver.intercept();
  return {
    weights: solver.weights,
    intercept,
    fits: dual.y.map((y, i) => y - solver.residuals[i] + intercept),
    converged: steps < most,
  };
}

class Solver {
  readonly weights: Float64Array;
  /** `y − Kβ` */
  readonly residuals: Float64Array;
  /** Added to a residual, these give the gain from raising a weight, and the cost of lowering it. */
  private readonly rise: Float64Array;
  private readonly fall: Float64Array;

  constructor(
    private readonly kernel: KernelRows,
    private readonly dual: Dual,
  ) {
    this.residuals = dual.y.slice();
    [this.weights, this.rise, this.fall] = [0, 1, 2].map(() => new Float64Array(dual.y.length));
    for (let i = 0; i < dual.y.length; i++) this.set(i, 0);
  }

  /** Moves weight from one row to another. False at the optimum. */
  step(): boolean {
    const { weights, residuals, rise, fall } = this;
    const { lower, upper } = this.dual;
    let [up, most] = [-1, Number.NEGATIVE_INFINITY];
    for (let i = 0; i < residuals.length; i++) {
      if (residuals[i] + rise[i] > most) {
        most = residuals[i] + rise[i];
        up = i;
      }
    }
    if (up < 0) return false;
    const near = this.kernel.get(up);
    let [down, bestGain, widest] = [-1, 0, 0];
    for (let i = 0; i < residuals.length; i++) {
      const gap = most - residuals[i] - fall[i];
      if (!(gap > 0)) continue;
      if (gap > widest) widest = gap;
      const curvature = 2 - 2 * near[i] + 1e-12;
      if (gap * gap > bestGain * curvature) {
        bestGain = (gap * gap) / curvature;
        down = i;
      }
    }
    if (widest < TOLERANCE) return false;

    // A weight stops at 0 on its way, since the slope changes there.
    const ceiling = weights[up] < 0 ? 0 : upper[up];
    const floor = weights[down] > 0 ? 0 : lower[down];
    const [roomUp, roomDown] = [ceiling - weights[up], weights[down] - floor];
    const amount = Math.min(
      roomUp,
      roomDown,
      (most - residuals[down] - fall[down]) / (2 - 2 * near[down] + 1e-12),
    );
    this.set(up, amount === roomUp ? ceiling : weights[up] + amount);
    this.set(down, amount === roomDown ? floor : weights[down] - amount);
    const far = this.kernel.get(down);
    for (let i = 0; i < residuals.length; i++) residuals[i] -= amount * (near[i] - far[i]);
    return true;
  }

  /** Midway between the bounds that the optimum puts on it. */
  intercept(): number {
    const { residuals, rise, fall } = this;
    const low = residuals.reduce(
      (most, residual, i) => Math.max(most, residual + rise[i]),
      Number.NEGATIVE_INFINITY,
    );
    const high = residuals.reduce(
      (least, residual, i) => Math.min(least, residual + fall[i]),
      Number.POSITIVE_INFINITY,
    );
    const bounds = [low, high].filter(Number.isFinite);
    return bounds.reduce((sum, bound) => sum + bound / bounds.length, 0);
  }

  private set(i: number, weight: number): void {
    const { lower, upper, epsilon } = this.dual;
    this.weights[i] = weight;
    this.rise[i] = weight >= upper[i] ? Number.NEGATIVE_INFINITY : weight < 0 ? epsilon : -epsilon;
    this.fall[i] = weight <= lower[i] ? Number.POSITIVE_INFINITY : weight > 0 ? -epsilon : epsilon;
  }
}
