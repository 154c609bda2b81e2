import { checkOption, MungeError } from "@munge/base";
import { messageOf } from "@munge/base/internal";
import type { Replacement } from "../text/matching.ts";
import { byCodePoint, findAll, parsePattern } from "../text/pattern-syntax.ts";
import { add, divide, floor, remainder } from "./arithmetic.ts";
import { ifElse, or } from "./logic.ts";
import type { Expr, Node, TextKind } from "./nodes.ts";
import { type Operand, toNode, typed } from "./operands.ts";
import { makeNode } from "./typing.ts";
import { concat, datePart, hasType } from "./values.ts";

type S = Operand<"string">;
type N = Operand<"number">;

function ofText(kind: TextKind, texts: readonly S[], numbers: readonly N[] = []): Node {
  const args = [...texts.map((x) => toNode(x, "string")), ...numbers.map((x) => toNode(x))];
  return makeNode({ kind }, args);
}

/** In lower case. Each code point is changed by itself, in no language's own way. */
export const lower = (x: S): Expr<"string"> => typed(ofText("lower", [x]));
/** In upper case. A letter that has no single capital, such as ß, stays. */
export const upper = (x: S): Expr<"string"> => typed(ofText("upper", [x]));
/** Without accents and strokes: `Łódź` becomes `Lodz`. */
export const removeAccents = (x: S): Expr<"string"> => typed(ofText("removeAccents", [x]));
/** Without the white space at its ends, as JavaScript's `trim` sees it. Missing if nothing is left. */
export const trim = (x: S): Expr<"string"> => typed(ofText("trim", [x]));
/** How many code points the text has. */
export const length = (x: S): Expr<"number"> => typed(ofText("length", [x]));

/** The code points from `start` up to `end`. They count from 0, or if negative from the end. */
export function slice(x: S, start: N, end: N = Number.POSITIVE_INFINITY): Expr<"string"> {
  return typed(ofText("slice", [x], [start, end]));
}

/** One of the pieces between separators. They count from 0, or if negative from the end. */
export function split(x: S, separator: S, index: N): Expr<"string"> {
  const isPattern = (separator as unknown) instanceof RegExp;
  checkOption("separator", separator, separator !== "" && !isPattern, "text that is not empty");
  return typed(ofText("split", [x, separator], [index]));
}

/** A constant is looked for in both of Unicode's spellings. */
function search(kind: TextKind, x: S, part: S): Expr<"boolean"> {
  const isText = typeof part === "string";
  const spellings: S[] = isText ? [part, part.normalize("NFC"), part.normalize("NFD")] : [part];
  const tests = [...new Set(spellings)].map((each) => typed<"boolean">(ofText(kind, [x, each])));
  return tests.reduce(or);
}

/** Whether `part` is anywhere in the text. */
export const contains = (x: S, part: S): Expr<"boolean"> => search("contains", x, part);
/** Whether the text begins with `part`. */
export const startsWith = (x: S, part: S): Expr<"boolean"> => search("startsWith", x, part);
/** Whether the text ends with `part`. */
export const endsWith = (x: S, part: S): Expr<"boolean"> => search("endsWith", x, part);

/** Whether the pattern is found in the text. */
export function matches(x: S, { source, flags }: RegExp): Expr<"boolean"> {
  const spec = { kind: "matches", pattern: source, flags: flags.replace(/[dg]/g, "") } as const;
  return typed(makeNode(spec, [toNode(x, "string")]));
}

/** A pattern, or the text of one, as a regular expression. */
export function toRegExp(pattern: unknown): RegExp {
  const isPattern = pattern instanceof RegExp || typeof pattern === "string";
  checkOption("pattern", pattern, isPattern, "a regular expression, or the text of one");
  try {
    return new RegExp(pattern as RegExp | string);
  } catch (thrown) {
    throw new MungeError("BAD_ARGUMENT", `${messageOf(thrown)}.`);
  }
}

