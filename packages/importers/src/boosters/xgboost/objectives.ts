import { quote } from "@munge/base/internal";
import { exp } from "@munge/plan";
import { fromLogOdds, type Numeric, sigmoid } from "../../estimate.ts";
import { insist, unsupported } from "../../refusals.ts";

export interface Objective {
  /** The margin that a `base_score` stands for. */
  baseMargin(score: number, isBounded: boolean): number;
  scores(margins: readonly Numeric[]): readonly Numeric[];
}

const { fround } = Math;

/** Since 3.2, XGBoost keeps a base probability this far from 0 and from 1. */
const LEAST_PROBABILITY = fround(1e-6);

/** In float32, as XGBoost does it. Near 1, that moves the result by more than 1e-5. */
function logit(score: number, isBounded: boolean): number {
  const bounded = Math.min(Math.max(score, LEAST_PROBABILITY), fround(1 - LEAST_PROBABILITY));
  return -Math.log(fround(fround(1 / (isBounded ? bounded : score)) - 1));
}

const IDENTITY: Objective = { baseMargin: (score) => score, scores: (margins) => margins };
const LOG: Objective = { baseMargin: Math.log, scores: (margins) => margins.map(exp) };
const SOFTMAX: Objective = { baseMargin: (score) => score, scores: fromLogOdds };

const OBJECTIVES = new Map<string, Objective>([
  ["reg:squarederror", IDENTITY],
  ["reg:linear", IDENTITY],
  ["reg:squaredlogerror", IDENTITY],
  ["reg:pseudohubererror", IDENTITY],
  ["reg:absoluteerror", IDENTITY],
  ["reg:quantileerror", IDENTITY],
  ["rank:pairwise", IDENTITY],
  ["rank:ndcg", IDENTITY],
  ["rank:map", IDENTITY],
  ["binary:logitraw", IDENTITY],
  ["count:poisson", LOG],
  ["reg:gamma", LOG],
  ["reg:tweedie", LOG],
  ["reg:logistic", { baseMargin: logit, scores: (margins) => margins.map(sigmoid) }],
  ["binary:logistic", { baseMargin: logit, scores: fromLogOdds }],
  ["multi:softprob", SOFTMAX],
  ["multi:softmax", SOFTMAX],
]);

/** The objective of a model that has this many margins. */
export function objectiveOf(name: string, margins: number): Objective {
  const objective = OBJECTIVES.get(name);
  if (!objective) {
    const advice = "Train it with an objective for regression, counts, classes or ranking.";
    throw unsupported(`XGBoost's objective ${quote(name.slice(0, 50))}`, advice);
  }
  if (objective !== SOFTMAX && margins > 1) {
    const advice = 'Train it with objective="multi:softprob".';
    throw unsupported(`XGBoost's objective ${quote(name)} with ${margins} classes`, advice);
  }
  insist(objective !== SOFTMAX || margins > 1, "it has too few classes for its objective");
  return objective;
}
