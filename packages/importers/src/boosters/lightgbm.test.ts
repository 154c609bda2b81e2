import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { importModel } from "../index.ts";
import { levelsOf } from "./lightgbm/levels.ts";
import { readLightgbm } from "./lightgbm.ts";

const saved = (name) =>
  readFileSync(new URL(`../fixtures/boosters/lightgbm-${name}.txt`, import.meta.url), "utf8");

test("a file with the line ends of Windows has the same inputs", () => {
  const { inputs } = readLightgbm(saved("binary").replaceAll("\n", "\r\n"));
  expect(inputs.map(({ name }) => name)).toEqual(["a", "b", "c", "grade", "flag"]);
  expect(inputs[3].levels).toEqual([30, 10, 20]);
});

test("a file that Python did not save does not say whether categories had names", () => {
  const { inputs } = readLightgbm(saved("codes").replace(/pandas_categorical.*/, ""));
  expect(inputs).toEqual([{}, {}, { levels: "unnamed" }]);
});

const AB = ["a", "b"];
const XYZ = ["x", "y", "z"];
const NONE = undefined;

test.each([
  ["in order", "-1:0:1 [0:1] -1:2:0:1", [0, 2], [AB, XYZ], [AB, NONE, XYZ]],
  ["if constant", "none -1:2:0:1", [0, 1], [AB, XYZ], [AB, XYZ]],
  ["if ordered", "[0:1.5] [0:2] [0:9] -1:0:1", [3], [XYZ, AB], [NONE, XYZ, NONE, AB]],
  ["not beside a flag", "-1:0:1 [0:2] [0:1]", [0], [AB, XYZ], [AB, "lost", "lost"]],
  ["beside declared numbers", "-1:7:0 -1:0:1", [0, 1], [AB], [NONE, AB]],
  ["not if either fits", "-1:0:1 -1:0:1", [0, 1], [AB], ["lost", "lost"]],
  ["not if an ordered one fits better", "-1:0:1 [0:2]", [0], [XYZ], ["lost", "lost"]],
  ["not if they are no labels", "-1:0:1", [0], [[[1], [2]]], ["lost"]],
])("lists of levels find their columns: %s", (_, infos, declared, lists, expected) => {
  expect(levelsOf(infos.split(" "), declared, lists)).toEqual(expected);
});

test.each([
  ["custom objective", saved("sqrt").replace(/objective=.*\n/, "")],
  ['"cross_entropy_lambda"', saved("sqrt").replace("=regression", "=cross_entropy_lambda")],
])("%s is refused by name", (words, text) => {
  expect(() => readLightgbm(text)).toFailWith("NOT_TRANSLATABLE", words);
});

test.each([
  ["max_feature_idx=4000000000", "LIMIT_EXCEEDED", "250,000 features"],
  ["num_tree_per_iteration=4000000000", "LIMIT_EXCEEDED", "1,000 classes"],
  ["num_leaves=4000000000", "BAD_MODEL_FILE", '"leaf_value" has the wrong length in tree 0'],
  ["num_cat=4000000000", "BAD_MODEL_FILE", "cat_boundaries"],
  ["tree_sizes=1", "BAD_MODEL_FILE", "counts of trees"],
  ["left_child=0 0 0", "BAD_MODEL_FILE", "make a tree"],
  ["left_child=-1 -1 -1", "BAD_MODEL_FILE", "make a tree"],
])("%s is refused", (line, code, words) => {
  const text = saved("codes").replace(new RegExp(`${line.split("=")[0]}=.*`), line);
  expect(() => importModel(text)).toFailWith(code, words);
});