/**
 * A group of the first match, or with 0 the whole match. By default it is the first group, if the
 * pattern has any. Missing where there is no match.
 *
 * @example
 * ```ts
 * const title = defineColumnMungebit({
 *   name: "title",
 *   accepts: ["string"],
 *   apply: (name) => extract(name, /, (\w+)\./, 1),
 * });
 * munge([{ name: "Astor, Col. John Jacob" }], [title("name")]).array("name"); // → ["Col"]
 * ```
 */
export function extract(x: S, pattern: RegExp | string, group?: number): Expr<"string"> {
  const regExp = toRegExp(pattern);
  const groups = findAll(parsePattern(regExp.source, regExp.flags), "CapturingGroup");
  const index = group ?? Math.min(1, groups.length);
  checkOption("group", index, typeof index === "number", "a constant number");
  const spec = { kind: "extract", ...byCodePoint(regExp), group: index } as const;
  return typed(makeNode(spec, [toNode(x, "string")]));
}

/**
 * The text with every `from` replaced. Where that is a regular expression, `to` is a constant, in which
 * `$1` to `$9` stand for its groups, `$&` for the match and `$$` for a dollar.
 */
export function replace(x: S, from: S | RegExp, to: S): Expr<"string"> {
  checkOption("from", from, from !== "", "text that is not empty");
  if (!(from instanceof RegExp)) return typed(ofText("replace", [x, from, to]));
  const isConstant = to === null || typeof to === "string";
  checkOption("to", to, isConstant, "constant text, where a pattern is replaced");
  const replacement = readReplacement((to as string | null) ?? "");
  const spec = { kind: "replaceMatches", ...byCodePoint(from), replacement } as const;
  return typed(makeNode(spec, [toNode(x, "string")]));
}

function readReplacement(text: string): Replacement {
  checkOption(
    "to",
    text,
    !/\$[<`']|\$\d\d/.test(text.replaceAll("$$", " ")),
    "free of $ but for $1 to $9, $& and $$",
  );
  const pieces = text.split(/(\$[1-9&$])/).filter((piece) => piece !== "");
  return pieces.map((piece) => {
    if (piece === "$$") return "$";
    if (piece === "$&") return 0;
    return /^\$[1-9]$/.test(piece) ? Number(piece[1]) : piece;
  });
}

/**
 * A boolean as 0 or 1, a date as milliseconds since 1970, or text such as `" -1.5e3"` as the number that
 * it spells. Other text gives missing.
 */
export function toNumber(x: Operand): Expr<"number"> {
  const node = toNode(x, "boolean");
  if (node.type === "number") return typed(node);
  if (node.type === "string") return typed(ofText("parseNumber", [trim(typed(node))]));
  return typed(makeNode({ kind: "toNumber" }, [node]));
}

/** A number as JavaScript writes it, a boolean as `true` or `false`, or a date in ISO 8601 and UTC. */
export function toText(x: Operand): Expr<"string"> {
  const value: Expr = toNode(x, "string");
  if (hasType(value, "number")) return typed(ofText("formatNumber", [], [value]));
  if (hasType(value, "boolean")) return ifElse(value, "true", "false");
  return hasType(value, "date") ? isoText(value) : (value as Expr<"string">);
}

function isoText(date: Expr<"date">): Expr<"string"> {
  const padded = (number: N, digits: number) => slice(toText(add(number, 10 ** digits)), 1);
  // The remainder of a date before 1970 is negative.
  const milliseconds = remainder(add(remainder(toNumber(date), 60_000), 60_000), 60_000);
  const fields: [number: N, digits: number, after: string][] = [
    [datePart(date, "year"), 4, "-"],
    [datePart(date, "month"), 2, "-"],
    [datePart(date, "day"), 2, "T"],
    [datePart(date, "hour"), 2, ":"],
    [datePart(date, "minute"), 2, ":"],
    [floor(divide(milliseconds, 1000)), 2, "."],
    [remainder(milliseconds, 1000), 3, "Z"],
  ];
  const pieces = fields.map(([number, digits, after]) => concat(padded(number, digits), after));
  return pieces.reduce(concat);
}
