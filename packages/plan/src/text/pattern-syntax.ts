// What can be told of a regular expression from its syntax.
import { type AST, RegExpParser, visitRegExpAST } from "@eslint-community/regexpp";

export type Part = AST.Pattern | AST.Alternative | AST.Element;

export function parsePattern(source: string, flags: string): AST.Pattern {
  const mode = { unicode: flags.includes("u"), unicodeSets: flags.includes("v") };
  return new RegExpParser().parsePattern(source, 0, source.length, mode);
}

/** Every node of one type within a part, in the order in which they begin. */
export function findAll<T extends AST.Node["type"]>(part: Part, type: T) {
  const found: Extract<AST.Node, { type: T }>[] = [];
  visitRegExpAST(part, { [`on${type}Enter`]: (node: (typeof found)[number]) => found.push(node) });
  return found;
}

export function canBeEmpty(part: Part): boolean {
  if (part.type === "Assertion" || part.type === "Backreference") return true;
  if (part.type === "Quantifier") return part.min === 0 || canBeEmpty(part.element);
  if (part.type === "Alternative") return part.elements.every(canBeEmpty);
  return "alternatives" in part && part.alternatives.some(canBeEmpty);
}

/** A bound on the ways in which a backtracking matcher can go through a part, in a text of this length. */
export function countWays(part: Part, length: number): number {
  const inner = (child: Part) => countWays(child, length);
  if (part.type === "Backreference") return length;
  if (part.type === "Alternative") return part.elements.reduce((all, one) => all * inner(one), 1);
  if ("alternatives" in part) return part.alternatives.reduce((all, one) => all + inner(one), 0);
  if (part.type !== "Quantifier") return 1;
  const most = Math.min(part.max, part.min + length);
  return (most - part.min + 1) * inner(part.element) ** most;
}

/** The source of a character, a class or an assertion, which means the same when it stands alone. */
export function sourceAlone(part: Part): string {
  if (part.type !== "Character") return part.raw;
  const digits = part.value.toString(16).padStart(4, "0");
  return digits.length > 4 ? `\\u{${digits}}` : `\\u${digits}`;
}

/** The same pattern with the flag u, under which it takes whole code points, as engines do. */
export function byCodePoint({ source, flags }: RegExp): { pattern: string; flags: string } {
  const kept = flags.replace(/[dg]/g, "");
  if (/[uv]/.test(flags)) return { pattern: source, flags: kept };
  // That flag forbids an escape that is not needed, such as \-, and a loose bracket.
  const loose = findAll(parsePattern(source, flags), "Character").filter(({ raw }) =>
    /^(?:\\[^\w$()*+./?[\\\]^{|}]|[\]{}])$/.test(raw),
  );
  const pattern = loose.reduceRight(
    (text, character) =>
      text.slice(0, character.start) + sourceAlone(character) + text.slice(character.end),
    source,
  );
  return { pattern, flags: `${kept}u` };
}

/** Why matchers would disagree on where this pattern's matches and groups are, if they would. */
export function faultOfGroups(pattern: AST.Pattern, used: readonly number[]): string | undefined {
  const groups = findAll(pattern, "CapturingGroup");
  const absent = used.find(
    (index) => !Number.isInteger(index) || index < 0 || index > groups.length,
  );
  if (absent !== undefined) return `it has no group ${absent}`;
  for (const { min, max, element, raw } of findAll(pattern, "Quantifier")) {
    if (max > min && canBeEmpty(element)) return `${raw} repeats what may be empty`;
  }
  return undefined;
}
