// What a model computes from its features, and the links from its margins to that.
import { add, divide, type Expr, exp, greatest, negate, subtract, weightedSum } from "@munge/plan";

export type Numeric = Expr<"number">;

export interface Estimate {
  /** One for a regression: its value. Else the probability of each class. */
  readonly scores: readonly Numeric[];
  /** What scikit-learn's `decision_function` gives: one for two classes, else one for each. */
  readonly margins?: readonly Numeric[];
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
