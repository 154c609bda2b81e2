import { compileRow, munge } from "@munge/munge";
import { newVariable } from "@munge/mungebits-stdlib";
import { expect, test } from "vitest";
import { parseFormula } from "./formula.ts";

/** The value of a formula over one row, which must be the same in a batch. */
function evaluate(formula, x) {
  const munged = munge([{ x }, { x: null }], [newVariable("v", formula)]);
  const { v } = compileRow(munged)({ x });
  const [inBatch, ofMissing] = munged.array("v");
  expect(Number.isNaN(inBatch) ? null : inBatch).toBe(v);
  expect([null, Number.NaN]).toContainEqual(ofMissing);
  return v;
}

test.each([
  ["lower(x)", "İSTANBUL ΟΔΟΣ ẞ", "istanbul οδοσ ß"],
  ["upper(x)", "straße ǆ ﬁ", "STRAßE Ǆ ﬁ"],
  ["removeAccents(x)", "Łódź Cre\u0300me ≠ 한 Ǿ", "Lodz Creme ≠ 한 O"],
  ["trim(x)", "\u00a0\t a b\ufeff\n", "a b"],
  ["trim(x)", "  ", null],
  ["length(x)", "a😀e\u0301", 4],
  ["slice(x, 1, 3)", "a😀bc", "😀b"],
  ["slice(x, -2)", "a😀bc", "bc"],
  ["slice(x, 1.9, -1.9)", "abcd", "bc"],
  ["slice(x, 9)", "abc", null],
  ['contains(x, "é")', "cafe\u0301s", true],
  ['contains(x, ".")', "abc", false],
  ['startsWith(x, "ab")', "abc", true],
  ['endsWith(x, "ab")', "abc", false],
  ['replace(x, ".", "$&")', "a.b.c", "a$&b$&c"],
  ['replace(x, ",", "")', "1,234,567", "1234567"],
  ['replace(x, /(\\w+)\\-(\\d)/, "$2$$$1")', "a-1 b-2", "1$a 2$b"],
  ['replace(x, /./, "")', "abc", null],
  ["extract(x, /, (.*?)\\./, 1)", "Astor, Col. John J.", "Col"],
  ['extract(x, "[0-9]+")', "C85 C87", "85"],
  ["extract(x, /^(.)/)", "😀a", "😀"],
  ["extract(x, /(a)|b/, 1)", "b", null],
  ["matches(x, /^B/i)", "bob", true],
  ['split(x, ",", 0)', "a,b,,c", "a"],
  ['split(x, ",", 2)', "a,b,,c", null],
  ['split(x, ",", -1)', "a,b,,c", "c"],
  ['split(x, ",", 4)', "a,b,,c", null],
  ["toNumber(x)", " -1.5e3 ", -1500],
  ["toNumber(x)", "0x10", null],
  ["toNumber(x)", "1e999", null],
  ["toText(x)", 1e21, "1e+21"],
  ['"n" + toText(x)', 7, "n7"],
  ["toText(x)", false, "false"],
  ["toText(x)", new Date("1969-12-31T23:58:07.009Z"), "1969-12-31T23:58:07.009Z"],
])("%s of %j is %j", (formula, x, expected) => {
  expect(evaluate(formula, x)).toBe(expected);
});

const SCHEMA = [
  { name: "name", type: "string" },
  { name: "age", type: "number" },
  { name: "age.length", type: "number" },
];

test.each([
  ['name.split(",")[0]', 'Write split(name, ",", 0).'],
  ['split(name, ",")[1]', 'Write split(name, ",", 1).'],
  ["name.trim().toLowerCase()", "Write lower(trim(name))."],
  ['name.includes("Dr") ? 1 : 0', 'Write contains(name, "Dr").'],
  ["name.length > 3", "Write length(name)."],
  ["name[0]", "Write slice(name, 0, 1)."],
  ["name.match(/(a)/)[1]", "Write extract(name, /(a)/, 1)."],
  ["/a/.test(name)", "Write matches(name, /a/)."],
  ["age.length", 'col("age.length")'],
])("one who writes %s is shown the form that works", (formula, advice) => {
  expect(() => parseFormula(formula, SCHEMA)).toFailWith("BAD_FORMULA", advice);
});

test.each([
  ["lower(age)", "WRONG_TYPE", 'column "age" is a number'],
  ["extract(name, /a/, 1)", "BAD_ARGUMENT", "no group 1"],
  ["extract(name, /(a*)*b/)", "BAD_ARGUMENT", "repeats what may be empty"],
  ['extract(name, "(")', "BAD_ARGUMENT", "Invalid regular expression"],
  ["extract(name, name)", "BAD_ARGUMENT", '"pattern"'],
  ['replace(name, /a*/, "b")', "BAD_ARGUMENT", "may match nothing"],
  ['replace(name, /(?<n>a)/, "$<n>")', "BAD_ARGUMENT", "$1 to $9"],
  ["split(name, /,/, 0)", "BAD_FORMULA", "/,/"],
])("%s is refused", (formula, code, words) => {
  expect(() => parseFormula(formula, SCHEMA)).toFailWith(code, words);
});
