import { Graph } from "@munge/plan/internal";
import { deserialize, serialize, tundraContainer } from "@munge/tundra";
import { expect, test } from "vitest";
import { rowsOf } from "#testing";
import { gbm, randomForest } from "../index.ts";
import { countNodes } from "./ensemble.ts";
import { hasRoomForCovers } from "./file-size.ts";
import { LEAF } from "./tree.ts";

const coversOf = (model) =>
  [...Graph.postOrder(model.output.expression.scores)]
    .filter(({ kind }) => kind === "trees")
    .map(({ forest }) => [...forest.covers]);

const STEP = { x: [1, 2, 3, 4], dep_var: [0.5, 0.5, 0.5, 9] };

test("a node of gbm covers its rows, or their weights at a mean of 1", async () => {
  const args = { trees: 1, depth: 1, minWeight: 0 };
  expect(coversOf(await tundraContainer(gbm).train(rowsOf(STEP), args))).toEqual([[4, 3, 1]]);
  const weighted = rowsOf({ ...STEP, w: [1, 1, 1, 5] });
  const model = await tundraContainer(gbm).train(weighted, { ...args, weights: "w" });
  expect(coversOf(model)).toEqual([[4, 1.5, 2.5]]);
});

test("a tree of a forest covers its draws for every class, and is saved so", async () => {
  const rows = Array.from({ length: 90 }, (_, x) => ({
    x,
    dep_var: "abc"[Math.floor(x / 10) % 3],
  }));
  const model = await tundraContainer(randomForest).train(rows, { trees: 1 });
  expect(coversOf(model).map(([root]) => root)).toEqual([90, 90, 90]);
  expect(coversOf(deserialize(serialize(model)))).toEqual(coversOf(model));
});

test("covers are left out past 40 million nodes, of those that are kept", () => {
  // Two splits, of which the second has equal leaves for the first output.
  const nodes = Int32Array.of(0, LEAF, 0, LEAF, LEAF);
  const small = { nodes, values: Float64Array.of(1, 1, 2, 2, 2, 3) };
  expect([countNodes(small, 0, 2), countNodes(small, 1, 2)]).toEqual([3, 5]);

  const leaves = { nodes: new Int32Array(1e6).fill(LEAF), values: new Float64Array(1e6) };
  expect(hasRoomForCovers(Array(40).fill(leaves))).toBe(true);
  expect(hasRoomForCovers(Array(41).fill(leaves))).toBe(false);
});
