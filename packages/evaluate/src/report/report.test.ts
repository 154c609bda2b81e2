import { gbm, lm, logistic } from "@munge/classifiers";
import { trainOnly } from "@munge/munge";
import * as std from "@munge/mungebits-stdlib";
import { deserialize, serialize, tundraContainer } from "@munge/tundra";
import { parseHTML } from "linkedom";
import { expect, test, vi } from "vitest";
import { expected, seededRandom } from "#testing";
import { crossValidate, htmlReport } from "../index.ts";
import { oneVsRest } from "../metrics/one-vs-rest.ts";
import { calibrationPoints, rocPoints } from "./curves.ts";
import { formatPercent, formatTick } from "./numbers.ts";
import { rowsToDraw } from "./sample.ts";

const maker = (classifier, mungeProcedure?, defaultArgs?) => () =>
  tundraContainer({ ...classifier, mungeProcedure, defaultArgs });
const echo = { train() {}, predict: (data) => data.array("x") };
const pageOf = async (options) => parseHTML(await htmlReport(options)).document;

test("the weighted ROC curve is scikit-learn's", () => {
  const { rows, roc } = expected("metrics");
  const [problem] = oneVsRest(rows.flags, rows.chances, { weights: rows.weights });
  expect(rocPoints(problem)).toBeNear(roc, 1e-12);
});

test("a long ROC curve loses points, but not the corner before a block of ties", () => {
  const scores = Array.from({ length: 20_000 }, (_, i) => (i < 5001 ? 1 - i / 1e5 : 0));
  const [problem] = oneVsRest(
    scores.map((_, i) => i < 10_000),
    scores,
    {},
  );
  const points = rocPoints(problem);
  expect(points.length).toBeLessThan(600);
  expect(points.slice(-2)).toEqual([
    [0, 0.5001],
    [1, 1],
  ]);
});

test("a calibration bin is weighted, and a row of weight 0 makes none", () => {
  const [problem] = oneVsRest([1, 0, 1], [0.12, 0.12, 0.9], { weights: [1, 3, 0] });
  expect(calibrationPoints(problem)).toBeNear([[0.12, 0.25, 4]]);
});

test("the worst errors and the ends of each axis are drawn, wherever they are in the data", () => {
  const random = seededRandom(5);
  const predicted = Array.from({ length: 50_000 }, random);
  const actual = predicted.map((value) => value + random() / 100);
  [actual[17], actual[30_001]] = [actual[17] + 0.5, actual[30_001] - 0.5];
  [actual[41], predicted[41]] = [9, 9];
  const { ordinary, extremes } = rowsToDraw(actual, predicted);
  expect(extremes).toEqual(expect.arrayContaining([17, 41, 30_001]));
  expect(new Set([...ordinary, ...extremes]).size).toBe(4000);
});

test.each([
  [2930, 2930, false],
  [9000, 4000, true],
])("of %d rows %d are drawn, and a sample is called one", async (rows, dots, isSample) => {
  const data = Array.from({ length: rows }, (_, x) => ({ x, dep_var: x + (x % 7) }));
  const page = await pageOf({ validation: await crossValidate(maker(echo), data) });
  const plots = [...page.querySelectorAll("figure")].map((figure) => [
    figure.querySelectorAll("circle").length,
    figure.querySelector("figcaption").textContent.includes("random sample"),
  ]);
  expect(plots).toEqual(Array(2).fill([dots, isSample]));
});

const random = seededRandom(8);
const rows = Array.from({ length: 120 }, (_, i) => {
  const x = random();
  return { x, kind: `k${i % 9}`, v: 1 + (i % 4), dep_var: x + random() > 1 };
});
const junk = Array(30).fill({ x: 1e6, kind: "junk", v: 0, dep_var: true });

test.each([
  ["in the data", [], "v"],
  ["made by a step", [std.newVariable("w", "v")], "w"],
  ["made in training only", [trainOnly(std.newVariable("w", "v"))], "w"],
])("with weights %s, rows of weight 0 leave the report as it is", async (_, first, weights) => {
  const steps = [...first, std.scaler("x"), std.oneHotEncoder("kind")];
  const make = maker(logistic, steps, { weights, carry: "v", lambda: 0.1 });
  const model = await make().train(rows);
  // Only the places of the worst errors move.
  const report = async (data) => {
    const validation = await crossValidate(make, data);
    const page = await htmlReport({ model, data, validation, slices: "kind" });
    return page.replaceAll(/Row \d+/g, "Row");
  };
  const plain = await report(rows);
  expect(plain).toContain("120 training rows, by weight");
  expect(await report([...junk, ...rows])).toBe(plain);
});

test("a model from a file has its distributions weighted too", async () => {
  const steps = [std.newVariable("w", "v"), std.oneHotEncoder("kind")];
  const model = await maker(logistic, steps, { weights: "w", carry: "v", lambda: 0.1 })().train(
    rows,
  );
  const data = [...junk, ...rows];
  expect(await htmlReport({ model: await deserialize(serialize(model)), data })).toBe(
    await htmlReport({ model, data }),
  );
});

test("each list that is cut short says so, and a histogram has its one far row", async () => {
  const data = Array.from({ length: 6000 }, (_, i) => {
    const [a, b, c, d] = [i === 5432 ? 1000 : random(), random(), random(), random()];
    return { a, b, c, d, kind: `k${i % 9}`, dep_var: b };
  });
  const make = maker(lm, [std.scaler(), std.oneHotEncoder("kind")], { lambda: 0.1 });
  const model = await make().train(data);
  const page = await pageOf({ model, data });
  const text = page.querySelector("main").textContent;
  expect(text).toContain("a sample of 1,000 of the 6,000 rows");
  expect(text).toContain("the first 3 of the 4 columns");
  expect(text).toContain("9 levels, the commonest 6 shown");
  expect(page.querySelector(".change svg").querySelectorAll("rect")).toHaveLength(2);
  expect(await htmlReport({ model, data: data.slice(0, 50) })).toContain(
    "a sample of 50 of the 6,000",
  );
});

test("of many classes, the worst are plotted and the commonest mistakes are listed", async () => {
  // Only the last two classes are alike.
  const data = Array.from({ length: 280 }, (_, i) => {
    return { x: Math.min(i % 14, 12), dep_var: "abcdefghijklmn"[i % 14] };
  });
  const make = maker(gbm, [], { trees: 10 });
  const page = await pageOf({
    validation: await crossValidate(make, data, { folds: 2, onWarning() {} }),
  });
  const [roc, , , confusion] = [...page.querySelectorAll("figure")];
  expect(roc.textContent).toContain("8 of 14 classes");
  expect([...roc.querySelector(".key").textContent.slice(0, 2)].sort()).toEqual(["m", "n"]);
  expect(confusion.querySelector("tbody tr").textContent).toMatch(/^(mn|nm)\d/);
});

test("labels keep the digits that tell them apart", () => {
  expect([1_700_000_020, 0.1 + 0.2, 2e20].map(formatTick)).toEqual(["1.70000002B", "0.3", "2e+20"]);
  expect([1e-5, 0.9999, 1].map(formatPercent)).toEqual(["<0.1%", ">99%", "100%"]);
});

test("data without a model gives a warning", async () => {
  const onWarning = vi.fn();
  await htmlReport({ data: rows, onWarning });
  expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('"data" has no effect'));
});
