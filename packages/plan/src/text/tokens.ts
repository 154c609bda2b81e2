/** How text is cut into terms. */
export interface Tokenizer {
  /**
   * Whether a term is a run of words of two code points or more, with a space between each two, or a run
   * of the code points of all the words, with a space around each.
   */
  readonly unit: "word" | "character";
  /** The fewest and the most units in a term. */
  readonly ngrams: readonly [fewest: number, most: number];
  /** Makes words of Unicode's letters and numbers and `_` alone, as Python's `\w` does. */
  readonly alphanumeric?: boolean;
  /** Words that are left out, before terms are made of the rest. */
  readonly stopWords?: readonly string[];
}

/**
 * The code points that are not part of a word: white space, punctuation, symbols and emoji. They are given
 * by their blocks, so that no version of Unicode matters.
 */
const WORD_CHARACTER =
  "[^\\0-/:-@\\[-^`{-\\xa9\\xab-\\xb4\\xb6-\\xb9\\xbb-\\xbf×÷\\u060c\\u061b\\u061f\\u06d4\\u0964\\u0965\\u1680\\u2000-\\u2bff\\u2e00-\\u2e7f\\u3000-\\u3004\\u3008-\\u3020\\ufe00-\\ufe6f\\ufeff-\\uff0f\\uff1a-\\uff20\\uff3b-\\uff40\\uff5b-\\uff65\\ufffd\\u{1f000}-\\u{1faff}]";

/** The fewest code points in a word, for each unit. */
export const SHORTEST_WORD = { word: 2, character: 1 };

/** The pattern of one code point of a word. */
export function wordCharacter({ alphanumeric }: Tokenizer): string {
  return alphanumeric ? "[\\p{L}\\p{N}_]" : WORD_CHARACTER;
}

const wordPatterns: RegExp[] = [];
const stopSets = /* @__PURE__ */ new WeakMap<readonly string[], ReadonlySet<string>>();

function wordsOf(text: string, tokenizer: Tokenizer): string[] {
  const { unit, alphanumeric, stopWords } = tokenizer;
  const shortest = SHORTEST_WORD[unit];
  const slot = 2 * shortest + (alphanumeric ? 1 : 0);
  wordPatterns[slot] ??= new RegExp(`${wordCharacter(tokenizer)}{${shortest},}`, "gu");
  const words = text.match(wordPatterns[slot]) ?? [];
  if (!stopWords) return words;
  const stop = stopSets.get(stopWords) ?? new Set(stopWords);
  stopSets.set(stopWords, stop);
  return words.filter((word) => !stop.has(word));
}

/**
 * The terms of a text, as `termCounts` and `termValues` find them. Case is kept.
 *
 * @example
 * ```ts
 * tokenize("Not a good film.", { unit: "word", ngrams: [1, 2] });
 * // → ["Not", "good", "film", "Not good", "good film"]
 * tokenize("Dr.", { unit: "character", ngrams: [3, 3] }); // → [" Dr", "Dr "]
 * ```
 */
export function tokenize(text: string, tokenizer: Tokenizer): string[] {
  const { unit, ngrams } = tokenizer;
  const [fewest, most] = ngrams;
  const words = wordsOf(text, tokenizer);
  if (words.length === 0 || (unit === "word" && most === 1)) return words;
  const units = unit === "word" ? words : Array.from(` ${words.join(" ")} `);
  const between = unit === "word" ? " " : "";
  const terms: string[] = [];
  for (let size = fewest; size <= most; size++) {
    for (let start = 0; start + size <= units.length; start++) {
      let term = units[start];
      for (let k = 1; k < size; k++) term += between + units[start + k];
      terms.push(term);
    }
  }
  return terms;
}

/** A copy of a tokenizer's own fields. */
export function copyTokenizer({ unit, ngrams, alphanumeric, stopWords }: Tokenizer): Tokenizer {
  return {
    unit,
    ngrams: [...ngrams],
    ...(alphanumeric && { alphanumeric }),
    ...(stopWords && stopWords.length > 0 && { stopWords: [...stopWords] }),
  };
}
