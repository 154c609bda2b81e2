// The models that end a pipeline, and those that hold others.
import { divide, weightedSum } from "@munge/plan";
import * as v from "valibot";
import { boosterEstimate } from "../boosters/binding.ts";
import { readLightgbm } from "../boosters/lightgbm.ts";
import { readXgboost } from "../boosters/xgboost.ts";
import { parseJson } from "../bytes/json.ts";
import { type Estimate, sumOf, sumsOf } from "../estimate.ts";
import { FLOAT32_TOLERANCE } from "../python-model.ts";
import { insist } from "../refusals.ts";
import { type Feature, numberOf } from "../step-list.ts";
import { CALIBRATOR, calibrate } from "./calibration.ts";
import { LINK, LINKS } from "./links.ts";
import { changesOf } from "./numeric.ts";
import { itemAt, LABEL, NUMBERS, oneEach, PART, type Part } from "./shapes.ts";
import { svm } from "./svm.ts";
import { transformInTurn } from "./transformers.ts";
import { byFeature, trees } from "./trees.ts";
import { type Translator, translatePart, translator, type Walk } from "./walk.ts";

/** What a model computes. It keeps the caller's hold on the features that it reads. */
export function estimateOf(part: Part, features: readonly Feature[], walk: Walk): Estimate {
  return translatePart(MODELS, part, features, walk);
}

const pipeline = translator(
  v.object({ steps: v.array(PART), model: PART }),
  ({ steps, model }, features, walk) =>
    estimateOf(model, transformInTurn(steps, features, walk), walk),
);

const LINEAR = v.object({
  weights: v.pipe(v.array(NUMBERS), v.minLength(1)),
  intercepts: NUMBERS,
  link: LINK,
});

const linear = translator(LINEAR, ({ weights, intercepts, link }, features): Estimate => {
  const x = features.map(numberOf);
  const margins = weights.map((own, k) => weightedSum(x, oneEach(own, x), itemAt(intercepts, k)));
  const estimate = LINKS[link](margins);
  if (weights.length > 1) return estimate;
  return { ...estimate, facts: { coefficients: byFeature(weights[0], features) } };
});

const BOOSTER = v.object({
  text: v.string(),
  missing: NUMBERS,
  /** For each column, its categories in X, if it has them. */
  categories: v.nullable(v.array(v.nullable(v.array(LABEL)))),
});

const booster = translator(BOOSTER, ({ kind, text, missing, categories }, features, walk) => {
  const read = kind === "xgboost" ? readXgboost(parseJson(text), "best") : readLightgbm(text);
  // Where the booster has names, Python matches categories by those. Else it takes the codes of X.
  const levels = read.inputs.map(({ levels }, i) =>
    typeof levels === "object" ? levels : (categories?.[i] ?? undefined),
  );
  return boosterEstimate(read, features, { levels, missing }, walk.translation);
});

const CALIBRATED = v.object({
  members: v.pipe(
    v.array(v.object({ model: PART, usesMargins: v.boolean(), calibrators: v.array(CALIBRATOR) })),
    v.minLength(1),
  ),
});

/** The mean of the folds, each of which may have steps of its own. */
const calibrated = translator(CALIBRATED, ({ members }, features, walk): Estimate => {
  for (let i = 1; i < members.length; i++) walk.translation.steps.hold(features);
  const estimates = members.map(({ model }) => estimateOf(model, features, walk));
  const folds = members.map(({ usesMargins, calibrators }, i) =>
    calibrate(estimates[i], usesMargins, calibrators),
  );
  const isSteep = members.some(({ calibrators }) => calibrators[0]?.method === "isotonic");
  // An isotonic curve rises almost straight up in places, which magnifies the rounding of float32.
  if (isSteep && walk.translation.tolerance === FLOAT32_TOLERANCE)
    walk.translation.tolerance = 1e-3;
  if (folds.length === 1) return { scores: folds[0], explained: sumsOf(estimates[0]) };
  const mean = (k: number) => divide(sumOf(folds.map((fold) => itemAt(fold, k))), folds.length);
  return { scores: folds[0].map((_, k) => mean(k)) };
});

const target = translator(
  v.object({ model: PART, inverse: PART }),
  ({ model, inverse }, features, walk): Estimate => {
    const estimate = estimateOf(model, features, walk);
    const { scores, facts } = estimate;
    insist(scores.length === 1, "it has no regressor");
    if (inverse.kind === "sequence") return estimate;
    const values = changesOf(inverse, scores, walk).map(({ value }) => value);
    // A sum stays a sum when it is scaled back.
    return {
      scores: values,
      facts,
      explained: inverse.kind === "scale" ? undefined : sumsOf(estimate),
    };
  },
);

const MODELS: Readonly<Record<string, Translator<Estimate>>> = {
  pipeline,
  linear,
  trees,
  svm,
  xgboost: booster,
  lightgbm: booster,
  calibrated,
  target,
};
