// All that boosting knows of a loss is here. A new one is a function like `squaredError`, a case in
// `lossFor`, and its name and options in loss-options.ts.
import { quote, Role } from "@munge/base/internal";
import { checkOption, type Expr, exp, MungeError } from "@munge/plan";
import type { Classes } from "@munge/tundra";
import { fromLogOdds } from "../probabilities.ts";
import { indicatorOf, unitOf, weightedMean } from "../statistics.ts";
import type { TrainingSet } from "../training-set.ts";
import type { LossOptions } from "./loss-options.ts";
import { weightedQuantile } from "./weighted-quantile.ts";

/** The rows of a node, and the sums of their statistics. */
export interface NodeRows {
  readonly rows: Int32Array;
  readonly totals: Float64Array;
}

/** For each output, the raw score of each row. */
type Fits = readonly Float64Array[];

/** A loss, on one training set. */
export interface Loss {
  /** The best constant fit for each output, to which the trees are added. */
  readonly intercepts: readonly number[];
  /** Each output's raw score before the first tree. */
  readonly start: readonly number[];
  /** Training works in multiples of this. The saved trees are scaled back by it. */
  readonly unit: number;
  /** Is called once a round, before `differentiate`. */
  prepare?(fits: Fits): void;
  /** Writes each row's weighted Hessian and negative gradient, side by side, for one output. */
  differentiate(fits: Fits, output: number, statistics: Float64Array): void;
  /** What a leaf adds to the fit of its rows. */
  leafValue(leaf: NodeRows, learningRate: number): number;
  /** Whether a leaf is a quantile of its rows' residuals, and not Newton's step. */
  readonly refitsLeaves?: boolean;
  /** The loss of one row, for early stopping. */
  at(fits: Fits, row: number): number;
  /** The inverse link: the model's scores, from the sum of each output's trees. */
  toScores(sums: readonly Expr<"number">[]): readonly Expr<"number">[];
}

export function lossFor(data: TrainingSet, options: LossOptions): Loss {
  const { classes } = data;
  const { loss, quantile = 0.5, power = 1.5 } = options;
  if (classes) {
    const wanted = "left out where there are classes, since each loss is for a regression";
    checkOption("loss", loss, loss === undefined, wanted);
    if (classes.labels.length === 2) return binomial(data, classes, options);
    return multinomial(data, classes, options);
  }
  switch (loss ?? "squared") {
    case "squared":
      return squaredError(data, options);
    case "absolute":
      return pinball(data, 0.5);
    case "quantile":
      return pinball(data, quantile);
    case "poisson":
      return tweedie(data, 1, options);
    case "tweedie":
      return tweedie(data, power, options);
  }
}

/** Keeps a leaf's value finite where its rows are fitted with certainty. */
const LEAST_HESSIAN = 1e-16;
/** Keeps the first fit finite where a class has no weight. */
const LEAST_SHARE = 1e-15;
/** From a probability near 0 or 1, Newton's step overshoots so far that later trees cannot bring it back. */
const LARGEST_LOG_ODDS_STEP = 4;
/** From a mean that is far too low, Newton's step is the ratio that it lacks, where its logarithm would do. */
const LARGEST_LOG_MEAN_STEP = 1;

function squaredError({ y: target, weights }: TrainingSet, { lambda }: LossOptions): Loss {
  const center = weightedMean(target, weights);
  const unit = unitOf(target, center);
  const y = target.map((value) => value / unit - center / unit);
  return {
    intercepts: [center],
    start: [0],
    unit,
    differentiate([fit], _, statistics) {
      for (let i = 0; i < y.length; i++) {
        statistics[2 * i] = weights[i];
        statistics[2 * i + 1] = weights[i] * (y[i] - fit[i]);
      }
    },
    leafValue: newtonStep(lambda),
    at: ([fit], row) => (y[row] - fit[row]) ** 2,
    toScores: (sums) => sums,
  };
}

/** The loss of a quantile. Its gradients choose a tree's splits, and each leaf is then fitted exactly. */
function pinball({ y: target, weights }: TrainingSet, share: number): Loss {
  const center = weightedQuantile(target.slice(), weights.slice(), share);
  const unit = unitOf(target, center);
  const y = target.map((value) => value / unit - center / unit);
  const residuals = new Float64Array(y.length);
  const leafResiduals = new Float64Array(y.length);
  const leafWeights = new Float64Array(y.length);
  // A row that is fitted exactly pulls neither way, so that many equal targets do not hide a split.
  const slopeAt = (residual: number) => (residual > 0 ? share : residual < 0 ? share - 1 : 0);
  return {
    intercepts: [center],
    start: [0],
    unit,
    differentiate([fit], _, statistics) {
      for (let i = 0; i < y.length; i++) {
        residuals[i] = y[i] - fit[i];
        statistics[2 * i] = weights[i];
        statistics[2 * i + 1] = weights[i] * slopeAt(residuals[i]);
      }
    },
    leafValue({ rows }, learningRate) {
      const { length } = rows;
      if (length === 0) return 0;
      for (let i = 0; i < length; i++) {
        leafResiduals[i] = residuals[rows[i]];
        leafWeights[i] = weights[rows[i]];
      }
      const own = leafResiduals.subarray(0, length);
      return learningRate * weightedQuantile(own, leafWeights.subarray(0, length), share);
    },
    refitsLeaves: true,
    at: ([fit], row) => (y[row] - fit[row]) * slopeAt(y[row] - fit[row]),
    toScores: (sums) => sums,
  };
}

