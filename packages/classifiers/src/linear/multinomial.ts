import {
  add,
  covariances,
  type Expr,
  greatest,
  log,
  mean,
  multiply,
  subtract,
  summarize,
  weightedSum,
} from "@munge/plan";
import { softmax, sumOf } from "../probabilities.ts";
import { dot, factorize } from "./cholesky.ts";
import { LEAST_CURVATURE } from "./families.ts";
import { geometryOf, LEAST_GAIN, MOST_ROUNDS, runaways, spread } from "./newton.ts";
import { costOf, type Penalty, penalisedStep } from "./penalty.ts";

type N = Expr<"number">;

/**
 * Newton's method for three classes or more. The parameters are the intercepts, about the terms'
 * means, and then each class's coefficients. With no penalty, the first class stays at 0, as in R.
 */
export function* fitMultinomial(
  terms: readonly N[],
  members: readonly N[],
  weight: N | undefined,
  penalty: Penalty | undefined,
) {
  const [classes, width] = [members.length, terms.length];
  const weighted = (x: N) => (weight ? multiply(weight, x) : x);
  const first = yield* summarize(covariances([...terms, ...members], weight));
  const geometry = geometryOf(first.means, first.matrix, width);
  const centers = first.means.slice(0, width);
  /** Term −1 is the intercept. */
  const at = (k: number, term: number) => (term < 0 ? k : classes + k * width + term);
  const pointOf = (all: readonly number[], k: number) => {
    const coefficients = all.slice(at(k, 0), at(k, width));
    return { coefficients, intercept: all[k] - dot(coefficients, centers) };
  };
  const used = penalty ? geometry.varying : geometry.factors.kept;
  const candidates = [...members.keys()].flatMap((k) => [
    ...(k > 0 ? [k] : []),
    ...(k > 0 || penalty ? used.map((j) => at(k, j)) : []),
  ]);
  const pairs = members.flatMap((_, a) => members.slice(0, a).map((_, b) => [a, b]));

  const shares = first.means.slice(width);
  let all = [
    ...shares.map((share) => Math.log(share / shares[0])),
    ...new Array<number>(classes * width).fill(0),
  ];
  let best = { all, loss: Number.POSITIVE_INFINITY };
  let step = all;
  for (let round = 1; round <= MOST_ROUNDS; round++) {
    const fits = members
      .map((_, k) => pointOf(all, k))
      .map(({ coefficients, intercept }) => weightedSum(terms, coefficients, intercept));
    const { largest, total, probabilities } = softmax(fits);
    const own = sumOf(fits.map((fit, k) => multiply(fit, members[k])));
    const found = yield* summarize({
      loss: mean(weighted(add(subtract(largest, own), log(total)))),
      slopes: covariances(
        [...terms, ...members.map((y, k) => subtract(y, probabilities[k]))],
        weight,
      ),
      bends: pairs.map(([a, b]) =>
        covariances(
          terms,
          weighted(greatest(multiply(probabilities[a], probabilities[b]), LEAST_CURVATURE)),
        ),
      ),
    });
    const loss = found.loss + (penalty ? costOf(all.slice(classes), penalty) : 0);
    if (loss > best.loss * (1 + 1e-10)) {
      all = all.map((value, i) => (value + best.all[i]) / 2);
      continue;
    }
    const { means, matrix } = found.slopes;
    const descent = [
      ...means.slice(width),
      ...members.flatMap((_, k) => matrix[width + k].slice(0, width)),
    ];
    const curvature = all.map(() => all.map(() => 0));
    // The curvature is a sum over the pairs of classes, each of which pulls its two apart.
    pairs.forEach(([a, b], i) => {
      const bend = found.bends[i];
      const offset = (j: number) => (j < 0 ? 1 : bend.means[j] - centers[j]);
      for (let j = -1; j < width; j++) {
        for (let l = -1; l < width; l++) {
          const moment =
            (((j < 0 || l < 0 ? 0 : bend.matrix[j][l]) + offset(j) * offset(l)) * bend.weight) /
            bend.count;
          curvature[at(a, j)][at(a, l)] += moment;
          curvature[at(b, j)][at(b, l)] += moment;
          curvature[at(a, j)][at(b, l)] -= moment;
          curvature[at(b, j)][at(a, l)] -= moment;
        }
      }
    });
    step = penalty
      ? penalisedStep(curvature, descent, all, candidates, penalty, classes)
      : factorize(curvature, candidates).solve(descent);
    best = { all, loss };
    all = all.map((value, i) => value + step[i]);
    if (
      dot(
        step,
        curvature.map((line) => dot(step, line)),
      ) > LEAST_GAIN
    )
      continue;
    best = { all, loss };
    break;
  }
  const points = members.map((_, k) => pointOf(best.all, k));
  if (penalty) return { points, diverging: [] };
  const diverging = members.flatMap((_, k) => runaways(pointOf(step, k).coefficients, geometry));
  return {
    points: points.map((point) => spread(point, geometry)),
    diverging: [...new Set(diverging)],
  };
}
