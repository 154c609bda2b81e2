import { Graph } from "@munge/plan/internal";
import { serialize, tundraContainer } from "@munge/tundra";
import { expect, test, vi } from "vitest";
import { rowsOf, seededRandom } from "#testing";
import { gbm, randomForest } from "../index.ts";

const STUMP = { trees: 1, depth: 1, learningRate: 1, lambda: 0, task: "regression" };
const stump = (columns, args = {}) =>
  tundraContainer(gbm).train(rowsOf(columns), { ...STUMP, ...args });

function noisy(length, target) {
  const random = seededRandom(11);
  return Array.from({ length }, () => {
    const row = {
      a: random(),
      b: random() < 0.2 ? null : random(),
      c: `l${Math.floor(random() * 40)}`,
    };
    return { ...row, dep_var: target(row, random) };
  });
}

test("a threshold lies midway between training values, and the penalty shrinks a leaf", async () => {
  const columns = { x: [1, 2, 6, 7], dep_var: [0, 0, 12, 12] };
  expect((await stump(columns)).predict(rowsOf({ x: [3.99, 4, -Infinity, Infinity] }))).toBeNear([
    0, 12, 0, 12,
  ]);
  expect((await stump(columns, { lambda: 1 })).predict(rowsOf({ x: [1, 7] }))).toBeNear([2, 10]);
});

test.each([
  [
    [0, 0, 9, 9, 0],
    [0, 9, 0],
  ],
  [
    [0, 0, 9, 9, 9],
    [0, 9, 9],
  ],
  [
    [0, 0, 0, 0, 9],
    [0, 0, 9],
  ],
])("a missing value goes to the side that fits it (%#)", async (y, scores) => {
  expect(
    (await stump({ x: [1, 2, 6, 7, null], dep_var: y })).predict(rowsOf({ x: [1, 7, null] })),
  ).toBeNear(scores);
});

test("one split divides many levels into two groups", async () => {
  const rows = noisy(2000, ({ c }) => (c.slice(1) % 3 === 0 ? 5 : 0));
  const model = await tundraContainer(gbm).train(rows, STUMP);
  expect(model.predict(rows)).toBeNear(rows.map((row) => row.dep_var));
  expect(model.output.importances).toEqual({ a: 0, b: 0, c: 1 });
  expect(model.predictRow({ c: "l3" })).toBeNear(5);
});

test("the fast walk gives what following each tree's tests does", async () => {
  const rows = noisy(700, ({ a, b }, random) => a + (b ?? 2) + random());
  const model = await tundraContainer(gbm).train(rows, { trees: 7, carry: "c" });
  const [{ forest, args }] = model.output.expression.scores;
  const follow = (row) =>
    Graph.foldTrees(
      forest,
      (value) => value,
      ({ operand, below = Infinity, missingLeft }, left, right) => {
        const x = row[args[operand].name];
        return (x === null ? missingLeft : x < below) ? left : right;
      },
    ).reduce((sum, value) => sum + value, forest.base);
  expect([...model.predict(rows)]).toEqual(rows.map(follow));
});

test("WebAssembly, where it may run, changes no bit of a model or its scores", async () => {
  const rows = noisy(1501, ({ a, b, c }, random) => a + (b ?? 2) + (c.slice(1) % 3) + random());
  for (const [i, row] of rows.entries()) row.many = `m${Math.floor(row.a * 200)}-${i % 2}`;
  const outcome = async () => {
    const model = await tundraContainer(gbm).train(rows, { trees: 9, rowSample: 0.7 });
    return [serialize(model), model.predict(rows)];
  };
  const { Instance } = WebAssembly;
  let made = 0;
  const spy = vi.spyOn(WebAssembly, "Instance").mockImplementation(
    class extends Instance {
      constructor(module) {
        super(module);
        made++;
      }
    },
  );
  const fast = await outcome();
  expect(made).toBe(2);
  spy.mockImplementation(
    class {
      constructor() {
        throw new Error("forbidden");
      }
    },
  );
  expect(await outcome()).toEqual(fast);
});

test("early stopping keeps few trees of noise, and many of a signal", async () => {
  const kept = async (target) =>
    (await gbm.train(noisy(1000, target), { trees: 60, earlyStopping: 5 })).trees;
  expect(await kept((_, random) => random())).toBeLessThan(10);
  expect(await kept(({ a }) => a)).toBeGreaterThan(40);
});

test("the out-of-bag score is honest about noise, and a forest finds an interaction", async () => {
  const score = async (target) =>
    (await randomForest.train(noisy(600, target), { trees: 40, carry: "c" })).outOfBagScore;
  expect(await score((_, random) => random() < 0.5)).toBeLessThan(0.57);
  expect(await score((_, random) => random())).toBeLessThan(0.02);
  expect(await score(({ a, b }) => a < 0.5 !== b < 0.5)).toBeGreaterThan(0.93);
});

test.each([1e-200, 1e200])("a target of size %d is fitted", async (size) => {
  const rows = noisy(200, ({ a }) => (a < 0.5 ? size : 3 * size));
  for (const classifier of [gbm, randomForest]) {
    const model = await tundraContainer(classifier).train(rows, { task: "regression" });
    expect(model.predictRow({ ...rows[0], a: 0.9 }) / size).toBeNear(3, 0.01);
  }
});

test("another seed gives another forest", async () => {
  const trained = async (seed) =>
    (
      await tundraContainer(randomForest).train(
        noisy(50, ({ a }) => a),
        { trees: 2, seed },
      )
    ).output;
  expect((await trained(1)).importances).not.toEqual((await trained(2)).importances);
});

test("a class of 30 rows in 20,000 is learned, unless minWeight forbids it", async () => {
  const x = Array.from({ length: 20_000 }, (_, i) => (i < 30 ? 1 : 0));
  const rows = rowsOf({ x, dep_var: x });
  const score = async (args) =>
    (await tundraContainer(gbm).train(rows, { trees: 40, ...args })).predictRow({ x: 1 });
  expect(await score({})).toBeGreaterThan(0.9);
  expect(await score({ minWeight: 1 })).toBeNear(30 / 20_000);
});

test("a tree with nothing to split is one leaf", async () => {
  const [{ forest }] = (await stump({ x: [1, 1], dep_var: [2, 4] })).output.expression.scores;
  expect([...forest.shape]).toEqual([-1]);
});
