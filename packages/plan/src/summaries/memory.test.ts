import { Frame } from "@munge/base/internal";
import fc from "fast-check";
import { expect, test } from "vitest";
import { rowsOf, seededRandom } from "#testing";
import * as p from "../index.ts";
import { columnNode, MemoryTable, Rounds } from "../internal.ts";

function learn(columns, ask) {
  const frame = Frame.from(rowsOf(columns));
  return new MemoryTable(frame).learn(Rounds.from(ask(...Frame.schema(frame).map(columnNode))));
}

test("summaries leave out missing values", () => {
  const all = (x) => [p.count, p.mean, p.variance, p.minimum, p.maximum, p.median].map((f) => f(x));
  expect(learn({ x: [2, null, 4, 9] }, all)).toEqual([3, 5, 13, 2, 9, 4]);
});

test("the variance keeps its digits far from zero, and the deviation survives huge values", () => {
  expect(learn({ x: [1e9 + 1, 1e9 + 2, 1e9 + 3] }, p.variance)).toBe(1);
  expect(learn({ x: [1e300, 2e300, 3e300] }, p.deviation) / 1e300).toBeNear(1);
  expect(learn({ x: [1e-300, 2e-300, 3e-300] }, p.deviation) / 1e-300).toBeNear(1);
});

test("quantiles agree with sorting and interpolating", () => {
  const value = fc.oneof(
    fc.integer({ min: 0, max: 3 }),
    fc.double({ min: -1e6, max: 1e6, noNaN: true }),
  );
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  const values = fc.array(value, { minLength: 1, maxLength: 200 });
  const property = fc.property(values, fc.array(share), (x, shares) => {
    const sorted = x.toSorted((a, b) => a - b);
    const wanted = shares.map((s) => {
      const at = (x.length - 1) * s;
      return sorted[Math.floor(at)] * (1 - (at % 1)) + sorted[Math.ceil(at)] * (at % 1);
    });
    expect(learn({ x }, (column) => p.quantiles(column, shares))).toBeNear(wanted, 1e-8);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("levels come in code-point order, with their counts and means", () => {
  expect(learn({ g: ["😀", "\uffff", "😀", "B", null], x: [1, 5, 2, 7, 9] }, p.groupMeans)).toEqual(
    [
      { level: "B", count: 1, mean: 7 },
      { level: "\uffff", count: 1, mean: 5 },
      { level: "😀", count: 2, mean: 1.5 },
    ],
  );
});

test("covariances are weighted, over the complete rows", () => {
  const columns = { a: [0, 4, null], b: [1, -1, 5], w: [3, 1, 1] };
  expect(learn(columns, (a, b, w) => p.covariances([a, b], w))).toBeNear({
    count: 2,
    weight: 4,
    means: [1, 0.5],
    matrix: [
      [3, -1.5],
      [-1.5, 0.75],
    ],
  });
});

test("covariances of sparse and dense columns agree with their definition", () => {
  const random = seededRandom(3);
  const shares = [0.05, 1, 0.2, 0, 0.1, 1, 0.25, 0.02];
  const columns = shares.map((share) =>
    Array.from({ length: 700 }, () => (random() < share ? random() - 0.2 : 0)),
  );
  const mean = (f) => columns[0].reduce((sum, _, i) => sum + f(i), 0) / 700;
  const wanted = columns.map((a) =>
    columns.map((b) => mean((i) => a[i] * b[i]) - mean((i) => a[i]) * mean((i) => b[i])),
  );
  expect(learn({ ...columns }, (...all) => p.covariances(all)).matrix).toBeNear(wanted, 1e-14);
});

test("a generator learns in rounds", () => {
  function* spread(x) {
    const centre = yield* p.summarize(p.median(x));
    return p.median(p.abs(p.subtract(x, centre)));
  }
  expect(learn({ x: [1, 2, 4, 8, 100] }, spread)).toBe(3);
});

test("an infinite value is refused with its column and row", () => {
  expect(() => learn({ x: [1, Infinity] }, p.median)).toFailWith("INFINITE_VALUE", '"x"', "row 2");
});
