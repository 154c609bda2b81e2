// Text that a person would read as one level, and a model as two.
import { Column, quote } from "@munge/base/internal";

/** Past this, a column is free text or ids, where near spellings mean nothing. */
export const MOST_LEVELS = 2000;

/** Text without the differences that word processors and forms of Unicode bring in: curly quotes, dashes, accents. */
const straightened = (text: string) =>
  text.normalize("NFKC").replace(/[‘’]/g, "'").replace(/[“”]/g, '"').replace(/[‐–—]/g, "-");

/** The same, and without differences of case and spacing. */
const simplified = (text: string) => straightened(text).trim().replace(/\s+/g, " ").toLowerCase();

/** Text that pandas reads as missing, even in a column of text. */
const MISSING_ELSEWHERE = /^(?:None|NA|N\/A|n\/a|null|NULL|NaN|nan|<NA>|#N\/A)$/;

/** The problem, if a column has one level in two spellings. */
export function twoSpellings(column: Column): string | undefined {
  if (column.type !== "string" || column.dictionary.length > MOST_LEVELS) return undefined;
  const seen = new Map<string, string>();
  for (const text of column.dictionary) {
    const other = seen.get(straightened(text));
    if (other !== undefined)
      return `has both ${quote(other)} and ${quote(text)}, which look alike but are two levels.`;
    seen.set(straightened(text), text);
  }
  return undefined;
}

/**
 * Gives a function that writes text as the known level which Unicode holds equal to it, such as ü in
 * one character or in two; or, where the reader `dropsPadding`, as the level that it was with that. Text
 * that is only like a level stays as it is, and the first is warned of.
 */
export function speller(levels: readonly string[], warn: (problem: string) => void) {
  const known = new Set(levels);
  const byNormalForm = new Map(levels.map((level) => [level.normalize(), level]));
  const bySimplified = new Map(levels.map((level) => [simplified(level), level]));
  const byTrimmed = new Map(levels.map((level) => [level.trim(), level]));
  let warned = false;

  function warnIfAlike(text: string): void {
    const level = bySimplified.get(simplified(text));
    if (level === undefined && !MISSING_ELSEWHERE.test(text)) return;
    warned = true;
    const advice =
      level === undefined
        ? "If it means missing, as it does to pandas, list it in { missing: […] }."
        : `The model knows ${quote(level)}.`;
    warn(`has ${quote(text)}, which is taken as an unseen level. ${advice}`);
  }

  return (column: Column, dropsPadding: boolean): Column => {
    if (column.type !== "string") return column;
    const changes = new Map<unknown, string>();
    // Text that was read as missing stays in the dictionary.
    const isUsed = new Uint8Array(column.dictionary.length);
    for (const code of column.codes) if (code >= 0) isUsed[code] = 1;
    for (const [code, text] of column.dictionary.entries()) {
      if (isUsed[code] === 0 || known.has(text)) continue;
      const padded = dropsPadding ? byTrimmed.get(text) : undefined;
      const level = byNormalForm.get(text.normalize()) ?? padded;
      if (level !== undefined) changes.set(text, level);
      else if (!warned) warnIfAlike(text);
    }
    if (changes.size === 0) return column;
    const values = Column.toArray(column).map((text) => changes.get(text) ?? text);
    return Column.from(values, { type: "string" }, "");
  };
}
