import { gbm, lm, logistic } from "@munge/classifiers";
import * as std from "@munge/mungebits-stdlib";
import { tundraContainer } from "@munge/tundra";
import { parseHTML } from "linkedom";
import { describe, expect, test, vi } from "vitest";
import { rowsOf } from "#testing";
import { crossValidate, holdOut, htmlReport, search } from "../index.ts";
import { oneVsRest } from "../metrics/one-vs-rest.ts";
import { baselineMetrics } from "./baseline.ts";
import { calibrationPoints, thresholdPoints } from "./curves.ts";
import { shapeOf } from "./number-effects.ts";

const quiet = { onWarning() {} };
const maker =
  (classifier, defaultArgs = {}, mungeProcedure?) =>
  () =>
    tundraContainer({ ...classifier, mungeProcedure, defaultArgs: { ...quiet, ...defaultArgs } });
const echo = { train() {}, predict: (data) => data.array("x") };
const range = (length, rowAt) => Array.from({ length }, (_, i) => rowAt(i));
const texts = (node, selector) => [...node.querySelectorAll(selector)].map((n) => n.textContent);
const cellsOf = (node) => [...node.querySelectorAll("tbody tr")].map((row) => texts(row, "th, td"));

async function sectionOf(title, options) {
  const { document } = parseHTML(await htmlReport(options));
  return [...document.querySelectorAll("section")].find((each) => texts(each, "h2")[0] === title);
}

async function everything(make, data) {
  return {
    model: await make().train(data),
    data,
    validation: await crossValidate(make, data, quiet),
  };
}

/** Of 100 rows, the 10 with the highest scores are positive. All the scores are under 0.2. */
const rare = range(100, (i) => ({ x: i / 500, dep_var: i >= 90 }));

describe("the baseline", () => {
  test("of numbers says their weighted mean", async () => {
    // The mean is (2 × 3 + 10) / 4 = 4, and each fold has one row: the errors are 2 and 6.
    const data = rowsOf({ x: [1, 2], w: [3, 1], dep_var: [2, 10] });
    const validation = await crossValidate(maker(echo, { weights: "w" }), data, {
      folds: 2,
      ...quiet,
    });
    expect(baselineMetrics(validation)).toMatchObject({ rmse: 4, mae: 4, r2: Number.NaN });
    const section = await sectionOf("Performance", { validation });
    expect(section.textContent).toContain("the mean of these rows, 4.");
  });

  test("of classes says their shares", async () => {
    const validation = await crossValidate(maker(echo), rare, quiet);
    const logLoss = -0.1 * Math.log(0.1) - 0.9 * Math.log(0.9);
    const { auc, averagePrecision, brier, accuracy, f1, ...rest } = baselineMetrics(validation);
    expect([auc, averagePrecision, brier, accuracy, f1, rest.logLoss]).toBeNear([
      0.5,
      0.1,
      0.09,
      0.9,
      0,
      logLoss,
    ]);
    expect(texts(await sectionOf("Performance", { validation }), "dd")[0]).toBe(
      "1 ± 0 baseline 0.500",
    );
  });

  test("has the metric of a loss", async () => {
    // Half the rows are 1 under the mean and half 1 over: (0.9 + 0.1) / 2.
    const data = range(20, (x) => ({ x, dep_var: 2 + 2 * (x % 2) }));
    const make = maker(gbm, { loss: "quantile", quantile: 0.9, trees: 1 });
    expect(baselineMetrics(await crossValidate(make, data, quiet)).pinballLoss).toBeNear(0.5);
  });
});

