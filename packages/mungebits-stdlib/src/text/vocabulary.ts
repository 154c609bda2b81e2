import {
  type ColumnExpr,
  checkOption,
  lower,
  rowCount,
  summarize,
  type Tokenizer,
  termCounts,
  type Vocabulary,
} from "@munge/plan";
import { columnError } from "../refusals.ts";

/** Lengths of n-grams: from the first to the second, or from 1 to a number. */
export type Ngrams = number | readonly [fewest: number, most: number];

const LONGEST_NGRAM = 8;

export function rangeOf(ngrams: Ngrams): Tokenizer["ngrams"] {
  const range = typeof ngrams === "number" ? ([1, ngrams] as const) : ngrams;
  const isPair = Array.isArray(range) && range.length === 2 && range.every(Number.isInteger);
  const valid = isPair && range[0] >= 1 && range[0] <= range[1] && range[1] <= LONGEST_NGRAM;
  checkOption("ngrams", ngrams, valid, `a length up to ${LONGEST_NGRAM}, or two such as [1, 2]`);
  return range;
}

/** The commonest terms of a column in lower case, each with its smoothed inverse document frequency. */
export function* learnVocabulary(
  x: ColumnExpr<"string">,
  tokenizer: Tokenizer,
  limits: { most: number; minCount: number },
): Generator<unknown, Vocabulary, unknown> {
  const { rows, counts } = yield* summarize({
    rows: rowCount(),
    counts: termCounts(lower(x), tokenizer, limits),
  });
  if (counts.length === 0) {
    const often = limits.minCount > 1 ? ` in ${limits.minCount} rows or more` : "";
    throw columnError("NOTHING_TO_LEARN", x, `has no term${often}. Drop it, or use it as levels.`);
  }
  return {
    ...tokenizer,
    terms: counts.map(({ level }) => level),
    weights: counts.map(({ count }) => 1 + Math.log((1 + rows) / (1 + count))),
  };
}
