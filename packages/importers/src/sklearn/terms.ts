// scikit-learn's vectorizers of words.
import { type Expr, hasType, lower, replace, termValues } from "@munge/plan";
import * as v from "valibot";
import { insist } from "../refusals.ts";
import { listed, type StepResult } from "../step-list.ts";
import { INDEX, NUMBERS } from "./shapes.ts";
import { translator } from "./walk.ts";

const VECTORIZER = v.object({
  terms: v.array(v.string()),
  weights: NUMBERS,
  ngrams: v.tuple([INDEX, INDEX]),
  stopWords: v.array(v.string()),
  lowercase: v.boolean(),
  counts: v.nullable(v.picklist(["log", "binary"])),
  norm: v.picklist(["l1", "l2", "none"]),
});

export const terms = translator(VECTORIZER, (part, features): StepResult => {
  const { terms, weights, ngrams, stopWords, lowercase, counts, norm } = part;
  const column = features[0]?.column;
  insist(features.length === 1 && hasType(column, "string"), "it is not given one column of text");
  const stop = new Set(stopWords);
  // Where terms are single words, and none is a stop word, those are left out anyway.
  const needsStopWords = stop.size > 0 && (ngrams[1] > 1 || terms.some((term) => stop.has(term)));
  const values = termValues(lowercase ? pythonLower(column, terms) : column, {
    unit: "word",
    ngrams,
    terms,
    weights,
    alphanumeric: true,
    stopWords: needsStopWords ? stopWords : undefined,
    counts: counts ?? undefined,
    norm: norm === "l2" ? undefined : norm,
  });
  return {
    outputs: terms.map((term, i) => ({
      name: `${column.name}_${term}`,
      value: values[i],
      isRounded: true,
    })),
    lines: [`${column.name}: ${listed(terms, "term")}`],
  };
});

/** A capital sigma after a letter and before none. */
const FINAL_SIGMA = /(\p{Cased}\p{CI}*)Σ(\p{CI}*(?:[^\p{Cased}\p{CI}]|$))/u;

/** Python's `lower` differs from a plan's in two letters. */
function pythonLower(text: Expr<"string">, terms: readonly string[]): Expr<"string"> {
  const hasSigma = terms.some((term) => /[σς]/.test(term));
  const withSigma = hasSigma ? replace(text, FINAL_SIGMA, "$1ς$2") : text;
  return lower(replace(withSigma, "İ", "i\u0307"));
}
