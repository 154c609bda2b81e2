// libsvm's machines, as `SVC` and `SVR` hold them.
import {
  abs,
  add,
  clamp,
  divide,
  greater,
  less,
  multiply,
  negate,
  power,
  toNumber,
  weightedSum,
} from "@munge/plan";
import { RadialKernel } from "@munge/plan/internal";
import * as v from "valibot";
import { type Estimate, fromLogOdds, type Numeric, sigmoid, sumOf } from "../estimate.ts";
import { insist, unsupported } from "../refusals.ts";
import { numberOf } from "../step-list.ts";
import { couple, pairsOf } from "./coupling.ts";
import { LINKS } from "./links.ts";
import { tanh } from "./numeric.ts";
import { INDEX, itemAt, NUMBERS, oneEach } from "./shapes.ts";
import { translator } from "./walk.ts";

const SVM = v.object({
  kernel: v.picklist(["linear", "poly", "rbf", "sigmoid"]),
  gamma: v.number(),
  coef0: v.number(),
  degree: INDEX,
  vectors: v.array(NUMBERS),
  /** One for a regression, and else one for each two classes. */
  machines: v.array(v.object({ members: NUMBERS, weights: NUMBERS, intercept: v.number() })),
  classes: v.nullable(INDEX),
  /** For each machine, the slope and the intercept that make its value a probability. */
  sigmoids: v.nullable(v.array(v.tuple([v.number(), v.number()]))),
  breaksTies: v.boolean(),
  givesPairs: v.boolean(),
});

/** Only the radial kernel has a node of its own. The others are written out for each vector. */
const MOST_WRITTEN_CELLS = 500_000;
const MOST_RADIAL_CELLS = 100_000_000;
const LEAST_PROBABILITY = 1e-7;

export const svm = translator(SVM, (model, features): Estimate => {
  const { classes, sigmoids, machines } = model;
  const count = classes === null ? 1 : (classes * (classes - 1)) / 2;
  insist(count > 0 && machines.length === count, "it lacks a machine for some two classes");
  const values = decisions(model, features.map(numberOf));
  if (classes === null) return { scores: values };

  const estimate = classes === 2 ? LINKS.margins([negate(values[0])]) : voted(model, values);
  if (!sigmoids) return estimate;
  const wins = oneEach(sigmoids, values).map(([slope, intercept], i) => {
    const probability = sigmoid(negate(add(multiply(values[i], slope), intercept)));
    return clamp(probability, LEAST_PROBABILITY, 1 - LEAST_PROBABILITY);
  });
  return { margins: estimate.margins, scores: couple(wins, classes) };
});

type Svm = v.InferOutput<typeof SVM>;

/** Each machine's value, which is above 0 for the first of its classes. */
function decisions(model: Svm, x: readonly Numeric[]): Numeric[] {
  const { kernel, gamma, coef0, degree, vectors, machines } = model;
  for (const vector of vectors) oneEach(vector, x);
  const members = machines.reduce((sum, machine) => sum + machine.members.length, 0);
  const [cells, most] =
    kernel === "rbf"
      ? [members * x.length, MOST_RADIAL_CELLS]
      : [vectors.length * x.length, MOST_WRITTEN_CELLS];
  if (kernel !== "linear" && cells > most) {
    const what = `a ${kernel} kernel whose support vectors hold over ${most.toLocaleString("en")} numbers`;
    throw unsupported(what);
  }
  if (kernel === "rbf") {
    return machines.map(({ members, weights, intercept }) => {
      const centers = members.flatMap((index) => itemAt(vectors, index));
      return RadialKernel.sum(x, { gamma, intercept, weights, centers });
    });
  }
  const similarities = vectors.map((vector) => {
    const product = weightedSum(x, vector);
    if (kernel === "linear") return product;
    const scaled = add(multiply(gamma, product), coef0);
    return kernel === "poly" ? power(scaled, degree) : tanh(scaled);
  });
  return machines.map(({ members, weights, intercept }) => {
    const terms = members.map((index) => itemAt(similarities, index));
    return weightedSum(terms, weights, intercept);
  });
}

/** The class with the most votes wins. `decision_function` adds to each a fraction, for its confidence. */
function voted({ classes, breaksTies, givesPairs }: Svm, values: readonly Numeric[]): Estimate {
  const sides = Array.from({ length: classes as number }, (): Numeric[] => []);
  const votes = sides.map((): Numeric[] => []);
  const fairVotes = sides.map((): Numeric[] => []);
  for (const [k, [i, j]] of pairsOf(sides.length).entries()) {
    const value = values[k];
    sides[i].push(value);
    sides[j].push(negate(value));
    // On exactly 0, `predict` votes for the second class, and `decision_function` for the first.
    const [wins, loses] = [toNumber(greater(value, 0)), toNumber(less(value, 0))];
    votes[i].push(wins);
    votes[j].push(weightedSum([wins], [-1], 1));
    fairVotes[i].push(weightedSum([loses], [-1], 1));
    fairVotes[j].push(loses);
  }
  const margins = sides.map((own, i) => {
    const confidence = sumOf(own);
    return add(sumOf(fairVotes[i]), divide(confidence, multiply(3, add(abs(confidence), 1))));
  });
  return {
    margins: givesPairs ? values : margins,
    scores: fromLogOdds(breaksTies ? margins : votes.map(sumOf)),
    isUncalibrated: true,
  };
}
