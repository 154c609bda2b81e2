import { MungeError } from "@munge/base";
import { type Column, Scalar } from "@munge/base/internal";
import { tokenize } from "../text/tokens.ts";
import type { LevelCount, Question } from "./summary.ts";

/** A Map holds a few more. */
const MOST_DISTINCT_TERMS = 16_000_000;

export function termCountsOf(
  { codes, dictionary }: Column<"string">,
  { tokenizer, most, minCount }: Question<"termCounts">,
): LevelCount<string>[] {
  const copies = new Int32Array(dictionary.length);
  for (const code of codes) if (code >= 0) copies[code]++;
  const indices = new Map<string, number>();
  const counts: number[] = [];
  const latestCodes: number[] = [];
  for (const [code, text] of dictionary.entries()) {
    if (copies[code] === 0) continue;
    for (const term of tokenize(text, tokenizer)) {
      const index = indices.get(term);
      if (index === undefined) {
        if (indices.size === MOST_DISTINCT_TERMS) throw tooManyTerms();
        indices.set(term, counts.length);
        counts.push(copies[code]);
        latestCodes.push(code);
      } else if (latestCodes[index] !== code) {
        counts[index] += copies[code];
        latestCodes[index] = code;
      }
    }
  }
  const fewest = Math.max(minCount, Int32Array.from(counts).sort().at(-most) ?? 0);
  const kept: LevelCount<string>[] = [];
  for (const [level, index] of indices) {
    if (counts[index] >= fewest) kept.push({ level, count: counts[index] });
  }
  kept.sort((a, b) => b.count - a.count || Scalar.compareText(a.level, b.level));
  // A copy, since a piece of text can keep alive all of the text that it was cut from.
  return structuredClone(kept.slice(0, most));
}

function tooManyTerms(): MungeError {
  const problem = `the text has over ${MOST_DISTINCT_TERMS.toLocaleString("en")} distinct terms. Use shorter "ngrams", or train on an engine.`;
  return new MungeError("LIMIT_EXCEEDED", problem);
}
