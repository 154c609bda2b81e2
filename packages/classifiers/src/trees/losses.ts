import { meanOf, type Problem, scoredClasses } from "../problem.ts";

/** What boosting needs of a loss. There is a fit for each output, with a value for each row. */
export interface Loss {
  /** The best constant for each output. */
  readonly start: readonly number[];
  /** A fit times this is on the target's scale. */
  readonly unit: number;
  /** Call once a round, before `differentiate`. */
  prepare(fits: readonly Float64Array[]): void;
  /** Writes each row's weighted curvature and descent, for one output. */
  differentiate(fits: readonly Float64Array[], output: number, statistics: Float64Array): void;
  /** The loss of one row. */
  at(fits: readonly Float64Array[], row: number): number;
}

/** Keeps a leaf's value finite where its rows are fitted with certainty. */
const LEAST_CURVATURE = 1e-16;

export function lossFor({ y, weights, classes }: Problem): Loss {
  if (!classes) return squaredError(y, weights);
  const shares = scoredClasses(classes).map((k) =>
    Math.max(
      1e-15,
      meanOf(
        y.map((label) => +(label === k)),
        weights,
      ),
    ),
  );
  if (shares.length > 1) return multinomial(y, weights, shares);
  return binomial(
    y.map((label) => +(label === classes.positive)),
    weights,
    Math.min(shares[0], 1 - 1e-15),
  );
}

/** A power of two near the spread of the target. In such units no square overflows, and a gain has a scale. */
export function unitOf(y: Float64Array, center: number): number {
  const reach = y.reduce((most, value) => Math.max(most, Math.abs(value / 2 - center / 2)), 0);
  return reach > 0 ? 2 ** Math.floor(Math.log2(reach)) : 1;
}

function squaredError(target: Float64Array, weights: Float64Array): Loss {
  const center = meanOf(target, weights);
  const unit = unitOf(target, center);
  const y = target.map((value) => value / unit);
  return {
    start: [center / unit],
    unit,
    prepare() {},
    differentiate([fit], _, statistics) {
      for (let i = 0; i < y.length; i++) {
        statistics[2 * i] = weights[i];
        statistics[2 * i + 1] = weights[i] * (y[i] - fit[i]);
      }
    },
    at: ([fit], row) => (y[row] - fit[row]) ** 2,
  };
}

function binomial(y: Float64Array, weights: Float64Array, share: number): Loss {
  return {
    start: [Math.log(share / (1 - share))],
    unit: 1,
    prepare() {},
    differentiate([fit], _, statistics) {
      for (let i = 0; i < y.length; i++) {
        const p = 1 / (1 + Math.exp(-fit[i]));
        statistics[2 * i] = weights[i] * (p * (1 - p) + LEAST_CURVATURE);
        statistics[2 * i + 1] = weights[i] * (y[i] - p);
      }
    },
    at: ([fit], row) => logSumExp([0, fit[row]]) - y[row] * fit[row],
  };
}

function multinomial(y: Float64Array, weights: Float64Array, shares: readonly number[]): Loss {
  const normalisers = new Float64Array(y.length);
  const normaliser = (fits: readonly Float64Array[], row: number) =>
    logSumExp(fits.map((fit) => fit[row]));
  return {
    start: shares.map(Math.log),
    unit: 1,
    prepare(fits) {
      for (let i = 0; i < y.length; i++) normalisers[i] = normaliser(fits, i);
    },
    differentiate(fits, output, statistics) {
      for (let i = 0; i < y.length; i++) {
        const p = Math.exp(fits[output][i] - normalisers[i]);
        // Doubled, which bounds the full curvature, since all classes step at once.
        statistics[2 * i] = weights[i] * (2 * p * (1 - p) + LEAST_CURVATURE);
        statistics[2 * i + 1] = weights[i] * (+(y[i] === output) - p);
      }
    },
    at: (fits, row) => normaliser(fits, row) - fits[y[row]][row],
  };
}

function logSumExp(values: readonly number[]): number {
  const largest = Math.max(...values);
  return largest + Math.log(values.reduce((sum, value) => sum + Math.exp(value - largest), 0));
}
