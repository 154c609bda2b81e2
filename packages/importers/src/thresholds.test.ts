import fc from "fast-check";
import { expect, test } from "vitest";
import { cutAtMost, cutAtMostFloat32, cutBelowFloat32 } from "./thresholds.ts";

const { fround, abs } = Math;
const LARGEST_FLOAT32 = (2 - 2 ** -23) * 2 ** 127;

/** The double before this one, by arithmetic and not by its bits. */
function before(x) {
  if (x === Infinity) return Number.MAX_VALUE;
  let step = Math.max(Number.MIN_VALUE, abs(x) * 2 ** -55);
  while (x - step === x) step *= 2;
  return x - step;
}

const thresholds = fc.oneof(
  fc.double({ noNaN: true }),
  fc.float({ noNaN: true }),
  fc.double({ noNaN: true, min: 1e-3, max: 1e6 }),
  fc.integer({ min: -150, max: 128 }).chain((power) => fc.constantFrom(2 ** power, -(2 ** power))),
  fc.constantFrom(0, -0, LARGEST_FLOAT32, -LARGEST_FLOAT32, Infinity, -Infinity),
);

test.each([
  ["x <= t", cutAtMost, (x, t) => x <= t],
  ["fround(x) < fround(t)", cutBelowFloat32, (x, t) => fround(x) < fround(t)],
  ["fround(x) <= t", cutAtMostFloat32, (x, t) => fround(x) <= t],
])("the cut for %s is the first double that fails it", (_, cutOf, goesLeft) => {
  const property = fc.property(thresholds, (threshold) => {
    const cut = cutOf(threshold);
    if (cut < Infinity) expect(goesLeft(cut, threshold)).toBe(false);
    if (cut > -Infinity) expect(goesLeft(before(cut), threshold)).toBe(true);
    expect(cut).not.toBeNaN();
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
