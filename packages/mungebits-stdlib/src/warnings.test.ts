import { munge } from "@munge/munge";
import { expect, test } from "vitest";
import * as std from "./index.ts";

const ROWS = Array.from({ length: 50 }, (_, i) => ({
  x: i + 0.5,
  stars: (i % 10) / 2,
  code: i % 25,
  one: 7,
  flag: Number(i === 0),
  day: new Date(Date.UTC(2024, 0, 1 + i)),
  instant: new Date(1.7e12 + 1e7 * i),
  y: i % 2,
}));
const NEW_YORK = { timeZone: "America/New_York" };

function warningsOf(step) {
  const warnings = [];
  munge(ROWS, [step], { target: "y", onWarning: (message) => warnings.push(message) });
  return warnings;
}

test.each([
  ["oneHotEncoder", (x) => std.oneHotEncoder(x)],
  ["ordinalEncoder", (x) => std.ordinalEncoder(x)],
  ["frequencyEncoder", (x) => std.frequencyEncoder(x)],
  ["targetEncoder", (x) => std.targetEncoder(x)],
  ["restoreCategoricalVariables", (x) => std.restoreCategoricalVariables(x)],
  ["groupStatistic", (by) => std.groupStatistic("flag", { by })],
  ["balanceClasses", (x) => std.balanceClasses(x)],
])("%s warns of a continuous column, and not of ratings or codes", (_, stepOn) => {
  expect(warningsOf(stepOn("x"))).toEqual([expect.stringContaining('"x" looks continuous')]);
  expect([...warningsOf(stepOn("stars")), ...warningsOf(stepOn("code"))]).toEqual([]);
});

test.each([
  [std.discretizer("one"), '"one" has one value, so it ends as one bin'],
  [std.discretizer("one", { method: "width" }), "one bin"],
  [std.winsorizer("flag", { tail: 0.1 }), '"flag" is nearly always 0'],
  [std.removeOutliers("flag"), '"flag" is left with one value'],
  [std.dateFeatures("day", NEW_YORK), '"day" is always at midnight UTC'],
])("a step that loses what a column holds warns (%#)", (step, words) => {
  expect(warningsOf(step)).toEqual([expect.stringContaining(words)]);
});

test.each([
  [std.renamer({ x: "v" }, { one: "u" }), "renamer has no use for"],
  [std.newVariable("v", "1", "x"), 'no use for "x"'],
  [std.valueReplacer("one", { 7: 8 }, 0), "no use for"],
  [std.selectRows("x > 1", {}, true), "no use for true"],
  [std.balanceClasses({ method: "up" }, { seed: 2 }), "no use for"],
  [std.balanceClasses(/label/), "picks no column"],
  [std.dateParser("day", { format: "DD/MM/YYYY" }), "no effect"],
  [std.pca(["x", "code"], { components: 3 }), "not 3"],
  [std.interactions("x"), "adds nothing"],
])("an argument that has no effect gets a warning (%#)", (step, words) => {
  expect(warningsOf(step)).toEqual([expect.stringContaining(words)]);
});

test.each([
  std.discretizer("flag"),
  std.winsorizer("x"),
  std.removeOutliers("x", { threshold: 1 }),
  std.dateFeatures("day"),
  std.dateFeatures("instant", NEW_YORK),
  std.balanceClasses({ method: "up" }),
  std.pca(["x", "code"]),
])("an ordinary use gets none (%#)", (step) => {
  expect(warningsOf(step)).toEqual([]);
});
