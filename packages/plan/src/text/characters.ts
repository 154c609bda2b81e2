// What case, accents and white space are. Engines each have their own ideas, so SQL is written from these.

/** The white space of JavaScript's `trim` and `\s`. */
export const WHITE_SPACE =
  "\t\n\v\f\r \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff";

const NOT_ASCII = /\P{ASCII}/gu;
const ACCENTS = /[\u0300-\u036f]/g;
/** Unicode does not take a stroke for an accent, but those who leave accents out do. */
const STROKED = "ĐđĦħıŁłØøŦŧ";
const UNSTROKED = "DdHhiLlOoTt";

/** Each code point changes by itself into one other, whatever its neighbours. */
export function toLower(text: string): string {
  return text.replace(/[İΣ]/g, (letter) => (letter === "Σ" ? "σ" : "i")).toLowerCase();
}

/** A letter whose capital is several letters, such as ß, stays. */
export function toUpper(text: string): string {
  const whole = text.toUpperCase();
  if (whole.length === text.length) return whole;
  return text.replace(/./gsu, (letter) => {
    const capital = letter.toUpperCase();
    return capital.length === letter.length ? capital : letter;
  });
}

/** Drops the marks that Latin, Greek and Cyrillic letters bear, in either of Unicode's spellings. */
export function withoutAccents(text: string): string {
  return text.replace(NOT_ASCII, (letter) => {
    const parts = letter.normalize("NFD");
    const bare = parts.replace(ACCENTS, "");
    // Unicode also decomposes symbols: ≠ would become =.
    const isAccented = bare !== parts && /[\p{L}\p{M}]/u.test(letter);
    const plain = isAccented ? bare : letter;
    return plain === "" ? plain : (UNSTROKED[STROKED.indexOf(plain)] ?? plain);
  });
}
