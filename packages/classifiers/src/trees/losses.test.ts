import { tundraContainer } from "@munge/tundra";
import { expect, test, vi } from "vitest";
import { rowsOf, seededRandom } from "#testing";
import { gbm } from "../index.ts";
import { weightedQuantile } from "./weighted-quantile.ts";

const STUMP = { trees: 1, depth: 1, learningRate: 1, lambda: 0, minWeight: 0 };
const LOSSES = [
  { loss: "poisson" },
  { loss: "tweedie" },
  { loss: "absolute" },
  { loss: "quantile", quantile: 0.8 },
];
const train = (rows, args) => tundraContainer(gbm).train(rows, args);
const SIDES = rowsOf({ x: [0, 1] });

function amounts(length, seed = 3) {
  const random = seededRandom(seed);
  return Array.from({ length }, () => {
    const x = random();
    return { x, z: random(), w: 0.5 + random(), dep_var: -Math.log(random()) * Math.exp(2 * x) };
  });
}

test.each([
  // The mean is 2, and Newton's steps are (1 − 2) / 2 and (3 − 2) / 2.
  [{ loss: "poisson" }, [-1 / 2, 1 / 2]],
  // In units of the mean the sides have 0.5 and 1.5, and a step is (y − 1) / ((p − 1) y + 2 − p).
  [{ loss: "tweedie" }, [-0.5 / 0.75, 0.5 / 1.25]],
  [{ loss: "tweedie", power: 1.2 }, [-0.5 / 0.9, 0.5 / 1.1]],
])("%o takes Newton's step on the logarithm of the mean", async (args, steps) => {
  const model = await train(rowsOf({ x: [0, 0, 1, 1], dep_var: [0, 2, 3, 3] }), {
    ...STUMP,
    ...args,
  });
  expect(model.predict(SIDES)).toBeNear(steps.map((step) => 2 * Math.exp(step)));
});

test.each([
  [{ loss: "absolute" }, [2, 20]],
  [{ loss: "quantile", quantile: 0.7 }, [3, 1000]],
  [{ loss: "absolute", weights: "w" }, [1, 10]],
  [{ loss: "absolute", targetTransform: "log" }, [2, 20]],
])("a leaf of %o is its rows' quantile", async (args, wanted) => {
  const columns = { x: [0, 0, 0, 1, 1, 1], dep_var: [1, 2, 3, 10, 20, 1000] };
  const rows = rowsOf(args.weights ? { ...columns, w: [3, 1, 1, 3, 1, 1] } : columns);
  expect((await train(rows, { ...STUMP, ...args })).predict(SIDES)).toBeNear(wanted);
});

test("a weighted quantile is that of the values written out as often as they weigh", () => {
  const random = seededRandom(1);
  const draw = (length, most) => Float64Array.from({ length }, () => Math.ceil(random() * most));
  for (let length = 1; length < 80; length++) {
    const [values, weights] = [draw(length, 20), draw(length, 3)];
    const all = [...values].flatMap((x, i) => Array(weights[i]).fill(x)).sort((a, b) => a - b);
    for (const share of [0.125, 0.5, 0.75]) {
      const place = share * all.length;
      const wanted = (all[Math.ceil(place) - 1] + all[Math.floor(place)]) / 2;
      expect(weightedQuantile(values, weights, share)).toBe(wanted);
    }
  }
});

test("counts of 0 and 1, or of a few values, are regressed on with no warning", async () => {
  const onWarning = vi.fn();
  for (const last of [1, 3]) {
    const rows = rowsOf({ x: [0, 0, 1, 1], dep_var: [0, 1, 1, last] });
    const model = await train(rows, { ...STUMP, trees: 20, loss: "poisson", onWarning });
    expect(model.output.expression.classes).toBeUndefined();
    expect(model.predict(SIDES)).toBeNear([0.5, (1 + last) / 2], 1e-6);
  }
  expect(onWarning).not.toHaveBeenCalled();
});

test.each(LOSSES)(
  "%o fits alike at any scale, with weights, samples and early stopping",
  async (loss) => {
    const rows = amounts(300);
    const args = { ...loss, weights: "w", rowSample: 0.7, earlyStopping: 5, trees: 500 };
    const model = await train(rows, args);
    expect(model.output.trees).toBeLessThan(500);
    for (const scale of [1e-200, 1e200]) {
      const scaled = await train(
        rows.map((row) => ({ ...row, dep_var: row.dep_var * scale })),
        args,
      );
      expect(scaled.predict(rows).map((score) => score / scale)).toBeNear(
        model.predict(rows),
        1e-6,
      );
    }
  },
);

test("four in five new targets are below the score of the 0.8 quantile", async () => {
  const args = { loss: "quantile", quantile: 0.8, depth: 2, earlyStopping: 10 };
  const fresh = amounts(4000, 4);
  const scores = (await train(amounts(4000), args)).predict(fresh);
  const share = fresh.filter((row, i) => row.dep_var < scores[i]).length / fresh.length;
  expect(Math.abs(share - 0.8)).toBeLessThan(0.03);
});

test("an outlier does not hide the medians of rare levels", async () => {
  const rows = Array.from({ length: 2400 }, (_, i) => ({
    shop: `s${i % 300}`,
    dep_var: i === 0 ? 1e12 : 10 * (i % 2) + 0.5,
  }));
  const model = await train(rows, { loss: "absolute" });
  expect(model.predict(rowsOf({ shop: ["s2", "s3"] }))).toBeNear([0.5, 10.5], 0.01);
});

test.each([
  [[1, 2], { loss: "huber" }, "BAD_ARGUMENT", '"loss" must be one of'],
  [[1, 2], { loss: "quantile" }, "BAD_ARGUMENT", '"quantile" must be given'],
  [[1, 2], { loss: "quantile", quantile: 90 }, "BAD_ARGUMENT", '"quantile" must be above 0'],
  [[1, 2], { loss: "tweedie", power: 2 }, "BAD_ARGUMENT", '"power" must be above 1'],
  [[1, 2], { loss: "poisson", targetTransform: "log" }, "BAD_ARGUMENT", '"targetTransform"'],
  [["a", "b"], { loss: "poisson" }, "BAD_ARGUMENT", '"loss" must be left out'],
  [[0, 1], { loss: "squared", task: "classification" }, "BAD_ARGUMENT", '"loss" must be left out'],
  [[-1, 2], { loss: "tweedie" }, "BAD_TARGET", '"dep_var" must be 0 or more'],
  [[0, 0], { loss: "poisson" }, "BAD_TARGET", '"dep_var" is 0 in every row'],
])("a target of %j with %o is refused", async (dep_var, args, code, words) => {
  await expect(train(rowsOf({ x: [0, 1], dep_var }), args)).toFailWith(code, words);
});

test("an option of another loss is warned of", async () => {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  await train(amounts(10), { quantile: 0.9, power: 1.2, onWarning });
  expect(warnings).toEqual([
    expect.stringContaining('quantile has no effect without { loss: "quantile" }'),
    expect.stringContaining('power has no effect without { loss: "tweedie" }'),
  ]);
});

test.each(LOSSES)("%o fits alike in any order of the rows, monotone or not", async (loss) => {
  const rows = amounts(400).map((row) => ({ ...row, dep_var: Math.round(row.dep_var) }));
  for (const more of [{}, { weights: "w", monotone: { x: 1, z: -1 } }]) {
    const scores = async (some) => (await train(some, { ...loss, ...more })).predict(rows);
    expect(await scores(rows.toReversed())).toBeNear(await scores(rows));
  }
});
