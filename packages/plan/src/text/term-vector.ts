import { type Tokenizer, tokenize } from "./tokens.ts";

/** The terms that are looked for in text, with a weight above 0 for each. */
export interface Vocabulary extends Tokenizer {
  readonly terms: readonly string[];
  readonly weights: readonly number[];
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
    let squares = 0;
    for (const index of found) {
      values[index] *= vocabulary.weights[index];
      squares += values[index] * values[index];
    }
    const norm = Math.sqrt(squares);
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