/**
 * The deviance of a mean whose logarithm the trees fit. A power of 1 is Poisson's. It is divided by the
 * target's dispersion, so that `lambda` and `minWeight` mean the same in any units. For a rare count, a
 * weight of 1 is then about one expected event. It is never less than an average row.
 */
function tweedie(data: TrainingSet, power: number, options: LossOptions): Loss {
  const { weights } = data;
  const mean = positiveMean(data, options);
  const y = data.y.map((value) => value / mean);
  const squares = y.map((value) => (value - 1) ** 2);
  const dispersion = Math.max(1, weightedMean(squares, weights));
  return {
    intercepts: [Math.log(mean)],
    start: [0],
    unit: 1,
    differentiate([fit], _, statistics) {
      for (let i = 0; i < y.length; i++) {
        const observed = y[i] * Math.exp((1 - power) * fit[i]);
        const expected = Math.exp((2 - power) * fit[i]);
        const weight = weights[i] / dispersion;
        statistics[2 * i] = weight * ((power - 1) * observed + (2 - power) * expected);
        statistics[2 * i + 1] = weight * (observed - expected);
      }
    },
    leafValue: newtonStep(options.lambda, LARGEST_LOG_MEAN_STEP),
    at: ([fit], row) => boxCox(fit[row], 2 - power) - y[row] * boxCox(fit[row], 1 - power),
    toScores: (sums) => sums.map((sum) => exp(sum)),
  };
}

/** `(xᵖ − 1) / p`, from the logarithm of x, which is its limit at a power of 0. */
function boxCox(logarithm: number, power: number): number {
  return power === 0 ? logarithm : Math.expm1(power * logarithm) / power;
}

/** The mean of a target that has no negative value, and is not all 0. Any other is refused. */
function positiveMean({ y, weights }: TrainingSet, options: LossOptions): number {
  const least = y.reduce((a, b) => Math.min(a, b));
  const mean = weightedMean(y, weights);
  if (least >= 0 && mean > 0) return mean;
  const column = Role.resolve(options).target;
  const loss = `{ loss: ${quote(String(options.loss))} }`;
  const problem =
    least < 0
      ? `must be 0 or more for ${loss}, but has ${least}. Remove those rows, or choose another loss.`
      : `is 0 in every row, and ${loss} needs a value above 0. Train on more rows, or choose another loss.`;
  throw new MungeError("BAD_TARGET", `column ${quote(column)} ${problem}`, { column });
}

function binomial(data: TrainingSet, classes: Classes, { lambda }: LossOptions): Loss {
  const { weights } = data;
  const y = indicatorOf(data.y, classes.positive);
  const share = Math.min(shareOfClass(data, classes.positive), 1 - LEAST_SHARE);
  const start = [Math.log(share / (1 - share))];
  return {
    intercepts: start,
    start,
    unit: 1,
    differentiate([fit], _, statistics) {
      for (let i = 0; i < y.length; i++) {
        const p = 1 / (1 + Math.exp(-fit[i]));
        statistics[2 * i] = weights[i] * (p * (1 - p) + LEAST_HESSIAN);
        statistics[2 * i + 1] = weights[i] * (y[i] - p);
      }
    },
    leafValue: newtonStep(lambda, LARGEST_LOG_ODDS_STEP),
    at: ([fit], row) => logSumExp([0, fit[row]]) - y[row] * fit[row],
    toScores: (sums) => fromLogOdds(sums, classes),
  };
}

function multinomial(data: TrainingSet, classes: Classes, { lambda }: LossOptions): Loss {
  const { y, weights } = data;
  const normalisers = new Float64Array(y.length);
  const normaliserOf = (fits: Fits, row: number) => logSumExp(fits.map((fit) => fit[row]));
  const start = classes.labels.map((_, k) => Math.log(shareOfClass(data, k)));
  return {
    intercepts: start,
    start,
    unit: 1,
    prepare(fits) {
      for (let i = 0; i < y.length; i++) normalisers[i] = normaliserOf(fits, i);
    },
    differentiate(fits, output, statistics) {
      for (let i = 0; i < y.length; i++) {
        const p = Math.exp(fits[output][i] - normalisers[i]);
        // All classes step at once, and twice the diagonal bounds their full Hessian.
        statistics[2 * i] = weights[i] * (2 * p * (1 - p) + LEAST_HESSIAN);
        statistics[2 * i + 1] = weights[i] * (Number(y[i] === output) - p);
      }
    },
    leafValue: newtonStep(lambda, LARGEST_LOG_ODDS_STEP),
    at: (fits, row) => normaliserOf(fits, row) - fits[y[row]][row],
    toScores: (sums) => fromLogOdds(sums, classes),
  };
}

/** The leaf value of a smooth loss. A leaf with no weight and no penalty gets 0. */
function newtonStep(lambda: number, largest = Number.POSITIVE_INFINITY): Loss["leafValue"] {
  return ({ totals }, learningRate) => {
    const [hessian, negativeGradient] = totals;
    const step = (learningRate * negativeGradient) / (hessian + lambda) || 0;
    return Math.max(-largest, Math.min(largest, step));
  };
}

function shareOfClass({ y, weights }: TrainingSet, classIndex: number): number {
  return Math.max(LEAST_SHARE, weightedMean(indicatorOf(y, classIndex), weights));
}

function logSumExp(values: readonly number[]): number {
  const largest = Math.max(...values);
  return largest + Math.log(values.reduce((sum, value) => sum + Math.exp(value - largest), 0));
}
