import { defineColumnMungebit } from "@munge/mungebit";
import { lower, termValues } from "@munge/plan";
import { checkCount } from "../refusals.ts";
import { brief, counted, listed } from "../wording.ts";
import { learnVocabulary, type Ngrams, rangeOf } from "./vocabulary.ts";

export interface TfidfOptions {
  /** How many terms to keep: those that the most rows have. Up to 200,000. Default: 20,000. */
  terms: number;
  /** How many words a term may have: 2 is single words and pairs, and `[2, 2]` pairs alone. Default: 1. */
  ngrams: Ngrams;
  /** The fewest training rows that must have a term. Default: 1. */
  minCount: number;
}

const defaults: TfidfOptions = { terms: 20_000, ngrams: 1, minCount: 1 };

const MOST_TERMS = 200_000;

/**
 * Replaces text with a column `name_term` for each term, the commonest first: its count times its inverse
 * document frequency, with each row scaled to a length of 1. Words are in lower case, and have two
 * characters or more. Missing text gives zeros. The columns are held without their zeros, so make this
 * the last step.
 *
 * Counterparts: scikit-learn's `TfidfVectorizer`, whose values these are, and textrecipes' `step_tfidf`.
 * Syberia has none.
 *
 * @example
 * ```ts
 * munge([{ note: "Late, late!" }, { note: "Paid" }], [tfidf("note")]).objects();
 * // → [{ note_late: 1, note_paid: 0 }, { note_late: 0, note_paid: 1 }]
 * ```
 */
export const tfidf = /* @__PURE__ */ defineColumnMungebit({
  name: "tfidf",
  accepts: ["string"],
  defaults,
  check({ terms, ngrams, minCount }) {
    checkCount("terms", terms, 1, MOST_TERMS);
    checkCount("minCount", minCount, 1);
    rangeOf(ngrams);
  },
  *learn(x, { terms: most, ngrams, minCount }, scope) {
    const tokenizer = { unit: "word", ngrams: rangeOf(ngrams) } as const;
    const vocabulary = yield* learnVocabulary(x, tokenizer, { most, minCount });
    // Nobody can foresee the words of a text, so a name that is taken does not stop training.
    const names = new Set(scope.schema.map(({ name }) => name));
    const leftOut = vocabulary.terms.filter((term) => names.has(`${x.name}_${term}`));
    for (const term of leftOut) {
      const name = brief(`${x.name}_${term}`);
      scope.warn(`there is a column ${name} already, so the term ${brief(term)} gets none.`);
    }
    return { vocabulary, leftOut };
  },
  apply(x, { vocabulary, leftOut }) {
    const values = termValues(lower(x), vocabulary);
    return vocabulary.terms.flatMap((term, i) =>
      leftOut.includes(term) ? [] : [[`${x.name}_${term}`, values[i]] as const],
    );
  },
  describe: (_, { vocabulary: { terms } }) =>
    `${counted(terms.length, "term")}: ${listed(terms, brief)}`,
});
