import { expect, test } from "vitest";
import { expected, penguins } from "#testing";
import {
  accuracy,
  auc,
  averagePrecision,
  brier,
  confusionMatrix,
  f1,
  logLoss,
  mae,
  r2,
  rmse,
} from "../index.ts";

const { predictions, ...PEER } = expected("models");
const birds = penguins.objects().filter(({ sex }) => sex !== null);
const ISLANDS = ["Biscoe", "Dream", "Torgersen"];

const all = (actual, chances, classes) => ({
  auc: auc(actual, chances),
  averagePrecision: averagePrecision(actual, chances),
  logLoss: logLoss(actual, chances),
  brier: brier(actual, chances),
  accuracy: accuracy(actual, classes),
  f1: f1(actual, classes),
  counts: confusionMatrix(actual, classes).counts,
});

test("the metrics match scikit-learn, with ties and with three classes", () => {
  const { chances, several, guesses } = predictions;
  const pair = [birds.map(({ mass }) => mass / 1000), guesses];
  expect({ rmse: rmse(...pair), mae: mae(...pair), r2: r2(...pair) }).toBeNear(
    PEER.regression,
    1e-12,
  );
  expect(
    all(
      birds.map(({ sex }) => sex),
      chances,
      chances.map((p) => (p > 0.5 ? "MALE" : "FEMALE")),
    ),
  ).toBeNear(PEER.two, 1e-12);
  const byIsland = several.map((row) =>
    Object.fromEntries(ISLANDS.map((name, k) => [name, row[k]])),
  );
  const likeliest = several.map((row) => ISLANDS[row.indexOf(Math.max(...row))]);
  expect(
    all(
      birds.map(({ island }) => island),
      byIsland,
      likeliest,
    ),
  ).toBeNear(PEER.many, 1e-12);
});

test("the positive class can be named, and one class has no AUC", () => {
  expect(auc(["a", "b"], [0.9, 0.1], { positive: "a" })).toBe(1);
  expect(auc([1, 1], [0.2, 0.4])).toBeNaN();
});

test.each([
  [() => rmse([1, 2], [1]), "BAD_ARGUMENT"],
  [() => rmse([1, 2], [1, Number.NaN]), "MISSING_VALUE"],
  [() => logLoss([0, 1], [0.5, 2]), "BAD_VALUE"],
  [() => accuracy([0, 1], [0.2, 0.9]), "BAD_VALUE"],
  [() => accuracy([0, 1], ["0", "1"]), "WRONG_TYPE"],
  [() => auc([1, 2, 3], [0.1, 0.2, 0.3]), "BAD_TARGET"],
])("%s is refused", (call, code) => {
  expect(call).toFailWith(code);
});
