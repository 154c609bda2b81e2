// Models with too many terms for a Hessian, which are fitted on their rows.
import { safeScale } from "@munge/plan/internal";
import { columnError } from "../../columns.ts";
import type { Feature, TrainingSet } from "../../training-set.ts";
import type { Work } from "../../work.ts";
import { type Block, checkSize, levelBlock, numberBlock } from "../design.ts";
import type { Penalty } from "../penalty.ts";
import { move, type Point } from "../point.ts";
import type { Solution } from "../solution.ts";
import { type Substitution, substituteDifferences } from "./differences.ts";
import { LinearObjective } from "./objective.ts";
import { minimise } from "./quasi-newton.ts";
import type { RowLoss } from "./row-losses.ts";
import { firstTermsOf, type TermMatrix, termCountOf, termMatrixOf } from "./term-matrix.ts";

/** The solver keeps about 30 numbers for each, and the model's file must hold them. */
const MOST_COEFFICIENTS = 1_000_000;
/** A term separates the classes if its rows keep less than this share of their first Hessian. */
const SEPARATED_SHARE = 1e-3;

/** The terms of a wide model. Each level has one, which is far easier to solve than with a baseline. */
export interface WideDesign extends Substitution {
  readonly blocks: readonly Block[];
  readonly matrix: TermMatrix;
}

/** A penalty is on the coefficients as they are, so with one nothing is scaled. */
export function* wideDesignOf(
  { features, weights }: TrainingSet,
  penalty: Penalty | undefined,
  fits = 1,
): Work<WideDesign> {
  const penalised = penalty !== undefined;
  const columns = features.map(({ column }) => column);
  checkSize(columns, features.map(termCountOf), fits, MOST_COEFFICIENTS);
  const scales = features.map((feature) => (feature.entries ? 1 : scaleOf(feature.values)));
  const huge = features.find((_, j) => penalised && scales[j] < 1);
  if (huge) {
    throw columnError("INFINITE_VALUE", huge.column, "is too large to square. Scale it first.");
  }
  if (penalised) scales.fill(1);
  const scaled = features.map((feature, j) =>
    scales[j] === 1 ? feature : { ...feature, values: feature.values.map((x) => x * scales[j]) },
  );
  const blocks = features.map(({ column, levels }, j) =>
    levels ? levelBlock(column, levels, !penalised) : numberBlock(column, scales[j]),
  );
  const substitution = yield* substituteDifferences(scaled, weights, penalty);
  return { ...substitution, blocks, matrix: termMatrixOf(substitution.features, weights) };
}

/** A power of two by which to multiply the values, so that their squares neither overflow nor vanish. */
export function scaleOf(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return safeScale(largest);
}

/** Minimises the mean loss and the penalty. The solution is over the terms of the design's blocks. */
export function* fitWide(
  { features, matrix, expand, unresolved }: WideDesign,
  { y, weights, classes }: Pick<TrainingSet, "y" | "weights" | "classes">,
  loss: RowLoss,
  penalty: Penalty | undefined,
): Work<Solution> {
  const objective = new LinearObjective(matrix, y, weights, loss, penalty);
  const { parameters, converged } = yield* minimise(objective);
  const points = objective.pointsOf(parameters).map(expand);
  if (penalty) return { points, converged, diverging: [], unresolved };

  const baselines = baselinesOf(features);
  const isKept = (term: number) => !baselines.has(term);
  const keptTerms = [...points[0].coefficients.keys()].filter(isKept);
  const placeOf = new Map(keptTerms.map((term, place) => [term, place]));
  const places = (terms: readonly number[]) => terms.flatMap((term) => placeOf.get(term) ?? []);
  const againstFirst = points.length > 1 ? points.map((own) => move(own, points[0], -1)) : points;
  const diverging = classes ? places(separatingTerms(objective, parameters)) : [];
  return {
    points: againstFirst.map((point) => againstBaselines(point, baselines)),
    // Separated classes have no optimum to reach.
    converged: converged || diverging.length > 0,
    diverging,
    unresolved,
  };
}

/** From the term of each first level to the count of its feature's levels. */
function baselinesOf(features: readonly Feature[]): Map<number, number> {
  const firsts = firstTermsOf(features);
  return new Map(features.flatMap(({ levels }, j) => (levels ? [[firsts[j], levels.length]] : [])));
}

/** The same fit, with each level measured against the first, which then has no term. */
function againstBaselines(point: Point, baselines: ReadonlyMap<number, number>): Point {
  const coefficients = [...point.coefficients];
  let { intercept } = point;
  for (const [first, count] of baselines) {
    intercept += point.coefficients[first];
    for (let j = first; j < first + count; j++) coefficients[j] -= point.coefficients[first];
  }
  return { intercept, coefficients: coefficients.filter((_, j) => !baselines.has(j)) };
}

/** The terms whose rows are all fitted with near certainty, for some class. */
function separatingTerms(objective: LinearObjective, parameters: Float64Array): number[] {
  const width = objective.unpenalised;
  const before = objective.hessianMoments(objective.start).squares;
  const after = objective.hessianMoments(parameters).squares;
  const terms = new Set<number>();
  for (let i = width; i < after.length; i++) {
    if (after[i] < SEPARATED_SHARE * before[i]) terms.add(Math.floor(i / width) - 1);
  }
  return [...terms];
}
