import { equal, toNumber } from "@munge/plan";
import type { Classes } from "@munge/tundra";
import type { CommonArgs } from "../arguments.ts";
import { defineClassifier } from "../define.ts";
import type { ClassifierOptions, StandardClassifier } from "../definition.ts";
import { fromLogOdds, scoredClasses } from "../probabilities.ts";
import type { TrainingColumns, TrainingSet } from "../training-set.ts";
import { type Block, learnDesign, readFit } from "./design.ts";
import { BINOMIAL } from "./families.ts";
import { fitMultinomial } from "./multinomial.ts";
import { fitLinear } from "./newton.ts";
import type { LogisticOutput } from "./output.ts";
import {
  checkPenalty,
  PENALTY_DEFAULTS,
  type PenaltyArgs,
  penaltyOf,
  withLambda,
} from "./penalty.ts";
import { type Solution, warnOf } from "./solution.ts";
import { fitWide, wideDesignOf } from "./wide/fit-wide.ts";
import { binomialLoss, multinomialLoss } from "./wide/row-losses.ts";

export interface LogisticArgs extends CommonArgs, PenaltyArgs {
  /** `logistic` only classifies. */
  task?: "classification";
}

/**
 * Logistic regression, by maximum likelihood; multinomial for three classes or more. Where the classes
 * are separable it warns, and still gives finite scores.
 *
 * @example
 * ```ts
 * const model = tundraContainer({ ...logistic, defaultArgs: { target: "paid" } });
 * await model.train(["no", "yes", "yes", "yes"].map((paid) => ({ paid })));
 * model.predictRow({}); // → 0.75
 * ```
 */
export const logistic: StandardClassifier<LogisticOutput, LogisticArgs> =
  /* @__PURE__ */ defineClassifier({
    keyword: "logistic",
    task: "classification",
    defaults: PENALTY_DEFAULTS,
    check: checkPenalty,
    learn,
    fit,
  });

type Options = ClassifierOptions<typeof PENALTY_DEFAULTS>;

function* learn(columns: TrainingColumns, options: Options) {
  const { features, target, weight } = columns;
  const classes = columns.classes as Classes;
  const { labels, positive } = classes;
  const indicators = labels.map((label) => toNumber(equal(target, label)));
  const penalty = penaltyOf(options);
  const blocks = yield* learnDesign(features, penalty !== undefined, scoredClasses(classes).length);
  if (!blocks) return undefined;
  const terms = blocks.flatMap((block) => block.terms);
  const solution =
    labels.length > 2
      ? yield* fitMultinomial(terms, indicators, weight, penalty)
      : yield* fitLinear(terms, indicators[positive], weight, BINOMIAL, penalty);
  return outputOf(solution, blocks, classes, options);
}

function* fit(data: TrainingSet, given: Options) {
  const options = withLambda(given, data);
  const classes = data.classes as Classes;
  const { labels, positive } = classes;
  const penalty = penaltyOf(options);
  const design = yield* wideDesignOf(data, penalty, scoredClasses(classes).length);
  const loss = labels.length > 2 ? multinomialLoss(labels.length) : binomialLoss(positive);
  return outputOf(yield* fitWide(design, data, loss, penalty), design.blocks, classes, options);
}

function outputOf(
  solution: Solution,
  blocks: readonly Block[],
  classes: Classes,
  options: Options,
) {
  const { labels, positive } = classes;
  warnOf("logistic", solution, blocks, options);
  const fits = solution.points.map((point) => readFit(blocks, point));
  const logOdds = fits.map(({ fit }) => fit);
  const scores = fromLogOdds(logOdds, classes);
  const parameters = fits.map(({ intercept, coefficients }) => ({ intercept, coefficients }));
  if (labels.length === 2) return { ...parameters[0], scores };
  const byClass = Object.fromEntries(labels.map((label, k) => [label, parameters[k]]));
  return { ...parameters[positive], byClass, scores };
}
