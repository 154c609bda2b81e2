import { Scalar, show, showSome } from "@munge/base/internal";
import { MungeError, type Value, type ValueType } from "@munge/plan";

/** The name of a class. */
export type Label = number | string | boolean;

/** The classes of a target. */
export interface Classes {
  /** In ascending order. */
  readonly labels: readonly Label[];
  /** Of two classes, the index of the one whose probability is the score. */
  readonly positive: number;
}

/** The classes of a target with these labels. `positive` is the user's option, if any. */
export function toClasses(labels: readonly Label[], type: ValueType, positive: unknown): Classes {
  if (positive === undefined) return { labels, positive: labels.length - 1 };
  const wanted: Value = Scalar.toValue(Scalar.tryFrom(positive, type) ?? null, type);
  const index = labels.indexOf(wanted as Label);
  if (index >= 0) return { labels, positive: index };
  const problem = `"positive" must be one of the classes, ${showSome(labels, labels.length)}, not ${show(positive)}.`;
  throw new MungeError("BAD_ARGUMENT", problem);
}

/** The probability of each class, by its label. */
export type Probabilities = Record<string, number>;

/** The likeliest label, the first where some tie, or `null` where the probabilities are missing. */
export function likeliest<L>(labels: readonly L[], probabilities: readonly number[]): L | null {
  if (probabilities.some(Number.isNaN)) return null;
  return labels[probabilities.reduce((best, p, i) => (p > probabilities[best] ? i : best), 0)];
}

/** The label that a model decides on: by its threshold if it has one, and else the likeliest. */
export function decided(
  { labels, positive }: Classes,
  probabilities: readonly number[],
  threshold: number | undefined,
): Label | null {
  if (threshold === undefined) return likeliest(labels, probabilities);
  if (Number.isNaN(probabilities[positive])) return null;
  return labels[probabilities[positive] >= threshold ? positive : 1 - positive];
}

export function byLabel(
  labels: readonly Label[],
  probabilities: readonly number[],
): Probabilities | null {
  if (probabilities.some(Number.isNaN)) return null;
  return Object.fromEntries(labels.map((label, i) => [label, probabilities[i]]));
}

export const Labels = { toClasses, likeliest };
