import { MungeError } from "@munge/plan";
import type { Dialect } from "../dialects/dialect.ts";

// The engines use three libraries of regular expressions, none of them JavaScript's. A pattern is
// rewritten in what all read alike: characters, explicit classes, groups, anchors and repeats.

const CLASSES: Record<string, string> = {
  d: "0-9",
  w: "0-9A-Za-z_",
  s: "\t-\r \u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff",
};
const CONTROLS: Record<string, string> = { t: "\t", n: "\n", v: "\v", f: "\f", r: "\r" };
const PUNCTUATION = /[!-/:-@[-^`{-~]/;
const MOST_REPEATS = 255;

const ESCAPE = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|.)/su.source;
const TOKEN = new RegExp(
  `\\[(?:\\\\.|[^\\]])*\\]|\\(\\?<\\w+>|\\(\\?<?.|(?:[*+?]|\\{\\d+(?:,\\d*)?\\})\\??|${ESCAPE}|.`,
  "gsu",
);
const MEMBER = new RegExp(`(${ESCAPE}|.)(?:-(${ESCAPE}|.))?`, "gsu");

/** A pattern that the engine finds in the same texts as JavaScript does. Refuses what it cannot be. */
export function translatePattern(source: string, flags: string, dialect: Dialect): string {
  function refuse(part: string): never {
    const problem = `${dialect.title} would read ${part} in /${source}/${flags} differently. Write the pattern with characters, classes, groups, repeats, ^ and $ alone.`;
    throw new MungeError("NOT_TRANSLATABLE", problem);
  }
  const ignoresCase = flags.includes("i");
  const odd = /[mv]/.exec(flags);
  if (odd) refuse(`the flag ${odd[0]}`);
  if (ignoresCase && flags.includes("u")) refuse("the flags i and u together");

  function character(token: string): string {
    const name = token.slice(1);
    let found = token;
    if (token[0] === "\\") {
      if (/^[xu]./.test(name)) found = String.fromCharCode(Number.parseInt(name.slice(1), 16));
      else found = CONTROLS[name] ?? (/[\da-z]/i.test(name) ? refuse(token) : name);
    }
    const splits = found.length > 1 ? !flags.includes("u") : /\p{Surrogate}/u.test(found);
    if (splits || found === "\0") refuse(token);
    return found;
  }

  const escaped = (one: string) => (PUNCTUATION.test(one) ? `\\${one}` : one);

  /** The members of a class for the characters from `first` to `last`. */
  function span(first: string, last = first): string {
    const own = first === last ? escaped(first) : `${escaped(first)}-${escaped(last)}`;
    if (!ignoresCase) return own;
    const caseless = first === last && first.toLowerCase() === first.toUpperCase();
    if (last > "\x7f" && !caseless) refuse(`the flag i on ${last}`);
    const letters = [..."abcdefghijklmnopqrstuvwxyz"].flatMap((lower) => {
      const pair = [lower, lower.toUpperCase()];
      const outside = pair.filter((letter) => letter < first || letter > last);
      return outside.length === 1 ? outside : [];
    });
    return own + letters.join("");
  }

  function characterClass(token: string): string {
    const negated = token[1] === "^";
    const members = [...token.slice(negated ? 2 : 1, -1).matchAll(MEMBER)].map(([, from, to]) => {
      if (/^\\[dws]$/.test(from) && to === undefined) return CLASSES[from[1]];
      return span(character(from), character(to ?? from));
    });
    return members.length > 0 ? `[${negated ? "^" : ""}${members.join("")}]` : refuse(token);
  }

  function translate(token: string): string {
    if (token === "$") return dialect.endOfText;
    if (token === ".") return flags.includes("s") ? "(?:[^\n]|\n)" : "[^\n\r\u2028\u2029]";
    if (["^", "|", ")"].includes(token)) return token;
    if (token[0] === "(") return /^\((?:\?:|\?<\w+>)?$/.test(token) ? "(?:" : refuse(token);
    if (token[0] === "[") return characterClass(token);
    if (/^(?:[*+?]|\{\d)/.test(token)) {
      if (token.match(/\d+/g)?.some((times) => Number(times) > MOST_REPEATS)) refuse(token);
      // Whether there is a match does not depend on how greedy a repeat is.
      return token.replace(/(?<=.)\?$/, "");
    }
    if (/^\\[dws]$/.test(token)) return `[${CLASSES[token[1]]}]`;
    if (/^\\[DWS]$/.test(token)) return `[^${CLASSES[token[1].toLowerCase()]}]`;
    const one = character(token);
    const members = span(one);
    return members === escaped(one) ? members : `[${members}]`;
  }

  return source.replace(TOKEN, translate);
}
