import { oneHotEncoder } from "@munge/mungebits-stdlib";
import { tundraContainer } from "@munge/tundra";
import { describe, expect, test } from "vitest";
import { expected, penguins, rowsOf } from "#testing";
import { lm, logistic } from "../index.ts";

const R = expected("linear");
const complete = penguins
  .objects()
  .filter((row) => row.sex !== null)
  .map((row, i) => ({ ...row, w: 1 + ((i + 1) % 3) }));
const only = (names) =>
  complete.map((row) => Object.fromEntries(names.map((name) => [name, row[name]])));
const fit = (classifier, data, args, mungeProcedure) =>
  tundraContainer({ ...classifier, mungeProcedure }).train(data, args);

const MASS = only(["species", "beak_length", "flipper_length", "mass", "w"]);
const SEX = only(["species", "beak_depth", "mass", "sex", "w"]);

describe.each([
  ["lm", lm, MASS, { target: "mass", carry: "w" }],
  ["weightedLm", lm, MASS, { target: "mass", weights: "w" }],
  ["logistic", logistic, SEX, { target: "sex", carry: "w" }],
  ["weightedLogistic", logistic, SEX, { target: "sex", weights: "w" }],
])("%s", (name, classifier, data, args) => {
  test("has R's coefficients and scores", async () => {
    const model = await fit(classifier, data, args);
    const { intercept, coefficients } = model.output;
    expect([intercept, ...Object.values(coefficients)]).toBeNear(R[name].coefficients, 1e-8);
    expect(model.predict(data.slice(0, 10))).toBeNear(R[name].scores);
  });

  test("scores the same with a full set of indicators, a repeated column and a constant", async () => {
    const wider = data.map((row) => ({ ...row, twice: 2 * Object.values(row)[1], one: 0.1 }));
    const model = await fit(classifier, wider, args, [oneHotEncoder("species")]);
    expect(model.predict(wider.slice(0, 10))).toBeNear(R[name].scores);
  });
});

test("a log target is undone in the score", async () => {
  const model = await fit(lm, rowsOf({ x: [1, 2, 3], dep_var: [10, 100, 1000] }), {
    targetTransform: "log",
  });
  expect(model.predictRow({ x: 2.5 })).toBeNear(316.227766, 1e-8);
});

test.each([1e-200, 1e200])("features of size %d are fitted", async (size) => {
  const model = await fit(lm, rowsOf({ x: [size, 2 * size, 3 * size], dep_var: [2, 4, 6] }));
  expect(model.predictRow({ x: 5 * size })).toBeNear(10);
});

test("separable classes give finite scores on the right side, and a warning that names the cause", async () => {
  const warnings = [];
  const data = rowsOf({ x: [1, 2, 3, 4], dep_var: [0, 0, 1, 1] });
  const model = await fit(logistic, data, { onWarning: (message) => warnings.push(message) });
  expect(model.predict(data)).toBeNear([0, 0, 1, 1], 1e-6);
  expect(warnings).toEqual([expect.stringMatching(/separate.*"x"/)]);
});

test("where one level alone is separable, the rest are fitted and only it is named", async () => {
  const warnings = [];
  const data = rowsOf({ c: ["a", "a", "a", "b", "b", "z"], dep_var: [0, 0, 1, 0, 1, 1] });
  const model = await fit(logistic, data, { onWarning: (message) => warnings.push(message) });
  expect(model.predict(rowsOf({ c: ["a", "b", "z"] }))).toBeNear([1 / 3, 1 / 2, 1], 1e-6);
  expect(warnings[0]).toContain('"c=z"');
  expect(warnings[0]).not.toContain('"c=b"');
});

test.each([
  [lm, { x: [1, null], dep_var: [1, 2] }, "MISSING_VALUE", '"x" is missing in 1 of 2'],
  [lm, { x: [1, 2], dep_var: [1, null] }, "BAD_TARGET", '"dep_var" is missing'],
  [lm, { x: [1, Infinity], dep_var: [1, 2] }, "INFINITE_VALUE", '"x"'],
  [lm, { x: [1, 2], dep_var: ["a", "b"] }, "BAD_TARGET", "must be numbers"],
  [lm, { x: [new Date(0)], dep_var: [1] }, "WRONG_TYPE", "dateFeatures"],
  [logistic, { x: [1, 2], dep_var: [1, 1] }, "BAD_TARGET", "single class"],
])("unfit data is refused (%#)", async (classifier, columns, code, words) => {
  await expect(fit(classifier, rowsOf(columns))).toFailWith(code, words);
});
