import { covariances, type Expr, mean, multiply, summarize, weightedSum } from "@munge/plan";
import { dot, type Factors, factorize, type Matrix, smallestEquivalent } from "./cholesky.ts";
import type { Family } from "./families.ts";
import { costOf, type Penalty, penalisedStep } from "./penalty.ts";

type N = Expr<"number">;

export const MOST_ROUNDS = 100;
/** Stop once a step promises less than this share of the first loss. */
export const LEAST_GAIN = 1e-12;
/** A last step that still moves the fit by this variance is on its way to infinity. */
const RUNAWAY = 1e-8;

export interface Point {
  readonly intercept: number;
  readonly coefficients: readonly number[];
}

/** The terms under the rows' own weights, which settle what is collinear. */
interface Geometry {
  readonly means: readonly number[];
  readonly matrix: Matrix;
  readonly varying: readonly number[];
  readonly factors: Factors;
}

/**
 * Minimises a family's loss by Newton's method. It sees the data only through summaries, one round
 * for each step. Least squares takes two: the second recovers the digits that the first one lost.
 */
export function* fitLinear(
  terms: readonly N[],
  y: N,
  weight: N | undefined,
  family: Family,
  penalty?: Penalty,
) {
  const weighted = (x: N) => (weight ? multiply(weight, x) : x);
  const intercept = family.start(yield* summarize(mean(weighted(y))));
  let point: Point = { intercept, coefficients: terms.map(() => 0) };
  let best = { point, loss: Number.POSITIVE_INFINITY };
  let first: { geometry: Geometry; loss: number } | undefined;

  for (let round = 1; ; round++) {
    const row = family.at(weightedSum(terms, point.coefficients, point.intercept), y);
    const { meanLoss, moments } = yield* summarize({
      meanLoss: mean(weighted(row.loss)),
      moments: covariances(
        [...terms, row.residual],
        row.curvature ? weighted(row.curvature) : weight,
      ),
    });
    const loss = meanLoss + (penalty ? costOf(point.coefficients, penalty) : 0);
    // The first fit is a constant, so the first curvature is too.
    first ??= { geometry: geometryOf(moments.means, moments.matrix, terms.length), loss };
    const { geometry } = first;
    if (loss > best.loss * (1 + 1e-10)) {
      point = move(best.point, move(point, best.point, -1), 0.5);
      if (round < MOST_ROUNDS) continue;
      return {
        ...(penalty ? best.point : spread(best.point, geometry)),
        diverging: geometry.varying,
      };
    }
    best = { point, loss };

    const { means, matrix } = moments;
    const [gradient, shift] = [matrix[terms.length], means[terms.length]];
    const bend = moments.weight / moments.count;
    const solved = penalty
      ? penalisedStep(matrix, gradient, point.coefficients, geometry.varying, {
          l1: penalty.l1 / bend,
          l2: penalty.l2 / bend,
        })
      : (row.curvature ? factorize(matrix, geometry.factors.kept) : geometry.factors).solve(
          gradient,
        );
    const coefficients = solved.slice(0, terms.length);
    point = move(point, { coefficients, intercept: shift - dot(coefficients, means) }, 1);
    const gain =
      bend *
      (dot(
        coefficients,
        matrix.map((line) => dot(coefficients, line)),
      ) +
        shift ** 2);
    if (gain <= LEAST_GAIN * first.loss || round >= MOST_ROUNDS) {
      if (penalty) return { ...point, diverging: [] };
      return { ...spread(point, geometry), diverging: runaways(coefficients, geometry) };
    }
  }
}

/** The first `terms` of these columns are the terms. */
export function geometryOf(means: readonly number[], matrix: Matrix, terms: number): Geometry {
  const isConstant = (j: number) =>
    !(Math.sqrt(matrix[j][j]) > 4 * Number.EPSILON * Math.abs(means[j]));
  const varying = [...means.keys()].slice(0, terms).filter((j) => !isConstant(j));
  return { means, matrix, varying, factors: factorize(matrix, varying) };
}

/** The terms that a last step still moves. */
export function runaways(step: readonly number[], geometry: Geometry): readonly number[] {
  const { matrix, varying } = geometry;
  if (
    dot(
      step,
      matrix.map((line) => dot(step, line)),
    ) <= RUNAWAY
  )
    return [];
  const { coefficients } = spread({ intercept: 0, coefficients: step }, geometry);
  const moves = coefficients.map((change, j) => Math.abs(change) * Math.sqrt(matrix[j][j]));
  const largest = Math.max(...moves);
  return varying.filter((j) => moves[j] >= largest / 2);
}

function move(from: Point, step: Point, share: number): Point {
  return {
    intercept: from.intercept + share * step.intercept,
    coefficients: from.coefficients.map((value, j) => value + share * step.coefficients[j]),
  };
}

/** Shares the coefficients out among collinear terms. */
export function spread(point: Point, { means, matrix, varying, factors }: Geometry): Point {
  const coefficients = smallestEquivalent(point.coefficients, matrix, varying, factors);
  const change = coefficients.map((value, j) => value - point.coefficients[j]);
  return { intercept: point.intercept - dot(change, means), coefficients };
}
