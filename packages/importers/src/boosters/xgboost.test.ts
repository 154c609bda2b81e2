import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseJson } from "../bytes/json.ts";
import { importModel } from "../index.ts";
import { readXgboost } from "./xgboost.ts";

/** A fixture, after a change to its learner or to the whole. */
function saved(name, change = (_learner, _whole) => {}) {
  const file = new URL(`../fixtures/boosters/xgboost-${name}.json`, import.meta.url);
  const document = parseJson(readFileSync(file, "utf8"));
  change(document.learner, document);
  return document;
}
const modelOf = (learner) => learner.gradient_booster.model;
const setting = (values) => (learner) => Object.assign(learner.learner_model_param, values);

test("inputs have their names, their levels and whether they are booleans", () => {
  const { inputs } = readXgboost(saved("binary"));
  expect(inputs.map(({ name }) => name)).toEqual(["a", "b", "c", "grade", "flag"]);
  expect(inputs[2].levels.toSorted()).toEqual([0, 1, 2, 3, 4, 5].map((i) => `tree ${i}`));
  expect(inputs[3].levels).toEqual([30, 10, 20]);
  expect(inputs.map(({ isBoolean }) => isBoolean)).toEqual([false, false, false, false, true]);
  expect(readXgboost(saved("1.7-binary")).inputs[2].levels).toBe("unnamed");
});

test("names that XGBoost cut apart are lost", () => {
  // What XGBoost 3.2 saves for "u", "vv" and "wé".
  const encoding = { offsets: [0, 1, 3, 5], values: [117, 118, 118, 119, -61] };
  const document = saved("binary", (learner) => modelOf(learner).cats.enc.splice(2, 1, encoding));
  expect(readXgboost(document).inputs[2].levels).toBe("lost");
});

// It is best after the first of two iterations, each of 2 trees for each of 3 classes.
test.each([
  [undefined, undefined, 12, 1],
  [undefined, "{}", 6, 0],
  ["best", undefined, 6, 0],
  ["all", "{}", 12, 0],
])(
  "with iterations %s and the wrapper's mark %s, %d trees are used",
  (iterations, mark, trees, count) => {
    const document = saved("1.7-stopped", ({ attributes }) => {
      attributes.scikit_learn = mark;
    });
    const warnings = [];
    const onWarning = (warning) => warnings.push(warning);
    expect(importModel(JSON.stringify(document), { iterations, onWarning }).output.trees).toBe(
      trees,
    );
    expect(warnings).toEqual(Array(count).fill(expect.stringContaining('"iterations"')));
  },
);

test("the missing value of an old wrapper is pointed out", () => {
  const warningsFor = (missing) => {
    const attributes = { scikit_learn: `{"missing": ${missing}}` };
    return readXgboost(saved("1.7-binary", (learner) => Object.assign(learner, { attributes })))
      .warnings;
  };
  expect(warningsFor("NaN")).toEqual([]);
  expect(warningsFor(-999)).toEqual([expect.stringContaining('"missing" to -999')]);
});

test.each([
  ["XGBoost 1.6", (_, whole) => whole.version.splice(0, 2, 1, 6)],
  ["2 targets", setting({ num_target: "2" })],
  ['"survival:cox"', ({ objective }) => Object.assign(objective, { name: "survival:cox" })],
  [
    "vector leaves",
    (learner) => Object.assign(modelOf(learner).trees[0].tree_param, { size_leaf_vector: "3" }),
  ],
])("%s is refused by name", (words, change) => {
  expect(() => readXgboost(saved("poisson", change))).toFailWith("NOT_TRANSLATABLE", words);
});

test.each([
  [setting({ num_feature: "4000000000" }), "LIMIT_EXCEEDED", "250,000 features"],
  [setting({ num_class: "4000000000" }), "LIMIT_EXCEEDED", "1,000 classes"],
  [
    (learner) => Object.assign(modelOf(learner).gbtree_model_param, { num_trees: "4000000000" }),
    "BAD_MODEL_FILE",
    "counts of trees",
  ],
  [
    (learner) => Object.assign(modelOf(learner).trees[0].tree_param, { num_nodes: "4000000000" }),
    "BAD_MODEL_FILE",
    "differ in length",
  ],
  [(learner) => modelOf(learner).trees[0].left_children.fill(0, 1, 2), "BAD_MODEL_FILE", "a tree"],
  [(learner) => modelOf(learner).trees[0].right_children.fill(1, 0, 1), "BAD_MODEL_FILE", "a tree"],
])("a huge count, a cycle or a shared child is refused (%#)", (change, code, words) => {
  expect(() => importModel(JSON.stringify(saved("codes", change)))).toFailWith(code, words);
});
