import { lm, logistic } from "@munge/classifiers";
import { trainOnly } from "@munge/munge";
import * as std from "@munge/mungebits-stdlib";
import { tundraContainer } from "@munge/tundra";
import { describe, expect, test, vi } from "vitest";
import { seededRandom } from "#testing";
import { crossValidate, holdOut, search } from "../index.ts";

const maker = (classifier, mungeProcedure?, args?) => () =>
  tundraContainer({ ...classifier, mungeProcedure, defaultArgs: { weights: "w", ...args } });
const zero = { train() {}, predict: (data) => new Float64Array(data.numRows()) };
const quiet = { onWarning() {} };

const random = seededRandom(11);
const rows = Array.from({ length: 90 }, (_, i) => {
  const x = random();
  return { x, g: i % 15, w: 1 + (i % 3), dep_var: Number(x + random() > 1) };
});
const junk = { x: 1e9, g: null, w: 0, dep_var: 7 };
const padded = rows.flatMap((row, i) => (i % 2 ? [row] : [junk, row]));
const renamed = (list) => list.map(({ w, ...rest }) => ({ ...rest, v: w }));

describe.each([
  ["in the data", (list) => list, []],
  ["made by a step", renamed, [std.newVariable("w", "v * 2"), std.dropVariables("v")]],
  ["made in training only", renamed, [trainOnly(std.newVariable("w", "v * 2"))]],
  [
    "made by a function that picks its columns",
    renamed,
    [trainOnly((table) => table.derive({ w: "d => d.v * 2" }).select("x", "g", "w", "dep_var"))],
  ],
  [
    "changed in training only",
    (list) => list.map((row) => ({ ...row, w: row.w + 1 })),
    [trainOnly(std.replaceVariable("w", "w - 1"))],
  ],
])("with weights %s", (_, prepare, steps) => {
  test.each([
    [crossValidate, {}],
    [crossValidate, { group: "g" }],
    [crossValidate, { time: "g", folds: 2 }],
    [holdOut, { seed: 3 }],
  ])("rows of weight 0 change nothing but the indices (%#)", async (validate, options) => {
    const make = maker(logistic, [...steps, std.scaler("x")], { lambda: 0.01 });
    const plain = await validate(make, prepare(rows), options);
    const withJunk = await validate(make, prepare(padded), options);
    expect({ ...withJunk, indices: withJunk.indices.map((i) => padded[i]) }).toEqual({
      ...plain,
      indices: plain.indices.map((i) => rows[i]),
    });
    expect(plain.weights.map((w, k) => w / rows[plain.indices[k]].w)).toEqual(
      plain.weights.map(() => (prepare === renamed ? 2 : 1)),
    );
  });
});

test("each fold's figures, and the confusion, are weighted", async () => {
  const data = [1, 2, 3, 4].map((t) => ({ t, w: t, dep_var: 10 * t }));
  const { metrics } = await holdOut(maker(zero), data, { time: "t", share: 0.5 });
  expect(metrics.mae).toBeNear((3 * 30 + 4 * 40) / 7);
  const { confusion } = await crossValidate(maker(zero), rows);
  const total = (label) => rows.reduce((sum, row) => sum + (row.dep_var === label) * row.w, 0);
  expect(confusion.counts).toEqual([
    [total(0), 0],
    [total(1), 0],
  ]);
});

test("rows of weight 0 do not sway a search", async () => {
  const data = rows.flatMap(({ x }) => [
    { x, w: 1, dep_var: 2 * x },
    { x, w: 0, dep_var: -2 * x },
  ]);
  expect((await search(maker(lm), data, { grid: { lambda: [100, 0] } })).best).toEqual({
    lambda: 0,
  });
});

test("rows that training samples away keep their weights", async () => {
  const { weights, indices } = await crossValidate(maker(logistic, [std.balanceClasses()]), padded);
  expect([weights, weights.length]).toEqual([indices.map((i) => padded[i].w), rows.length]);
});

test("a weight that depends on the other rows is taken as it is among them all", async () => {
  const aboveMean = (table) => {
    const all = table.objects();
    const mean = all.reduce((sum, { x }) => sum + x, 0) / all.length;
    return all.map((row) => ({ ...row, w: Number(row.x > mean) }));
  };
  const data = Array.from({ length: 40 }, (_, x) => ({ x, dep_var: x }));
  const { indices } = await crossValidate(maker(zero, [aboveMean]), data, quiet);
  expect(indices.toSorted((a, b) => a - b)).toEqual(data.slice(20).map(({ x }) => x));
});

test.each([
  [-1, "BAD_VALUE"],
  [Number.POSITIVE_INFINITY, "BAD_VALUE"],
  [null, "MISSING_VALUE"],
])("a weight of %s is refused, by its row in the data", async (w, code) => {
  const data = padded.with(100, { ...rows[0], w });
  await expect(crossValidate(maker(zero), data)).toFailWith(code, 'column "w", row 101');
});

test("weights of text, or all of 0, are refused, and a row that loses its weight is told of", async () => {
  const all = (w) => rows.map((row) => ({ ...row, w }));
  await expect(crossValidate(maker(zero), all("heavy"))).toFailWith("WRONG_TYPE", '"w"');
  await expect(crossValidate(maker(zero), all(0))).toFailWith("NOTHING_TO_LEARN", '"w"');
  const onWarning = vi.fn();
  const make = maker(zero, [trainOnly(std.dropMissingRows("w"))]);
  const { actual } = await crossValidate(make, [...rows, { ...rows[0], x: 2, w: null }], {
    onWarning,
  });
  expect(actual).toHaveLength(90);
  expect(onWarning).toHaveBeenCalledWith(expect.stringContaining("1 row"));
});

test("a row with no group is named as the data counts it", async () => {
  const data = padded.with(100, { ...rows[0], g: null });
  await expect(crossValidate(maker(zero), data, { group: "g" })).toFailWith(
    "MISSING_VALUE",
    'column "g", row 101',
  );
});
