import { gbm } from "@munge/classifiers";
import { tundraContainer } from "@munge/tundra";
import { expect, test } from "vitest";
import { crossValidate, holdOut, search } from "../index.ts";

const maker = (args) => () => tundraContainer({ ...gbm, defaultArgs: { trees: 5, ...args } });
const ROWS = Array.from({ length: 60 }, (_, x) => ({ x, dep_var: x < 30 ? 0 : x % 7 }));

test("a Poisson model of 0 and 1 is validated as a regression, with its deviance", async () => {
  const rows = ROWS.map(({ x }) => ({ x, dep_var: x % 2 }));
  const { classes, metrics } = await crossValidate(maker({ loss: "poisson" }), rows);
  expect(classes).toBeUndefined();
  expect(Object.keys(metrics)).toEqual(["rmse", "mae", "r2", "poissonDeviance"]);
});

test("the pinball loss is measured at the model's quantile", async () => {
  const validation = await holdOut(maker({ loss: "quantile", quantile: 0.9 }), ROWS);
  const errors = validation.actual.map((y, i) => y - validation.predicted[i]);
  const total = errors.reduce((sum, error) => sum + Math.max(0.9 * error, -0.1 * error), 0);
  expect(validation.metrics.pinballLoss).toBeNear(total / errors.length);
  expect(validation.objective).toEqual({ metric: "pinballLoss", quantile: 0.9 });
});

test.each([
  [{ loss: "squared" }, "rmse"],
  [{ loss: "absolute" }, "mae"],
  [{ loss: "poisson" }, "poissonDeviance"],
  [{ loss: "tweedie" }, "tweedieDeviance"],
  [{ loss: "quantile", quantile: 0.2 }, "pinballLoss"],
])("a search of %o ranks by %s", async (args, metric) => {
  const found = await search(maker(args), ROWS, { grid: { trees: [1, 9] }, onWarning() {} });
  expect(found.metric).toBe(metric);
  expect(found.trials[0].metrics[metric]).toBeLessThanOrEqual(found.trials[1].metrics[metric]);
});

test("losses are compared by one metric, and a score below 0 ranks last on a deviance", async () => {
  const options = { grid: { loss: ["absolute", "poisson"] }, metric: "poissonDeviance" };
  const { best, trials } = await search(maker({}), ROWS, options);
  expect(best).toEqual({ loss: "poisson" });
  expect(trials[1].metrics.poissonDeviance).toBe(Number.POSITIVE_INFINITY);
});
