// The files in fixtures/ are the promise of format 2: never train them again, and never rewrite them.
// What each must give is in the file of cases beside it, from tooling/peers/model_file.py or by hand.
import { drift } from "@munge/evaluate";
import { describe, expect, test } from "vitest";
import {
  expectResults,
  fixturesIn,
  loadText,
  untaken,
} from "../../../../tooling/testing/saved-models.ts";
import { serialize } from "../index.ts";
import { wrap } from "./envelope.ts";
import { MODEL } from "./shape.ts";
import { upgrade } from "./upgrade.ts";

const { names, textOf, casesOf } = fixturesIn(new URL("fixtures/format-2/", import.meta.url));
const load = (name) => loadText(textOf(name));

describe.each(names)("%s", (name) => {
  test("gives its results for a batch and for each row", () => {
    expectResults(load(name), casesOf(name));
  });

  test("is saved again as it was", () => {
    expect(JSON.parse(textOf(name)).version).toBe(2);
    expect(serialize(load(name))).toBe(textOf(name));
  });
});

test("the group and the time read back", () => {
  expect(load("lm-group").pipeline.roles.group).toBe("stand");
  expect(load("logistic-time").pipeline.roles.time).toBe("at");
});

test("covers read back, as float32 and as doubles", () => {
  const [sum] = load("covers").output.expression.scores;
  expect(sum.args.map(({ forest }) => [...forest.covers])).toEqual([
    [10, 2.5, 7.5],
    [0.3, 0.1, 0.2],
  ]);
});

test("the margins and the means read back, and explain the score before its square root", () => {
  // The margin is 1 + 2x, and the mean of 2x is 6.
  expect(load("margins").explain([{ x: 4 }])).toEqual([{ base: 7, contributions: { x: 2 } }]);
});

test("a decision reads back", () => {
  const decision = { threshold: 0.25, calibration: "sigmoid", isProbability: true };
  expect(load("plain-sigmoid").decision).toEqual(decision);
});

test.each([
  ["interval-linear", { threshold: 0.5 }],
  ["interval-linear", { band: undefined }],
  ["plain-sigmoid", { curves: [] }],
  ["plain-isotonic", { curves: [{ scores: [0.5, 0.25], values: [0.1, 0.7] }] }],
])("%s is refused with %j in its decision", (name, change) => {
  const { model } = JSON.parse(textOf(name));
  const text = wrap({ ...model, decision: { ...model.decision, ...change } });
  expect(() => loadText(text)).toFailWith("BAD_MODEL_FILE", "decision does not fit");
});

test("the covers of splits are added up from those of the leaves", () => {
  const [{ forest }] = load("covers-of-leaves").output.expression.scores;
  expect([...forest.covers]).toEqual([15, 1, 14, 2, 12, 3, 9, 4, 5]);
});

test("the finer profile sees a change within one decile", () => {
  const rows = (x) => Array.from({ length: 200 }, (_, i) => ({ x: x(i), tree: "oak" }));
  const hasDrifted = (x) =>
    drift(load("lm-group"), rows(x)).features.find(({ column }) => column === "x").drifted;
  const even = (i) => (i % 13 === 0 ? null : i / 2);
  expect(hasDrifted(even)).toBe(false);
  expect(hasDrifted((i) => (even(i) > 90 ? 1000 : even(i)))).toBe(true);
});

test("with those of format 1, they hold every part that a file may have", () => {
  const older = fixturesIn(new URL("fixtures/format-1/", import.meta.url));
  const upgraded = older.names.map((name) => upgrade(JSON.parse(older.textOf(name)).model, 1));
  const saved = names.map((name) => JSON.parse(textOf(name)).model);
  expect(untaken(MODEL, JSON.parse(JSON.stringify([...upgraded, ...saved])))).toEqual([]);
});
