import { expect, test } from "vitest";
import { pinballLoss, poissonDeviance, tweedieDeviance } from "../index.ts";

const ACTUAL = [0, 1, 4, 2.5];
const PREDICTED = [0.5, 1, 3, 4];

// From mean_poisson_deviance, mean_tweedie_deviance and mean_pinball_loss of scikit-learn 1.9.
test.each([
  [poissonDeviance, {}, 0.4878596083463922, 0.47702674632632164],
  [tweedieDeviance, {}, 0.8362810053455482, 0.609845995596984],
  [tweedieDeviance, { power: 1.2 }, 0.5452337868051835, 0.473505308006477],
  [pinballLoss, {}, 0.375, 0.4230769230769231],
  [pinballLoss, { quantile: 0.9 }, 0.275, 0.14615384615384613],
])("%o with %o matches scikit-learn, with weights too", (metric, options, plain, weighted) => {
  expect(metric(ACTUAL, PREDICTED, options)).toBeNear(plain, 1e-12);
  const weights = [1, 2, 0.5, 3];
  expect(metric(ACTUAL, PREDICTED, { ...options, weights })).toBeNear(weighted, 1e-12);
});

test("a value or an option out of range is refused", () => {
  expect(() => poissonDeviance([1, -1], [1, 1])).toFailWith("BAD_VALUE", "row 2", "0 or more");
  expect(() => tweedieDeviance([1, 1], [0, 1])).toFailWith("BAD_VALUE", "row 1", "above 0");
  expect(() => tweedieDeviance([1], [1], { power: 1 })).toFailWith("BAD_ARGUMENT", '"power"');
  expect(() => pinballLoss([1], [1], { quantile: 90 })).toFailWith("BAD_ARGUMENT", '"quantile"');
});
