import { counted, show, warner } from "@munge/base/internal";
import { checkChoice, type Expr, least, MungeError, subtract, weightedSum } from "@munge/plan";
import type { Classes, ModelExpression } from "@munge/tundra";
import { ModelFile } from "@munge/tundra/internal";
import {
  type CommonArgs,
  checkNumbers,
  NOT_NEGATIVE,
  POSITIVE,
  type RegressionArgs,
} from "../arguments.ts";
import { defineClassifier } from "../define.ts";
import type { ClassifierOptions, StandardClassifier } from "../definition.ts";
import { checkSize } from "../linear/design.ts";
import { termCountOf } from "../linear/wide/term-matrix.ts";
import { fromLogOdds, scoredClasses, softplusTail } from "../probabilities.ts";
import type { Feature, TrainingSet } from "../training-set.ts";
import { calibrate, FOLDS, foldsOf, outOfFoldValues, smallerClass } from "./calibration.ts";
import { linearMachines } from "./linear-machine.ts";
import { inputsOf, type Machine, type MachineFor, radialMachine } from "./machines.ts";
import { defaultGamma, unitsOf } from "./units.ts";

export interface SvmArgs extends CommonArgs, RegressionArgs {
  /** `"rbf"` (the default) takes up to 30,000 rows. `"linear"` takes any number. */
  kernel?: "rbf" | "linear";
  /**
   * The price of an error. Default: 1, or for a regression with the radial kernel, where it is in the
   * target's units, the target's spread.
   */
  cost?: number;
  /** How fast the radial kernel falls with distance. By default, 1 / the sum of the features' variances. */
  gamma?: number;
  /** For regression: an error this small costs nothing. By default, a tenth of the target's spread. */
  epsilon?: number;
}

/** What a support vector machine learned. */
export interface SvmOutput {
  /** How many training rows the model holds, over all classes. None for the linear kernel. */
  readonly supportVectors: number;
  /** For the radial kernel: as given, or the default that was used. */
  readonly gamma?: number;
  /** For regression: as given, or the default that was used. */
  readonly cost?: number;
  /** For regression: as given, or the default that was used. */
  readonly epsilon?: number;
  readonly expression: ModelExpression;
}

const DEFAULTS = {
  cost: undefined as number | undefined,
  gamma: undefined as number | undefined,
  epsilon: undefined as number | undefined,
  seed: 1,
  kernel: "rbf" as "rbf" | "linear",
};

type Options = ClassifierOptions<typeof DEFAULTS>;

const MOST_ROWS = 30_000;
/** The radial kernel holds every term of every row. */
const MOST_CELLS = 100_000_000;
/** The limit is lower for the terms of a text, where nearly every row becomes a support vector. */
const MOST_TEXT_CELLS = 10_000_000;

/**
 * A support vector machine, with calibrated probabilities. Scale the features first. With three
 * classes or more, it fits each against the rest. The linear form uses the squared loss, as
 * scikit-learn's `LinearSVC` does. The radial form keeps its support vectors, which are munged training
 * rows, in the model and in its file.
 *
 * @example
 * ```ts
 * const rows = Array.from({ length: 41 }, (_, i) => ({ x: i - 20, inner: Math.abs(i - 20) < 9 }));
 * const model = await tundraContainer(svm).train(rows, { target: "inner" });
 * model.predict([{ x: 0 }, { x: 18 }], { type: "class" }); // → [true, false]
 * ```
 */
export const svm: StandardClassifier<SvmOutput, SvmArgs> = /* @__PURE__ */ defineClassifier({
  keyword: "svm",
  defaults: DEFAULTS,
  check,
  fit,
});

function check(options: Options, rows = 0): void {
  checkNumbers(options, { cost: POSITIVE, gamma: POSITIVE, epsilon: NOT_NEGATIVE });
  checkChoice("kernel", options.kernel, ["rbf", "linear"]);
  if (options.kernel === "rbf" && rows > MOST_ROWS) {
    const problem = `the rbf kernel takes up to ${counted(MOST_ROWS, "row")}, not ${rows}. Train on a sample, or use { kernel: "linear" } or gbm.`;
    throw new MungeError("LIMIT_EXCEEDED", problem);
  }
}

function* fit(data: TrainingSet, options: Options) {
  const warn = warnerOnce(options);
  if (data.features.length === 0) {
    throw new MungeError("NOTHING_TO_LEARN", "there are no features to learn from.");
  }
  const isRadial = options.kernel === "rbf";
  if (!isRadial && options.gamma !== undefined) {
    warn('svm: "gamma" has no effect with the linear kernel.');
  }
  if (data.classes && options.epsilon !== undefined) {
    warn('svm: "epsilon" has no effect where there are classes.');
  }
  const { machineFor, ...kernelParameters } = isRadial
    ? radialKernel(data, options, warn)
    : { machineFor: yield* linearMachines(data, options.cost ?? 1, warn) };
  const learned = data.classes
    ? yield* classify(data, data.classes, machineFor, options)
    : yield* regress(data, machineFor, options);
  return { ...learned, ...kernelParameters };
}

