import {
  clamp,
  divide,
  equal,
  greatest,
  ifElse,
  multiply,
  subtract,
  weightedSum,
} from "@munge/plan";
import { evaluate, frameOf, learnInMemory } from "../in-memory.ts";
import { MOST_NEWTON_TERMS, readFit } from "../linear/design.ts";
import type { Family } from "../linear/families.ts";
import { fitLinear } from "../linear/newton.ts";
import { type Solution, unresolvedWarning } from "../linear/solution.ts";
import { fitWide, type WideDesign, wideDesignOf } from "../linear/wide/fit-wide.ts";
import { SQUARED_HINGE, squaredError } from "../linear/wide/row-losses.ts";
import { fitsOf, termCountOf } from "../linear/wide/term-matrix.ts";
import { scoredClasses } from "../probabilities.ts";
import type { TrainingSet } from "../training-set.ts";
import { type Work, withoutProgress } from "../work.ts";
import { type Inputs, inputsOf, type Machine, type MachineFor, STOPPED_SHORT } from "./machines.ts";

/** Warns of whatever makes a solution doubtful. */
type Review = (solution: Solution, names: readonly string[]) => void;

/** Linear machines for these rows, whose errors have a mean cost of `cost`. */
export function* linearMachines(
  data: TrainingSet,
  cost: number,
  warn: (message: string) => void,
): Work<MachineFor> {
  const review: Review = ({ converged, unresolved }, names) => {
    if (!converged) warn(STOPPED_SHORT);
    if (unresolved.length > 0) warn(`svm: ${unresolvedWarning(unresolved.map((j) => names[j]))}`);
  };
  const termCount = data.features.reduce((sum, feature) => sum + termCountOf(feature), 0);
  const fits = data.classes ? scoredClasses(data.classes).length : 1;
  // Newton's method would write the terms of a text in full.
  const hasTerms = data.features.some(({ entries }) => entries);
  if (!hasTerms && fits * termCount <= MOST_NEWTON_TERMS) {
    return (epsilon) => newtonMachine(inputsOf(data.features), epsilon, review);
  }
  const { penalty } = asPenalty(data.weights.map((weight) => cost * weight));
  const design = yield* wideDesignOf(data, penalty, fits);
  return (epsilon) => wideMachine(design, epsilon, review);
}

/** The squared loss has a Hessian, so Newton's method fits it whatever the scales of the features. */
function newtonMachine(
  { terms, names, columns }: Inputs,
  epsilon: number | undefined,
  review: Review,
): Machine {
  return function* (y, costs) {
    const { weights, penalty } = asPenalty(costs);
    const table = frameOf([y, weights, ...columns]);
    const [target, weight, ...features] = table.columns;
    const learning = fitLinear(features, target, weight, squaredMargin(epsilon), penalty);
    const solution = yield* learnInMemory(learning, table.frame);
    review(solution, names);
    const [{ coefficients, intercept }] = solution.points;
    return {
      expression: weightedSum(terms, coefficients, intercept),
      values: evaluate(weightedSum(features, coefficients, intercept), table.frame),
      supportVectors: 0,
    };
  };
}

function wideMachine(design: WideDesign, epsilon: number | undefined, review: Review): Machine {
  const loss = epsilon === undefined ? SQUARED_HINGE : squaredError(epsilon);
  const names = design.blocks.flatMap((block) => block.names);
  return function* (y, costs) {
    const { weights, penalty } = asPenalty(costs);
    const solution = yield* withoutProgress(fitWide(design, { y, weights }, loss, penalty));
    review(solution, names);
    const [point] = solution.points;
    return {
      expression: readFit(design.blocks, point).fit,
      values: fitsOf(design.matrix, point),
      supportVectors: 0,
    };
  };
}

/** Costs on a sum of losses, as weights and a ridge on their mean. */
function asPenalty(costs: Float64Array) {
  const meanCost = costs.reduce((sum, cost) => sum + cost, 0) / costs.length;
  return {
    weights: costs.map((cost) => cost / meanCost),
    penalty: { l1: 0, l2: 1 / (2 * meanCost * costs.length) },
  };
}

/** Half the square of how far a row is inside the margin, or outside the tube. */
function squaredMargin(epsilon: number | undefined): Family {
  return {
    start: (mean) => mean,
    at(fit, y) {
      const error = subtract(y, fit);
      const residual =
        epsilon === undefined
          ? multiply(y, greatest(multiply(y, error), 0))
          : subtract(error, clamp(error, -epsilon, epsilon));
      return {
        loss: divide(multiply(residual, residual), 2),
        hessian: ifElse(equal(residual, 0), 1e-9, 1),
        residual,
      };
    },
  };
}
