import { expect, test } from "vitest";
import { seededRandom } from "#testing";
import { randomPattern, randomText } from "../../../../tooling/testing/patterns.ts";
import { compilePattern } from "./compile-pattern.ts";
import { patternExtractor, patternReplacer, patternTester } from "./matching.ts";
import { canBeEmpty, faultOfGroups, parsePattern } from "./pattern-syntax.ts";

/** A pattern that JavaScript's matcher is never used for. */
const ours = (pattern, flags) => ({ ...compilePattern({ pattern, flags }), longestNative: 0 });

const ASSERTIONS = ["^", "$", "\\b", "(?=a+b)", "(?!a)", "(?<=ab*)", "(?<![bc])"];

test("a search finds what JavaScript finds", () => {
  const random = seededRandom(1);
  for (let i = 0; i < 1500; i++) {
    const source = `(a?)${randomPattern(random, i % 2 ? [...ASSERTIONS, "\\1"] : ASSERTIONS)}`;
    const flags = ["", "i", "u", "iu"][i % 4];
    const texts = Array.from({ length: 12 }, () => randomText(random));
    const native = new RegExp(source, flags);
    // V8 also tries an assertion between the halves of a code point, which the standard does not.
    const tried = flags.includes("u") ? texts.map((text) => text.replaceAll("😀", "é")) : texts;
    expect(tried.map(patternTester(ours(source, flags))), `${native}`).toEqual(
      tried.map((text) => +native.test(text)),
    );
  }
});

test("groups and replacements are JavaScript's", () => {
  const random = seededRandom(2);
  let compared = 0;
  for (let i = 0; i < 3000; i++) {
    const source = randomPattern(random, ["^", "$"]);
    const syntax = parsePattern(source, "u");
    if (faultOfGroups(syntax, [1]) || canBeEmpty(syntax)) continue;
    compared++;
    const texts = Array.from({ length: 12 }, () => randomText(random));
    const pattern = ours(source, "u");
    expect(texts.map(patternExtractor(pattern, 1)), source).toEqual(
      texts.map((text) => new RegExp(source, "u").exec(text)?.[1] || null),
    );
    expect(texts.map(patternReplacer(pattern, ["<", 0, ":", 1, ">"])), source).toEqual(
      texts.map((text) => text.replace(new RegExp(source, "gu"), "<$&:$1>")),
    );
  }
  expect(compared).toBeGreaterThan(300);
});

// JavaScript's matcher would take years on the first three, and minutes on the others.
test.each([
  ["^(a+)+$", `${"a".repeat(60)}!`],
  ["^(\\w+\\s?)*$", `${"word ".repeat(40)}!`],
  ["(a|a){40}b", "a".repeat(60)],
  ["a*a*a*a*b", "a".repeat(3000)],
  ["\\s+$", `${" ".repeat(500_000)}x`],
])("/%s/ does not stall", (pattern, text) => {
  expect(patternTester(compilePattern({ pattern, flags: "" }))(text)).toBe(0);
});

test.each(["^(a+)+\\1$", "^(?=(a+)+$)"])(
  "/%s/ is given up, with an error that shows it",
  (pattern) => {
    const found = patternTester(compilePattern({ pattern, flags: "" }));
    expect(found("aaaa")).toBe(1);
    expect(() => found(`${"a".repeat(60)}!`)).toFailWith("LIMIT_EXCEEDED", pattern);
  },
);

test("large counts on a long text are given up, with an error that names them", () => {
  const found = patternTester(compilePattern({ pattern: "(a{1,100}){1,100}b", flags: "" }));
  expect(found("aaab")).toBe(1);
  expect(() => found("a".repeat(100_000))).toFailWith("LIMIT_EXCEEDED", /Shorten.*large counts/);
});

test("a pattern that is too large written out is refused", () => {
  const pattern = "((a{1000}){1000}){1000}";
  expect(() => compilePattern({ pattern, flags: "" })).toFailWith("LIMIT_EXCEEDED", "too large");
});