function radialKernel(
  { features, rows, weights }: TrainingSet,
  options: Options,
  warn: (message: string) => void,
) {
  checkTextSize(features, rows);
  const columns = features.map(({ column }) => column);
  checkSize(columns, features.map(termCountOf), 1, Math.floor(MOST_CELLS / rows));
  const inputs = inputsOf(features);
  const gamma = options.gamma ?? defaultGamma(inputs.columns, weights);
  const machineFor: MachineFor = (epsilon) => radialMachine(inputs, gamma, epsilon, warn);
  return { machineFor, gamma };
}

function checkTextSize(features: readonly Feature[], rows: number): void {
  const terms = features.filter(({ entries }) => entries).length;
  if (terms * rows <= MOST_TEXT_CELLS) return;
  const problem = `the rbf kernel needs the terms of a text as full columns, and takes up to ${counted(MOST_TEXT_CELLS, "cell")} of them, not ${counted(rows, "row")} of ${counted(terms, "term")}. Use { kernel: "linear" }, or give tfidf fewer "terms".`;
  throw new MungeError("LIMIT_EXCEEDED", problem);
}

/** Many machines are fitted, and each may have the same to say. */
function warnerOnce(options: Options): (message: string) => void {
  const told = new Set<string>();
  return (message) => {
    if (!told.has(message)) warner(options)(message);
    told.add(message);
  };
}

/** Fits the standardised target, so that the defaults and the solver's tolerance suit any units. */
function* regress({ y, weights }: TrainingSet, machineFor: MachineFor, options: Options) {
  const { centre, spread } = unitsOf(y, weights);
  // The linear kernel's loss is a square, as its penalty is, so its cost has no units.
  const costUnit = options.kernel === "rbf" ? spread : 1;
  const { cost = costUnit, epsilon = spread / 10 } = options;
  const machine = withProgress(machineFor(epsilon / spread), 1);
  const { supportVectors, expression } = yield* machine(
    y.map((value) => (value - centre) / spread),
    weights.map((weight) => (cost / costUnit) * weight),
  );
  return { supportVectors, cost, epsilon, scores: [weightedSum([expression], [spread], centre)] };
}

function* classify(data: TrainingSet, classes: Classes, machineFor: MachineFor, options: Options) {
  const { y, weights } = data;
  const machine = withProgress(machineFor(), (1 + FOLDS) * scoredClasses(classes).length);
  const costs = weights.map((weight) => (options.cost ?? 1) * weight);
  const folds = foldsOf(data);
  let supportVectors = 0;
  const logOdds: Expr<"number">[] = [];
  for (const k of scoredClasses(classes)) {
    const signs = y.map((label) => (label === k ? 1 : -1));
    let decision = yield* machine(signs, costs);
    if (logOdds.length === 0) {
      const machines = scoredClasses(classes).length;
      ModelFile.foresee(ModelFile.faultOfMachines(decision.expression, machines), options);
    }
    supportVectors += decision.supportVectors;
    // With fewer rows in a class, a fold's machine would be too unlike the one for all rows.
    if (smallerClass(signs) >= FOLDS) {
      const values = yield* outOfFoldValues(machine, signs, costs, folds);
      const heldOut = signs.filter((_, i) => !Number.isNaN(values[i]));
      if (smallerClass(heldOut) > 0) decision = { ...decision, values };
      else warner(options)(tooFewUnits(classes.labels[k]));
    }
    logOdds.push(yield* calibrate(decision, signs, weights));
  }
  // Each class's own probability, as a share of them all. In logarithms, so that none is 0 / 0.
  const fits = logOdds.length > 1 ? logOdds.map(logSigmoid) : logOdds;
  return { supportVectors, scores: fromLogOdds(fits, classes) };
}

function tooFewUnits(label: unknown): string {
  return `svm: the probability of ${show(label)} is calibrated on the training rows, so it may be too sure. To hold rows out, each class must be in several groups, periods or distinct rows.`;
}

function logSigmoid(x: Expr<"number">): Expr<"number"> {
  return subtract(least(x, 0), softplusTail(x));
}

/** The same machine, which reports each of its `total` fits. */
function withProgress(machine: Machine, total: number): Machine {
  let done = 0;
  return function* (y, costs) {
    const decision = yield* machine(y, costs);
    done++;
    yield { done, total };
    return decision;
  };
}
