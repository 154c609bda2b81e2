// Gradients cannot find a small difference between two large numbers, such as a start and an end time.
// So the numbers that are furthest from 0 are checked for one first, by their covariances.
import { covariances, summarize } from "@munge/plan";
import { evaluate, frameOf, learnInMemory } from "../../in-memory.ts";
import type { Feature } from "../../training-set.ts";
import type { Work } from "../../work.ts";
import { DOUBTFUL_SHARE, learnBasis } from "../basis.ts";
import { learnUnresolved, varyingTerms } from "../geometry.ts";
import type { Penalty } from "../penalty.ts";
import type { Point } from "../point.ts";
import { firstTermsOf } from "./term-matrix.ts";

const MOST_CHECKED = 200;

/** Features that give the same fits as a model's own, and are easier to solve for. */
export interface Substitution {
  readonly features: readonly Feature[];
  /** A fit of these features, as one of the model's own. */
  expand(point: Point): Point;
  /** The terms whose difference from the others is still too small to use. */
  readonly unresolved: readonly number[];
}

/** Puts each small difference in the place of its feature. A penalty forbids that, so then they are listed. */
export function* substituteDifferences(
  features: readonly Feature[],
  weights: Float64Array,
  penalty: Penalty | undefined,
): Work<Substitution> {
  const unchanged = { features, expand: (point: Point) => point, unresolved: [] };
  const checked = furthestFromZero(features);
  if (checked.length < 2) return unchanged;
  const firsts = firstTermsOf(features);
  const places = checked.map((j) => firsts[j]);
  const { frame, columns } = frameOf([weights, ...checked.map((j) => features[j].values)]);
  const [weight, ...terms] = columns;
  function* learnMoments() {
    return yield* summarize(covariances(terms, weight));
  }
  const moments = yield* learnInMemory(learnMoments(), frame);
  if (penalty) {
    const learning = learnUnresolved(terms, moments, weight, penalty.l2, DOUBTFUL_SHARE);
    const found = yield* learnInMemory(learning, frame);
    return { ...unchanged, unresolved: found.map((k) => places[k]) };
  }

  const learning = learnBasis(terms, moments, weight, varyingTerms(terms, moments));
  const basis = yield* learnInMemory(learning, frame);
  if (basis.nearlyCollinear.length === 0) return unchanged;
  const substituted = [...features];
  for (const [k, j] of checked.entries()) {
    substituted[j] = { ...features[j], values: evaluate(basis.terms[k], frame) };
  }
  function expand(point: Point): Point {
    const part = basis.expand({ ...point, coefficients: places.map((j) => point.coefficients[j]) });
    const coefficients = [...point.coefficients];
    for (const [k, j] of places.entries()) coefficients[j] = part.coefficients[k];
    return { intercept: part.intercept, coefficients };
  }
  return { features: substituted, expand, unresolved: [] };
}

/** The indices of some numeric features that are never 0. */
function furthestFromZero(features: readonly Feature[]): number[] {
  const distances = features.map((feature) => {
    if (feature.levels || feature.entries || feature.values.includes(0)) return 0;
    return feature.values.reduce((least, value) => Math.min(least, Math.abs(value)), Infinity);
  });
  return [...features.keys()]
    .filter((j) => distances[j] > 0)
    .sort((a, b) => distances[b] - distances[a])
    .slice(0, MOST_CHECKED);
}
