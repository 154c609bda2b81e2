import { coalesce, type Tree, treeSum, weightedSum } from "@munge/plan";
import { parseJson } from "../bytes/json.ts";
import type { Numeric } from "../estimate.ts";
import { insist } from "../refusals.ts";
import type { Booster, BoosterInput, Iterations } from "./booster.ts";
import { checkSize } from "./sizes.ts";
import { checkDocument, type Ensemble } from "./xgboost/document.ts";
import { inputsOf } from "./xgboost/inputs.ts";
import { treesInUse } from "./xgboost/iterations.ts";
import { objectiveOf } from "./xgboost/objectives.ts";
import { TreeReader } from "./xgboost/trees.ts";

/** Reads a model of XGBoost 1.7 or later, from its parsed JSON or UBJ. */
export function readXgboost(document: unknown, iterations?: Iterations): Booster {
  const { learner, isSince } = checkDocument(document);
  const { attributes, gradient_booster: booster, learner_model_param: sizes } = learner;
  const count = Math.max(1, sizes.num_class);
  checkSize(count, "classes");
  const objective = objectiveOf(learner.objective.name, count);
  const bases = baseScores(sizes.base_score, count).map((score) =>
    objective.baseMargin(score, isSince(3, 2)),
  );
  insist(bases.every(Number.isFinite), "its base score does not suit its objective");
  const warnings = warningsOfWrapper(attributes.scikit_learn);

  if (booster.name === "gblinear") {
    const estimate = (features: readonly Numeric[]) => {
      const margins = linearMargins(booster.model.weights, features, bases);
      return { scores: objective.scores(margins), margins };
    };
    return { keyword: "xgboost", inputs: inputsOf(learner), warnings, estimate };
  }

  const { model } = booster.name === "dart" ? booster.gbtree : booster;
  const ensemble = { ...model, weight_drop: booster.weight_drop ?? model.weight_drop };
  checkEnsemble(ensemble);
  const inputs = inputsOf(learner, ensemble.cats?.enc);
  const used = treesInUse(ensemble, attributes, count, iterations);
  return {
    keyword: "xgboost",
    inputs,
    warnings: [...warnings, ...used.warnings],
    estimate(features) {
      const inUse = { ...ensemble, trees: ensemble.trees.slice(0, used.count) };
      const { margins, importances } = treeMargins(inUse, inputs, features, bases);
      const facts = { trees: used.count, importances };
      return { scores: objective.scores(margins), margins, facts };
    },
  };
}

/** Before 3.1, all classes share one. */
function baseScores(saved: readonly number[], count: number): number[] {
  insist(saved.length === 1 || saved.length === count, "its base scores do not fit its classes");
  return Array.from({ length: count }, (_, i) => Math.fround(saved[i] ?? saved[0]));
}

/** Before 2.0, the scikit-learn wrapper saved its `missing`, and Python scores with it. */
function warningsOfWrapper(saved = "{}"): string[] {
  const { missing } = Object(parseJson(saved));
  if (!Number.isFinite(missing)) return [];
  return [
    `the model was trained to take ${missing} as missing. Set "missing" to ${missing} to score it so.`,
  ];
}

function checkEnsemble({ trees, tree_info, weight_drop, gbtree_model_param }: Ensemble): void {
  const counts = [gbtree_model_param.num_trees, tree_info.length, (weight_drop ?? trees).length];
  insist(
    counts.every((count) => count === trees.length),
    "its counts of trees differ",
  );
}

function treeMargins(
  { trees, tree_info: classes, weight_drop: weights }: Ensemble,
  inputs: readonly BoosterInput[],
  features: readonly Numeric[],
  bases: readonly number[],
) {
  const reader = new TreeReader(trees, inputs, features);
  const byClass = bases.map((): Tree[] => []);
  for (const [i, tree] of trees.entries()) {
    const own = byClass[classes[i]];
    insist(own !== undefined, "a tree is of a class that is not there");
    own.push(reader.read(tree, Math.fround(weights?.[i] ?? 1)));
  }
  const margins = byClass.map((own, i) => treeSum(own, bases[i]));
  return { margins, importances: reader.gains.shares() };
}

/** The weights are by feature and then by class, with the biases last. A missing value adds nothing. */
function linearMargins(
  saved: Iterable<number>,
  features: readonly Numeric[],
  bases: readonly number[],
): Numeric[] {
  const weights = Array.from(saved, Math.fround);
  const fits = weights.length === (features.length + 1) * bases.length;
  insist(fits && weights.every(Number.isFinite), "its weights do not fit its features");
  const terms = features.map((feature) => coalesce(feature, 0));
  // Every class of a linear booster starts from the base score of the first, though each has its own.
  return bases.map((_, k) => {
    const weightOf = (input: number) => weights[input * bases.length + k];
    const own = terms.map((_, input) => weightOf(input));
    return weightedSum(terms, own, bases[0] + weightOf(terms.length));
  });
}
