import { readFileSync } from "node:fs";
import { defineClassifier, randomForest } from "@munge/classifiers";
import { treeSum } from "@munge/plan";
import { Packed } from "@munge/plan/internal";
import { expect, onTestFinished, test, vi } from "vitest";
import { deserialize, serialize, toModule, tundraContainer } from "../index.ts";
import { Budget } from "./budget.ts";
import { wrap } from "./envelope.ts";
import { FOREST } from "./packed.ts";

const rows = Array.from({ length: 2000 }, (_, i) => {
  const [a, b] = [Math.sin(i), Math.cos(7 * i)];
  return { a, b, c: `level ${i % 13}`, dep_var: a + b + (i % 13) / 9 + Math.sin(i * i) };
});
const model = await tundraContainer(randomForest).train(rows, { trees: 30 });
const TEXT = serialize(model);

const treesIn = (saved) => saved.classifier.expression.nodes.find(({ kind }) => kind === "trees");

test("a forest takes under 5 bytes a node, and gives the same scores from a file and a module", async () => {
  const nodes = Packed.forest.counts(treesIn(JSON.parse(TEXT).model).forest).nodes;
  expect(nodes).toBeGreaterThan(50_000);
  expect(TEXT.length / nodes).toBeLessThan(5);
  const scores = [...model.predict(rows)];
  expect([...deserialize(TEXT).predict(rows)]).toEqual(scores);
  const { predict } = await import(
    `data:text/javascript,${encodeURIComponent(toModule(model).js)}`
  );
  expect(rows.map((row) => predict(row))).toEqual(scores);
});

test("the checksum is the same where Node's hash is not to be had", () => {
  const getModule = vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
  onTestFinished(() => getModule.mockRestore());
  expect(serialize(model)).toBe(TEXT);
  expect(getModule).toHaveBeenCalledWith("node:crypto");
});

test.each([
  ["a count past the limit", { isSplit: "////////////" }, "LIMIT_EXCEEDED", "400,000,000 nodes"],
  ["a count with no data", { isSplit: "AP//AAAAAAA" }, "BAD_MODEL_FILE", "wrong length"],
  ["too many tests", { operands: "D///////////" }, "LIMIT_EXCEEDED", "distinct splits"],
  ["a list that is not text", { leaves: [1] }, "BAD_MODEL_FILE", "forest.leaves"],
])("a forest with %s is refused before it is unpacked", (_, change, code, words) => {
  const saved = JSON.parse(TEXT).model;
  Object.assign(treesIn(saved).forest, change);
  expect(() => deserialize(wrap(saved))).toFailWith(code, words);
});

test("a forest that is too large is refused with its size and a remedy", () => {
  const budget = new Budget();
  budget.spend(400_000_000, "nodes");
  const stump = { base: 0, tests: [], shape: Int32Array.of(-1), leaves: Float64Array.of(1) };
  const write = () => FOREST.write(stump, { budget });
  expect(write).toFailWith("LIMIT_EXCEEDED", "400,000,001", 'fewer "trees"');
});

/** A model of 1,000 stumps, whose nodes have these covers in preorder. */
function withCovers(coverAt) {
  const stumps = (feature) =>
    Array.from({ length: 1000 }, (_, i) => ({
      feature,
      below: 0,
      missing: "left",
      cover: coverAt(3 * i),
      left: { value: 1, cover: coverAt(3 * i + 1) },
      right: { value: 2, cover: coverAt(3 * i + 2) },
    }));
  const fit = ({ features }) => ({ scores: [treeSum(stumps(features[0].expression))] });
  return tundraContainer(defineClassifier({ keyword: "stumps", fit })).train(rows.slice(0, 5));
}
const coversOf = (text) => deserialize(text).output.expression.scores[0].forest.covers;
const uncovered = await withCovers(() => undefined);

// Base 64 takes four characters for three bytes.
test.each([
  ["counts", (i) => i % 200, 1.3],
  ["float32", (i) => Math.fround(Math.sqrt(i)), 4.1],
  ["doubles", Math.sqrt, 8.1],
])(
  "covers that are %s are saved with every bit, and left out of a module",
  async (_, coverAt, bytes) => {
    const covered = await withCovers(coverAt);
    const text = serialize(covered);
    expect([...coversOf(text)]).toEqual(Array.from({ length: 3000 }, (_, i) => coverAt(i)));
    expect((text.length - serialize(uncovered).length) / 3000).toBeLessThan((bytes * 4) / 3);
    expect(toModule(covered).js).toBe(toModule(uncovered).js);
  },
);

test("covers are kept only if every node has one", async () => {
  const text = serialize(await withCovers((i) => (i === 7 ? undefined : 1)));
  expect(text).toBe(serialize(uncovered));
});

test.each([
  [[1, 2], "wrong length"],
  [Array(3000).fill(-1), "a cover that is not valid"],
])("a file whose covers are wrong is refused (%#)", (covers, words) => {
  const saved = JSON.parse(serialize(uncovered)).model;
  treesIn(saved).forest.covers = { precision: 64, values: Packed.numbers.pack(covers) };
  expect(() => deserialize(wrap(saved))).toFailWith("BAD_MODEL_FILE", words);
});

test("covers past the limit are refused before they are unpacked", () => {
  const saved = JSON.parse(TEXT).model;
  // It says that it has 2 ** 27 nodes.
  const change = { isSplit: "CAAAAAAAAAA", covers: { precision: 32, values: "" } };
  Object.assign(treesIn(saved).forest, change);
  expect(() => deserialize(wrap(saved))).toFailWith("LIMIT_EXCEEDED", "with covers");
});

const format1 = (name) => {
  const file = new URL(`fixtures/format-1/${name}.model.json`, import.meta.url);
  return JSON.parse(readFileSync(file, "utf8")).model;
};

test("the lists of format 1 are read with every bit", () => {
  const saved = format1("gbm-regression");
  const [{ forest }] = deserialize(wrap(saved, 1)).output.expression.scores;
  const read = { ...forest, shape: [...forest.shape], leaves: [...forest.leaves] };
  expect(read).toEqual(treesIn(saved).forest);
});

test.each([1.5, 2 ** 32, -2, 9999])("a tree of format 1 with the node %d is refused", (entry) => {
  const saved = format1("gbm-regression");
  treesIn(saved).forest.shape[0] = entry;
  expect(() => deserialize(wrap(saved, 1))).toFailWith("BAD_MODEL_FILE", "node that is not valid");
});