describe("a threshold", () => {
  test.each([crossValidate, holdOut])("that no score reaches gives a hint", async (validate) => {
    const onWarning = vi.fn();
    const validation = await validate(maker(echo), rare, { onWarning });
    const hint = expect.stringMatching(/never predicts true.*"threshold"/);
    expect(onWarning.mock.calls).toEqual([[hint]]);
    expect(texts(await sectionOf("Performance", { validation }), ".alert")).toEqual([hint]);
  });

  test.each([
    [1, [expect.stringContaining("hardly ever predicts true")]],
    [2, []],
  ])("that %d of 20 positive rows reach gives the hints %j", async (reaching, hints) => {
    const onWarning = vi.fn();
    const data = range(100, (i) => ({ x: (i < reaching ? 0.9 : 0.1) + i / 1e4, dep_var: i < 20 }));
    await crossValidate(maker(echo), data, { onWarning });
    expect(onWarning.mock.calls.flat()).toEqual(hints);
  });

  test("has a weighted precision and recall at each score", () => {
    const [problem] = oneVsRest([1, 0, 1, 0], [0.8, 0.4, 0.4, 0.1], { weights: [1, 2, 3, 4] });
    expect(thresholdPoints(problem).map(Object.values)).toBeNear([
      [0.8, 1, 0.25],
      [0.4, 4 / 6, 1],
      [0.1, 0.4, 1],
    ]);
  });

  test("is marked, and decides the confusion matrix", async () => {
    // The 20 rows from 80 on reach it, and 10 of them are positive.
    const options = await everything(maker(echo, { threshold: 0.16 }), rare);
    const [, , threshold, confusion] = (await sectionOf("Performance", options)).querySelectorAll(
      "figure",
    );
    expect(threshold.textContent).toMatch(/At 0.16, the model's, 50% of .* and 100% of/);
    expect(texts(threshold, "text")).toContain("0.16");
    expect(cellsOf(confusion)).toEqual([
      ["false", "80", "10"],
      ["true", "0", "10"],
    ]);
  });

  test("decides the classes of each slice", async () => {
    const data = rare.map((row) => ({ ...row, high: row.x >= 0.16 }));
    const options = await everything(maker(echo, { threshold: 0.16 }), data);
    const [, high] = cellsOf(await sectionOf("Slices", { ...options, slices: "high" }));
    // Accuracy is 10 / 20, and F1 is 2 × 10 / (10 + 20).
    expect(high.slice(6, 8)).toEqual(["0.500 0.500", "0.667 0"]);
  });

  test("that the validation did not have gets a matrix of its own", async () => {
    const model = await maker(echo, { threshold: 0.16 })().train(rare);
    const validation = await crossValidate(maker(echo), rare, quiet);
    const section = await sectionOf("Performance", { model, validation });
    expect(section.textContent).toContain("made without the model's threshold");
    const [own, ofFolds] = section.querySelectorAll("figure table");
    expect([texts(own, "td"), texts(ofFolds, "td")]).toEqual([
      ["80", "10", "0", "10"],
      ["90", "0", "10", "0"],
    ]);
  });
});

test("intervals have their coverage beside their aim", async () => {
  // Every error is 1, so every interval is 2 wide and holds its target.
  const data = range(100, (x) => ({ x, dep_var: x + (x % 2 ? 1 : -1) }));
  const section = await sectionOf(
    "Performance",
    await everything(maker(echo, { interval: 0.9 }), data),
  );
  expect(texts(section, "dd").slice(-2)).toEqual(["1 aim 0.900", "2 mean of all rows"]);
});

describe("calibration", () => {
  test("has bins of equal count, and axes that end near the highest", async () => {
    const data = range(100, (i) => ({ x: i / 500, dep_var: i % 10 === 0 }));
    const [problem] = oneVsRest(
      data.map((row) => row.dep_var),
      data.map((row) => row.x),
      {},
    );
    expect(calibrationPoints(problem)).toBeNear(range(10, (k) => [(10 * k + 4.5) / 500, 0.1, 10]));
    const validation = await crossValidate(maker(echo), data, quiet);
    const [, plot] = (await sectionOf("Performance", { validation })).querySelectorAll("svg");
    expect(Math.max(...texts(plot, "text").map(Number).filter(Boolean))).toBe(0.2);
  });

  test("keeps tied scores in one bin", () => {
    const [problem] = oneVsRest(
      range(20, (i) => i % 2),
      range(20, (i) => (i < 16 ? 0.1 : 0.9)),
      {},
    );
    expect(calibrationPoints(problem)).toBeNear([
      [0.1, 0.5, 16],
      [0.9, 0.5, 4],
    ]);
  });

  test("does not call weighted scores probabilities", async () => {
    const make = maker(logistic, { classWeight: "balanced", lambda: 0.1 });
    const report = await htmlReport(await everything(make, rare));
    expect(report.match(/.{15}probabilit\w+/g)).toEqual(["scores are not probabilities"]);
  });
});

describe("effects", () => {
  // The target is 2x, and 30 more for kind b. The mean of |x − 9.5| is 5.
  const data = range(40, (i) => {
    const [x, kind] = [i % 20, i < 20 ? "a" : "b"];
    return { x, kind, dep_var: 2 * x + (kind === "b" ? 30 : 0) };
  });
  const make = maker(lm, {}, [std.scaler("x")]);

  test("are ranked by mean absolute contribution, in the raw columns", async () => {
    const section = await sectionOf("Effects", { model: await make().train(data), data });
    expect(texts(section.querySelector(".bars"), "span").filter(Boolean)).toEqual([
      "kind",
      "15",
      "x",
      "10",
    ]);
    const [kind, x] = section.querySelectorAll("figure");
    expect(texts(kind, "span").filter(Boolean)).toEqual(["b (20)", "+15", "a (20)", "-15"]);
    expect(x.textContent).toContain("The contribution rises.");
  });

  test.each([
    [[0, 1, 0.9, 5], "rises"],
    [[5, 5, 0], "falls"],
    [[3, 0, 1, 4], "falls, then rises"],
    [[0, 4, 0, 4], "goes up and down"],
    [[2, 2], "is level"],
  ])("say of %j that it %s", (curve, words) => {
    expect(shapeOf(curve)).toBe(`The contribution ${words}.`);
  });

  test("of a text are by its words, and of a date by time, with missing apart", async () => {
    const notes = range(60, (i) => ({
      note: `case ${i} was ${i % 2 ? "late" : "paid"}`,
      day: i < 6 ? null : new Date(Date.UTC(1960 + i, 0)),
      dep_var: 100 * (i % 2) - i,
    }));
    const steps = [std.tfidf("note", { minCount: 5 }), std.dateFeatures("day")];
    const model = await maker(gbm, { minWeight: 3 }, steps)().train(notes);
    const [note, day] = (await sectionOf("Effects", { model, data: notes })).querySelectorAll(
      "figure",
    );
    const words = texts(note, "span:nth-child(3n + 1)");
    expect([words[0], words.at(-1), words.length]).toEqual(["late (30)", "paid (30)", 4]);
    expect(day.textContent).toMatch(/falls\. Missing \(10%\): \+.*2000/);
  });

  test("of a long-tailed column are on a log axis", async () => {
    const tailed = range(50, (i) => ({ x: Math.round(1.2 ** i) - 1, dep_var: i }));
    const section = await sectionOf("Effects", { model: await make().train(tailed), data: tailed });
    expect(texts(section, "text").slice(-5)).toEqual(["0", "1", "10", "100", "1000"]);
  });

  test("of a model that cannot be explained are one sentence", async () => {
    const section = await sectionOf("Effects", await everything(maker(echo), data));
    expect(section.textContent).toContain(
      "cannot be explained: it has a predict function of its own.",
    );
  });

  test("are measured from the data where the model holds no means", async () => {
    // It is as a file of format 1 leaves it.
    const model = await make().train(data);
    Object.assign(model.state().trained, { means: undefined });
    const section = await sectionOf("Effects", { model, data });
    expect(section.textContent).toMatch(/measured from these rows.*kind15x10/);
  });
});

describe("the worst errors", () => {
  const data = range(41, (x) => ({ id: `c${x}`, x, dep_var: x === 20 ? 81 : 2 * x }));
  const make = maker(lm, { idVar: "id" });

  test("have the id, both scores, and the final model's reasons", async () => {
    // The other rows lie on 2x. The row at the mean raises the final line by 41 / 41.
    const section = await sectionOf("Worst errors", await everything(make, data));
    expect(texts(section, "li p")[0]).toBe("id c20 Actual: 81. Held out: 40. Final model: 41.");
    expect(texts(section, "li")[1]).toMatch(/^id c(\d+) .*x = \1[+-]/);
  });

  test("have reasons where a step changes the target", async () => {
    const scaled = maker(lm, { idVar: "id" }, [std.scaler("dep_var")]);
    expect(texts(await sectionOf("Worst errors", await everything(scaled, data)), "b")[0]).toBe(
      "id c20",
    );
  });

  test.each([
    ["a sample", data.slice(0, 30)],
    ["in another order", data.toReversed()],
  ])("borrow nothing from data that is %s, and slices refuse it", async (_, other) => {
    const options = { ...(await everything(make, data)), data: other };
    const section = await sectionOf("Worst errors", options);
    expect(texts(section, "li")[0]).toBe("Row 21 Actual: 81. Held out: 40.");
    await expect(htmlReport({ ...options, slices: "x" })).toFailWith("BAD_ARGUMENT", "same data");
  });
});

describe("slices", () => {
  async function slicesBy(key, rows = 100) {
    // The target is 12 in even rows and 8 in odd ones, so its mean is 10. Odd rows are 3 off.
    const data = range(rows, (i) => ({ x: i % 2 ? 11 : 12, key: key(i), dep_var: i % 2 ? 8 : 12 }));
    const validation = await crossValidate(maker(echo, { carry: "key" }), data, quiet);
    return cellsOf(await sectionOf("Slices", { validation, data, slices: "key" }));
  }

  test("have each level's metrics beside the baseline's, and mark the worse", async () => {
    expect(await slicesBy((i) => (i % 2 ? "odd" : "even"))).toEqual([
      ["even", "50", "0 2", "0 2", "–", "12", "12"],
      ["odd", "50", "▾ 3 2", "▾ 3 2", "–", "8", "11"],
    ]);
  });

  test("of numbers are ranges, with missing apart and the small marked", async () => {
    const cells = await slicesBy((i) => (i < 150 ? i : null), 160);
    expect(cells.map(([name, rows]) => `${name}: ${rows}`)).toEqual([
      ...range(5, (k) => `${30 * k} to ${30 * k + 29}: 30`),
      "(missing): 10 small",
    ]);
  });

  test("put the rarer of many levels together", async () => {
    const cells = await slicesBy((i) => (i < 84 ? `common ${i % 14}` : `name ${i}`));
    expect([cells.length, ...cells[12].slice(0, 2)]).toEqual([13, "(18 other levels)", "28 small"]);
  });

  test("refuse an unknown column, and a report with no held-out rows", async () => {
    const options = await everything(maker(echo), rare);
    await expect(htmlReport({ ...options, slices: "depvar" })).toFailWith(
      "UNKNOWN_COLUMN",
      'Did you mean "dep_var"?',
    );
    await expect(htmlReport({ data: rare, slices: "x" })).toFailWith(
      "BAD_ARGUMENT",
      '"validation"',
    );
  });
});

test("a search shows every trial, and why one failed", async () => {
  const data = range(20, (x) => ({ x, dep_var: 2 * x }));
  const grid = { lambda: [-1, ...range(200, (k) => k)] };
  const section = await sectionOf("Search", {
    search: await search(maker(lm), data, { grid, share: 0.5, ...quiet }),
  });
  expect(cellsOf(section).map((row) => row[1])).toEqual([...range(200, String), "-1"]);
  expect(texts(section, "details p")).toEqual([expect.stringMatching(/^Rank 201: .*lambda/)]);
});
