import type { TundraContainer } from "@munge/tundra";
import { signatureOf } from "@munge/tundra/internal";
import { rounded } from "./layout.ts";

/** What each type of a model's results is, in words. A type that the model does not give is left out. */
export interface Meanings {
  readonly score?: string;
  readonly class?: string;
  readonly probabilities?: string;
  readonly interval?: string;
}

export function meaningsOf(model: TundraContainer): Meanings {
  const { classes, decision } = signatureOf(model);
  const { threshold, interval, isProbability } = decision;
  if (!classes) {
    const score = "the predicted value";
    if (interval === undefined) return { score };
    return { score, interval: `a range that holds the target of ${percent(interval)} of new rows` };
  }
  const ofEach = {
    class: isProbability ? "the likeliest class" : "the class with the highest score",
    probabilities: isProbability
      ? "the probability of each class"
      : "a score for each class, which is not a probability",
  };
  if (classes.labels.length > 2) return ofEach;
  const positive = classes.labels[classes.positive];
  const score = isProbability
    ? `the probability of ${positive}`
    : `a score for ${positive}, which is not a probability`;
  if (threshold === undefined) return { score, ...ofEach };
  return {
    score,
    ...ofEach,
    class: `${positive} where the score is ${rounded(threshold)} or more`,
  };
}

export function percent(share: number): string {
  return `${rounded(100 * share)}%`;
}
