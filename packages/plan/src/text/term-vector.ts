import { type Tokenizer, tokenize } from "./tokens.ts";

/** The terms that are looked for in text, with a weight above 0 for each. */
export interface Vocabulary extends Tokenizer {
  readonly terms: readonly string[];
  readonly weights: readonly number[];
  /** Takes `1 + log(count)`, or 1, in place of each count. */
  readonly counts?: "log" | "binary";
  /** Scales a text's values so that they add up to 1, and not their squares; or does not scale them. */
  readonly norm?: "l1" | "none";
}

/** The terms of one text at a time: each one's count times its weight, scaled to a length of 1. */
export class TermVector {
  /** By the term's index. */
  readonly values: Float64Array;
  /** The indices of the terms that the text has, in the order in which they first come. */
  readonly found: number[] = [];
  private readonly indices: ReadonlyMap<string, number>;

  constructor(private readonly vocabulary: Vocabulary) {
    this.values = new Float64Array(vocabulary.terms.length);
    this.indices = new Map(vocabulary.terms.map((term, index) => [term, index]));
  }

  /** Its time goes with the text, and not with the vocabulary. */
  read(text: string | null): this {
    const { values, found, indices, vocabulary } = this;
    for (const index of found) values[index] = 0;
    found.length = 0;
    for (const term of tokenize(text ?? "", vocabulary)) {
      const index = indices.get(term);
      if (index === undefined) continue;
      if (values[index] === 0) found.push(index);
      values[index]++;
    }
    const { counts, weights, norm: kind } = vocabulary;
    let total = 0;
    for (const index of found) {
      if (counts) values[index] = counts === "log" ? 1 + Math.log(values[index]) : 1;
      values[index] *= weights[index];
      total += kind ? values[index] : values[index] * values[index];
    }
    if (kind === "none") return this;
    const norm = kind ? total : Math.sqrt(total);
    for (const index of found) values[index] /= norm;
    return this;
  }

  /** The sum of each term's value times its weight among these. */
  sum(weights: readonly number[]): number {
    let sum = 0;
    for (const index of this.found) sum += this.values[index] * weights[index];
    return sum;
  }
}
