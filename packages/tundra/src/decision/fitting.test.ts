import { describe, expect, test } from "vitest";
import { fitBand } from "./interval.ts";
import { fitIsotonic } from "./isotonic.ts";
import { mayPassOn, readsArgument } from "./parameters.ts";
import { fitSigmoid } from "./sigmoid.ts";
import { chooseThreshold } from "./threshold.ts";

const scored = (scores, labels, weights = scores.map(() => 1)) => ({
  scores: Float64Array.from(scores),
  isPositive: labels.map(Boolean),
  weights: Float64Array.from(weights),
});
const SCORES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95];
const LABELS = [0, 0, 1, 0, 0, 1, 0, 1, 1, 1];
const TEN = scored(SCORES, LABELS);

describe("a threshold", () => {
  test.each([
    // Above 0.55 are 4 of the 5 positives and 1 negative: an F1 of 0.8.
    ["f1", 0.55],
    [{ falsePositive: 1, falseNegative: 10 }, 0.25],
    [{ falsePositive: 10, falseNegative: 1 }, 0.75],
  ])("for %j is %d", (goal, threshold) => {
    expect(chooseThreshold(TEN, goal)).toBeNear(threshold);
  });

  test("flags no row, or every row, where that costs least", () => {
    const weak = scored([0.2, 0.2, 0.4, 0.4], [0, 1, 0, 1]);
    expect(chooseThreshold(weak, { falsePositive: 10, falseNegative: 1 })).toBeNear(0.7);
    expect(chooseThreshold(weak, { falsePositive: 1, falseNegative: 10 })).toBeNear(0.1);
  });

  test("takes the weights", () => {
    const weights = SCORES.map((score) => (score === 0.3 ? 9 : 1));
    expect(chooseThreshold(scored(SCORES, LABELS, weights), "f1")).toBeNear(0.25);
  });

  test("never parts scores that differ only by rounding", () => {
    expect(chooseThreshold(scored([0.1, 0.3, 0.1 + 0.2], [0, 0, 1]), "f1")).toBeNear(0.2);
    expect(() => chooseThreshold(scored([0.3, 0.3], [0, 1]), "f1")).toFailWith("NOTHING_TO_LEARN");
  });
});

describe("calibration", () => {
  test("the sigmoid is scikit-learn's, of the log odds", () => {
    expect(fitSigmoid(TEN)).toBeNear({ slope: 0.667959, intercept: -0.186225, offset: 0 }, 1e-5);
  });

  test("scores that point the wrong way keep their order, and get the base rate", () => {
    const { slope, intercept } = fitSigmoid(scored([0.2, 0.4, 0.6, 0.8], [1, 1, 0, 0]));
    expect(slope).toBeGreaterThan(0);
    expect(intercept).toBeCloseTo(0, 6);
  });

  test("the isotonic curve is scikit-learn's, of the targets 1/7 and 6/7", () => {
    expect(fitIsotonic(TEN)).toBeNear({
      scores: [0.1, 0.2, 0.3, 0.5, 0.6, 0.7, 0.8, 0.95],
      values: [1 / 7, 1 / 7, 8 / 21, 8 / 21, 1 / 2, 1 / 2, 6 / 7, 6 / 7],
    });
  });
});

describe("a band", () => {
  const errors = (length) => ({
    actual: Float64Array.from({ length }, (_, i) => (i % 2 ? i + 1 : -i - 1)),
    scores: new Float64Array(length),
    weights: new Float64Array(length).fill(3),
  });

  test.each([
    [9, 9],
    [19, 18],
    [20, 19],
    [100, 91],
  ])("of 0.9 on %d errors has that of rank %d", (rows, radius) => {
    expect(fitBand(errors(rows), 0.9, undefined)).toEqual({ scale: "linear", radius });
  });

  test("of 0.9 is refused on 8 errors", () => {
    expect(() => fitBand(errors(8), 0.9, undefined)).toFailWith("NOTHING_TO_LEARN", "needs 9");
  });
});

test.each([
  ["(data, { target, threshold = 2 }) => 0", true, false],
  ["async (data, args) => args.threshold", true, true],
  ["train(data, args = {}) { const { a, threshold } = args; }", true, true],
  ["function fit(data, o) { return o?.threshold; }", true, true],
  ["(data, { target, ...rest }) => { const threshold = 1; return { threshold }; }", false, true],
  ["({ threshold }, args) => args.thresholds", false, true],
  ["data => f(data, { threshold: 1 })", false, false],
])("%s reads a threshold: %s, and may pass one on: %s", (source, reads, passes) => {
  const fn = { toString: () => source };
  expect([readsArgument(fn, 1, "threshold"), mayPassOn(fn, 1)]).toEqual([reads, passes]);
});
