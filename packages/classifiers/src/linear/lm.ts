import type { CommonArgs, RegressionArgs } from "../arguments.ts";
import { defineClassifier } from "../define.ts";
import type { ClassifierOptions, StandardClassifier } from "../definition.ts";
import type { TrainingColumns, TrainingSet } from "../training-set.ts";
import { type Block, learnDesign, learnScale, readFit, scaled } from "./design.ts";
import { GAUSSIAN } from "./families.ts";
import { fitLinear } from "./newton.ts";
import type { LinearOutput } from "./output.ts";
import {
  checkPenalty,
  PENALTY_DEFAULTS,
  type PenaltyArgs,
  penaltyOf,
  withLambda,
} from "./penalty.ts";
import { type Solution, warnOf } from "./solution.ts";
import { fitWide, scaleOf, wideDesignOf } from "./wide/fit-wide.ts";
import { squaredError } from "./wide/row-losses.ts";

export interface LmArgs extends Omit<CommonArgs, "positive">, RegressionArgs, PenaltyArgs {
  /** `lm` only regresses. */
  task?: "regression";
}

/**
 * Linear regression, by least squares, with a ridge, lasso or elastic net penalty if asked. Collinear columns share their coefficient.
 *
 * @example
 * ```ts
 * const model = tundraContainer({ ...lm, defaultArgs: { target: "y" } });
 * await model.train([{ x: 1, y: 2 }, { x: 2, y: 4 }, { x: 3, y: 6 }]);
 * model.predictRow({ x: 7 }); // → 14
 * ```
 */
export const lm: StandardClassifier<LinearOutput, LmArgs> = /* @__PURE__ */ defineClassifier({
  keyword: "lm",
  task: "regression",
  defaults: PENALTY_DEFAULTS,
  check: checkPenalty,
  learn,
  fit,
});

type Options = ClassifierOptions<typeof PENALTY_DEFAULTS>;

function* learn({ features, y, weight }: TrainingColumns, options: Options) {
  const penalty = penaltyOf(options);
  const blocks = yield* learnDesign(features, penalty !== undefined);
  if (!blocks) return undefined;
  const scale = penalty ? 1 : yield* learnScale(y);
  const terms = blocks.flatMap((block) => block.terms);
  const solution = yield* fitLinear(terms, scaled(y, scale), weight, GAUSSIAN, penalty);
  return outputOf(solution, blocks, scale, options);
}

function* fit(data: TrainingSet, given: Options) {
  const options = withLambda(given, data);
  const penalty = penaltyOf(options);
  const design = yield* wideDesignOf(data, penalty);
  const scale = penalty ? 1 : scaleOf(data.y);
  const y = data.y.map((value) => value * scale);
  const solution = yield* fitWide(design, { ...data, y }, squaredError(), penalty);
  return outputOf(solution, design.blocks, scale, options);
}

/** The solution is that of the target times `scale`. */
function outputOf(solution: Solution, blocks: readonly Block[], scale: number, options: Options) {
  warnOf("lm", solution, blocks, options);
  const [point] = solution.points;
  const { fit, intercept, coefficients } = readFit(blocks, {
    intercept: point.intercept / scale,
    coefficients: point.coefficients.map((coefficient) => coefficient / scale),
  });
  return { intercept, coefficients, scores: [fit] };
}
