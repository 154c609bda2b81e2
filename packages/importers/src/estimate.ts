// What a model computes from its features, and the links from its margins to that.
import { add, divide, type Expr, exp, greatest, negate, subtract, weightedSum } from "@munge/plan";
import { Explain } from "@munge/plan/internal";

export type Numeric = Expr<"number">;

export interface Estimate {
  /** One for a regression: its value. Else the probability of each class. */
  readonly scores: readonly Numeric[];
  /** What scikit-learn's `decision_function` gives: one for two classes, else one for each. */
  readonly margins?: readonly Numeric[];
  /** What is explained, where that is not the margins: the sums of a model that has been calibrated since. */
  readonly explained?: readonly Numeric[];
  /** Python gives no probabilities, so the scores only put the classes and the rows in order. */
  readonly isUncalibrated?: boolean;
  /** What `inspect` shows of it. */
  readonly facts?: Readonly<Record<string, number | Readonly<Record<string, number>>>>;
}

export function sumOf(terms: readonly Numeric[]): Numeric {
  return weightedSum(
    terms,
    terms.map(() => 1),
  );
}

export function sigmoid(x: Numeric): Numeric {
  return divide(1, add(1, exp(negate(x))));
}

/** Each term's share of their sum. */
export function normalized(terms: readonly Numeric[]): Numeric[] {
  const total = sumOf(terms);
  return terms.map((term) => divide(term, total));
}

/** The probability of each class: from one margin, of two classes, and else by softmax. */
export function fromLogOdds(margins: readonly Numeric[]): Numeric[] {
  if (margins.length === 1) return [sigmoid(negate(margins[0])), sigmoid(margins[0])];
  const largest = margins.reduce((a, b) => greatest(a, b));
  return normalized(margins.map((margin) => exp(subtract(margin, largest))));
}

/** What explanations account for: one sum for a regression or the second of two classes, else one for each. */
export function sumsOf({ explained, margins, scores }: Estimate): readonly Numeric[] {
  const ofScores = (scores.length === 2 ? [scores[1]] : scores).map(Explain.beforeLink);
  // XGBoost may have a margin for each of two classes, and an SVC one for each two of many.
  const own = explained ?? margins;
  if (own?.length === 2 && scores.length === 2) return [subtract(own[1], own[0])];
  return own?.length === ofScores.length ? own : ofScores;
}
