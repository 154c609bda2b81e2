// Sets of characters, found by asking JavaScript, and written out so that no engine's own tables matter.
import { Text } from "@munge/plan/internal";

/** Code points from a first to a last, in ascending order. */
export type Ranges = readonly (readonly [first: number, last: number])[];

const LAST = 0x10ffff;
/** No letter after this has a case or an accent. */
const LAST_CHANGED = 0x1ffff;
const SURROGATES = [0xd800, 0xdfff] as const;
const PUNCTUATION = /[!-/:-@[-^`{-~]/;
const MOST_CACHED = 1000;

function* codePoints(last: number): Generator<string> {
  for (let code = 0; code <= last; code++) {
    if (code < SURROGATES[0] || code > SURROGATES[1]) yield String.fromCodePoint(code);
  }
}

/** The ranges of some characters that are in ascending order. */
export function rangesOf(characters: Iterable<string>): Ranges {
  const ranges: [number, number][] = [];
  for (const character of characters) {
    const code = character.codePointAt(0) as number;
    const latest = ranges.at(-1);
    const before = code === SURROGATES[1] + 1 ? SURROGATES[0] - 1 : code - 1;
    if (latest?.[1] === before) latest[1] = code;
    else ranges.push([code, code]);
  }
  return ranges;
}

let everyCharacter: string | undefined;
const matched = new Map<string, Ranges>();

/** The code points that a pattern of one character matches. */
export function rangesMatching(source: string, flags: string): Ranges {
  const key = `${flags}/${source}`;
  const known = matched.get(key);
  if (known) return known;
  everyCharacter ??= [...codePoints(LAST)].join("");
  // Runs are limited, since the matcher keeps a stack as long as each.
  const runs = everyCharacter.match(new RegExp(`(?:${source}){1,4096}`, `${flags}g`)) ?? [];
  const ranges = rangesOf(runs.join("").replace(/\p{Surrogate}/gu, ""));
  if (matched.size >= MOST_CACHED) matched.clear();
  matched.set(key, ranges);
  return ranges;
}

export function overlap(a: Ranges, b: Ranges): boolean {
  return a.some(([first, last]) => b.some(([from, to]) => from <= last && first <= to));
}

/** A pattern of one character in these ranges, which every engine reads alike. There must be some. */
export function classOf(ranges: Ranges): string {
  const [[first, last]] = ranges;
  if (ranges.length === 1 && first === last && first > 0) return escaped(first);
  if (ranges[ranges.length - 1][1] < LAST) return `[${members(ranges)}]`;
  return first === 0 && last === LAST ? "(?:[^\n]|\n)" : `[^${members(gapsIn(ranges))}]`;
}

/** The gaps below and between ranges. */
function gapsIn(ranges: Ranges): Ranges {
  const gaps = ranges.map(([first], i) => {
    const from = i === 0 ? 0 : ranges[i - 1][1] + 1;
    const to = first === SURROGATES[1] + 1 ? SURROGATES[0] - 1 : first - 1;
    return [from === SURROGATES[0] ? SURROGATES[1] + 1 : from, to] as const;
  });
  return gaps.filter(([from, to]) => from <= to);
}

/** The NUL character goes last, where no digit can follow its escape. */
function members(ranges: Ranges): string {
  const ordered = ranges[0][0] === 0 ? [...ranges.slice(1), ranges[0]] : ranges;
  const written = ordered.map(([first, last]) =>
    first === last ? escaped(first) : `${escaped(first)}-${escaped(last)}`,
  );
  return written.join("");
}

function escaped(code: number): string {
  if (code === 0) return "\\000";
  const character = String.fromCodePoint(code);
  return PUNCTUATION.test(character) ? `\\${character}` : character;
}

/** The arguments of SQL's `translate`, and the characters past ASCII that an engine's own function may change. */
interface CharacterMap {
  readonly from: string;
  readonly to: string;
  readonly special: string;
}

const maps = new Map<string, CharacterMap>();

export function characterMap(kind: "lower" | "upper" | "removeAccents"): CharacterMap {
  const known = maps.get(kind);
  if (known) return known;
  const change = (character: string) => Text.FUNCTIONS[kind](character) ?? "";
  const all = [...codePoints(LAST_CHANGED)];
  const changed = all.filter((character) => change(character) !== character);
  // What is removed goes last, where `to` has run out.
  const from = changed.toSorted((a, b) => Number(!change(a)) - Number(!change(b)));
  const touched = kind === "upper" ? all.filter((each) => each.toUpperCase() !== each) : changed;
  const special = touched.filter((character) => character > "\x7f").join("");
  const map = { from: from.join(""), to: from.map(change).join(""), special };
  maps.set(kind, map);
  return map;
}
