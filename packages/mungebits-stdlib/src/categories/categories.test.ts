import { compileRow, munge } from "@munge/munge";
import { expect, test } from "vitest";
import { columnOf, replayed, rowsOf } from "#testing";
import * as std from "../index.ts";

const trees = rowsOf({ c: ["oak", "elm"] });

test("oneHotEncoder gives zeros for an unseen level, or an error that names it", () => {
  expect(compileRow(munge(trees, [std.oneHotEncoder("c")]))({ c: "yew" })).toEqual({
    c_elm: 0,
    c_oak: 0,
  });
  const strict = munge(trees, [std.oneHotEncoder("c", { unseen: "error", dropFirst: true })]);
  expect(compileRow(strict)({ c: null })).toEqual({ c_oak: null });
  expect(() => munge([{ c: "yew" }], strict)).toFailWith("REFUSED_VALUE", '"c"', '"yew"');
});

test("targetEncoder never shows a training row its own target", () => {
  const encode = (first) =>
    munge(rowsOf({ c: [..."pqrs"], y: [first, 0, 2, 4] }), [std.targetEncoder("c", { folds: 4 })], {
      target: "y",
    });
  expect(columnOf(encode(8), "c")).toBeNear([2, 14 / 3, 4, 10 / 3]);
  expect(encode(80).get("c", 0)).toBe(2);
  expect(compileRow(encode(8))({ c: "unseen" })).toEqual({ c: 3.5 });
  expect(() => munge(trees, [std.targetEncoder("c")])).toFailWith("BAD_TARGET", "target");
});

test("ordinalEncoder follows a factor's order, and has 0 for an unseen level", () => {
  const steps = [std.discretizer("x", { cuts: [2, 10] }), std.ordinalEncoder("x")];
  expect(columnOf(munge(rowsOf({ x: [50, 5, 1] }), steps), "x")).toEqual([3, 2, 1]);
  expect(replayed(std.ordinalEncoder("x"), ["b", "a"], ["b", "z", null])).toEqual([
    2,
    0,
    Number.NaN,
  ]);
  expect(() => replayed(std.ordinalEncoder("x", { levels: ["a"] }), ["b"], [])).toFailWith(
    "BAD_VALUE",
    '"b"',
  );
});

test("rareLevelGrouper groups unseen levels, and refuses to merge into a real one", () => {
  expect(replayed(std.rareLevelGrouper("x"), ["a"], ["z", null])).toEqual(["other", null]);
  expect(() => replayed(std.rareLevelGrouper("x"), ["other"], [])).toFailWith(
    "NAME_COLLISION",
    '"x"',
  );
});

test.each([
  [{ a: "b", b: "a" }, ["a", "b", "c", null], ["b", "a", "c", null]],
  [
    [
      [["a", "b"], null],
      [null, "gap"],
    ],
    ["a", "b", null],
    [null, null, "gap"],
  ],
  [{ "-999": null }, [-999, 1], [Number.NaN, 1]],
  [
    new Map([
      ["yes", true],
      ["no", false],
    ]),
    ["yes", "no", null],
    [true, false, null],
  ],
])("valueReplacer with %j", (pairs, values, wanted) => {
  expect(replayed(std.valueReplacer("x", pairs), values, values)).toEqual(wanted);
});

test("valueReplacer cannot change the type of a value that is not listed", () => {
  expect(() => replayed(std.valueReplacer("x", { yes: 1 }), ["yes", "no"], [])).toFailWith(
    "REFUSED_VALUE",
    '"no"',
  );
});

test("regexFactor takes the first match, whatever the g flag has seen", () => {
  const sort = std.regexFactor("x", { cases: { a: /a/g, b: /b/ }, other: null });
  expect(replayed(sort, ["a"], ["ba", "ba", "b", "c", null])).toEqual(["a", "a", "b", null, null]);
  expect(() => replayed(std.regexFactor("x", { cases: { 2: /a/, 1: /b/ } }), ["a"], [])).toFailWith(
    "BAD_ARGUMENT",
    "reorders",
  );
});
