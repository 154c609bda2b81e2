import { defineClassifier, gbm, lm, logistic, randomForest, svm } from "@munge/classifiers";
import * as std from "@munge/mungebits-stdlib";
import { treeSum } from "@munge/plan";
import { table } from "arquero";
import { describe, expect, test } from "vitest";
import { penguins, rowsOf, seededRandom } from "#testing";
import { fixturesIn, loadText } from "../../../../tooling/testing/saved-models.ts";
import { deserialize, serialize, toModule, tundraContainer } from "../index.ts";
import { Explanations } from "../internal.ts";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const total = ({ base, contributions }) => base + sum(Object.values(contributions));
const logit = (p) => Math.log(p / (1 - p));
const birds = penguins
  .objects()
  .filter((bird) => Object.values(bird).every((x) => x !== null && !Number.isNaN(x)));
const train = (classifier, args, mungeProcedure = [], rows = birds) =>
  tundraContainer({ ...classifier, mungeProcedure }).train(rows, { onWarning() {}, ...args });
const moduleOf = (model, explain = true) =>
  import(`data:text/javascript,${encodeURIComponent(toModule(model, { explain }).js)}`);

describe("trees", () => {
  const NAMES = ["a", "b", "c", "d", "e"];

  function randomTree(random, depth) {
    // Some leaves have no cover, as with few background rows.
    if (depth === 0 || random() < 0.15)
      return { value: random() - 0.5, cover: Math.floor(9 * random()) };
    const [left, right] = [randomTree(random, depth - 1), randomTree(random, depth - 1)];
    const test = random() < 0.3 ? { among: [0, 2] } : { below: Math.ceil(3 * random()) };
    const missing = random() < 0.5 ? "left" : "right";
    const name = NAMES[Math.floor(NAMES.length * random())];
    return { name, ...test, missing, left, right, cover: left.cover + right.cover };
  }

  /** The tree's value where only some features are known, and the others follow the covers. */
  function expected(tree, row, known) {
    if ("value" in tree) return tree.value;
    const [left, right] = [tree.left, tree.right].map((side) => expected(side, row, known));
    if (!known.includes(tree.name)) {
      const share = tree.cover > 0 ? tree.left.cover / tree.cover : 0.5;
      return share * left + (1 - share) * right;
    }
    const x = row[tree.name];
    const isLeft =
      x === null ? tree.missing === "left" : (tree.among?.includes(x) ?? x < tree.below);
    return isLeft ? left : right;
  }

  /** Shapley's definition: the mean of what a feature adds, over every order of the features. */
  function shapley(trees, row) {
    const worth = (known) => sum(trees.map((tree) => expected(tree, row, known)));
    const orders = (names) =>
      names.length === 0
        ? [[]]
        : names.flatMap((name) =>
            orders(names.filter((x) => x !== name)).map((rest) => [name, ...rest]),
          );
    const all = orders(NAMES);
    const added = (name, order) => {
      const before = order.slice(0, order.indexOf(name));
      return worth([...before, name]) - worth(before);
    };
    const values = NAMES.map((name) => [
      name,
      sum(all.map((order) => added(name, order))) / all.length,
    ]);
    return { base: worth([]), contributions: Object.fromEntries(values) };
  }

  test.each([1, 2, 3, 4])("give Shapley's own values, with seed %i", async (seed) => {
    const random = seededRandom(1009 * seed);
    const trees = Array.from({ length: 3 }, () => randomTree(random, 7));
    const rows = Array.from({ length: 3 }, () =>
      Object.fromEntries(
        NAMES.map((name) => [name, random() < 0.2 ? null : Math.floor(4 * random())]),
      ),
    );
    const given = defineClassifier({
      keyword: "given",
      fit({ features }) {
        const nest = ({ name, ...node }) =>
          name
            ? {
                ...node,
                feature: features[NAMES.indexOf(name)].expression,
                left: nest(node.left),
                right: nest(node.right),
              }
            : node;
        return { scores: [treeSum(trees.map(nest))] };
      },
    });
    const ones = Object.fromEntries(NAMES.map((name) => [name, 1]));
    const model = await train(given, { task: "regression" }, [], [{ ...ones, dep_var: 1 }]);
    expect(model.explain(rows)).toBeNear(
      rows.map((row) => shapley(trees, row)),
      1e-12,
    );
  });

  test("the training rows as background give the covers of training", async () => {
    const model = await train(gbm, { target: "mass", trees: 5 });
    const rows = birds.slice(0, 5);
    expect(model.explain(rows, { background: birds })).toBeNear(model.explain(rows));
  });
});

describe("a linear model", () => {
  const rows = rowsOf({
    x: [0, 1, 5, 2],
    g: ["a", "b", "a", "b"],
    w: [1, 1, 1, 5],
    y: [1, 13, 11, 15],
  });

  test("gives each term less its weighted mean", async () => {
    const model = await train(lm, { target: "y", weights: "w" }, [], rows);
    // y = 1 + 2 x + 10 for b. The mean of x is 2, and 6 of 8 are b.
    expect(
      model.explain([
        { x: 3, g: "a" },
        { x: null, g: "a" },
      ]),
    ).toBeNear([{ base: 12.5, contributions: { x: 2, g: -7.5 } }, null]);
  });

  test("measures from the background, if it is given one", async () => {
    const model = await train(lm, { target: "y", carry: "w" }, [], rows);
    const [{ base, contributions }] = model.explain([{ x: 3, g: "a" }], {
      background: [{ x: 0, g: "a" }],
    });
    expect([base, contributions]).toBeNear([1, { x: 6, g: 0 }]);
    const [low, high] = [0, 1].map((x) => table({ x: [x], g: ["a"] }));
    const baseFrom = (background) => model.explain(rows, { background })[0].base;
    expect([low, high, low].map(baseFrom)).toBeNear([1, 3, 1]);
  });
});

const STEPS = [
  std.newVariable("ratio", "beak_length / beak_depth"),
  std.discretizer("ratio", { bins: 3 }),
  std.oneHotEncoder(["ratio", "island"]),
  std.renamer({ flipper_length: "flipper" }),
  std.scaler("flipper"),
];

describe.each([
  ["lm", lm, { target: "mass" }, (score) => score],
  ["lm of a logarithm", lm, { target: "mass", targetTransform: "log" }, Math.log],
  ["logistic", logistic, { target: "sex", lambda: 0.1 }, logit],
  [
    "logistic of the first class",
    logistic,
    { target: "sex", lambda: 0.1, positive: "FEMALE" },
    logit,
  ],
  ["gbm", gbm, { target: "sex", trees: 10 }, logit],
  ["randomForest", randomForest, { target: "sex", trees: 10 }, (score) => score],
  ["a linear svm", svm, { target: "mass", kernel: "linear" }, (score) => score],
])("%s", (_, classifier, args, toMargin) => {
  const rows = birds.filter((_, i) => i % 40 === 0);
  const training = train(classifier, args, STEPS);

  test("adds up to the score before its link, in the user's terms", async () => {
    const model = await training;
    const explanations = model.explain(birds);
    expect(explanations.map(total)).toBeNear([...model.predict(birds)].map(toMargin));
    const allowed = [...Object.keys(birds[0]), "ratio"];
    expect(allowed).toEqual(expect.arrayContaining(Object.keys(explanations[0].contributions)));
    expect(explanations[0].contributions).toHaveProperty("flipper_length");
  });

  test("is the same for one row, from a file and as a module", async () => {
    const model = await training;
    const explanations = model.explain(rows);
    expect(rows.map((row) => model.explain([row])[0])).toEqual(explanations);
    expect(deserialize(serialize(model)).explain(rows)).toEqual(explanations);
    const { explain } = await moduleOf(model);
    expect(rows.map((row) => explain(row))).toEqual(explanations);
  });
});

test.each([
  ["logistic", logistic, { lambda: 0.1 }],
  ["gbm", gbm, { trees: 5 }],
])(
  "%s of three classes explains the likeliest, or the one that is asked for",
  async (_, classifier, args) => {
    const model = await train(classifier, { target: "species", ...args });
    const rows = [birds[0], birds.at(-1)];
    const { explain } = await moduleOf(model);
    expect(model.explain(rows).map((each) => each.class)).toEqual(
      model.predict(rows, { type: "class" }),
    );
    const probabilities = model.predictRow(rows[0], { type: "probabilities" });
    const odds = Object.keys(probabilities).map((label) =>
      Math.exp(total(explain(rows[0], { class: label }))),
    );
    expect(odds.map((each) => each / sum(odds))).toBeNear(Object.values(probabilities));
    expect(() => model.explain(rows, { class: "Emperor" })).toFailWith("BAD_ARGUMENT", "Adelie");
  },
);

test("the negative of two classes has the opposite explanation", async () => {
  const model = await train(gbm, { target: "sex", trees: 3 });
  const [male, female] = ["MALE", "FEMALE"].map(
    (label) => model.explain([birds[0]], { class: label })[0],
  );
  expect(total(female)).toBe(-total(male));
});

test("terms and date parts are summed under their columns, and history under its own name", async () => {
  const random = seededRandom(5);
  const rows = Array.from({ length: 60 }, (_, i) => ({
    note: i % 3 ? "paid late" : "paid early",
    day: new Date(Date.UTC(2024, 0, 1 + i)),
    y: (i % 3 ? 5 : 0) + i / 10 + random(),
  }));
  const steps = [
    std.lag("y", { time: "day" }),
    std.imputer("y_lag1"),
    std.dateFeatures("day"),
    std.tfidf("note"),
  ];
  const model = await train(lm, { target: "y" }, steps, rows);
  const explanations = model.explain(rows, { history: rows });
  expect(Object.keys(explanations[0].contributions).sort()).toEqual(["day", "note", "y_lag1"]);
  expect(explanations.map(total)).toBeNear([...model.predict(rows, { history: rows })]);
  expect(sum(explanations.map(({ contributions }) => contributions.note))).toBeNear(0);
  expect((await moduleOf(model)).explain(rows[9], { history: rows })).toBeNear(explanations[9]);
});

test("a column may have any name", async () => {
  const rows = [1, 3].map((x) => JSON.parse(`{ "__proto__": ${x}, "y": ${2 * x} }`));
  const [{ contributions }] = (await train(lm, { target: "y" }, [], rows)).explain(rows);
  expect(Object.entries(contributions)).toBeNear([["__proto__", -2]]);
});

test("reasons are the largest, each with its raw value or that of the feature", async () => {
  const rows = rowsOf({ a: [1, 2, 3, 5, 8], b: [2, 1, 4, 1, 3], y: [21, 22, 123, 55, 248] });
  const steps = [std.newVariable("ab", "a * b"), std.scaler()];
  const model = await train(lm, { target: "y" }, steps, rows);
  // y = a + 10 a b. The mean of a is 3.8, and that of a b is 9.
  expect(Explanations.reasonsOf(model, [{ a: 2, b: 3 }], 2)).toBeNear([
    [
      { column: "ab", value: 6, contribution: -30 },
      { column: "a", value: 2, contribution: -1.8 },
    ],
  ]);
});

test("a feature that takes a raw column's name has its own value, and is kept apart from that", async () => {
  const rows = rowsOf({ a: [1, 2, 3, 5, 8], b: [2, 1, 4, 1, 3], y: [21, 22, 123, 55, 248] });
  const valuesAfter = async (steps) => {
    const model = await train(lm, { target: "y" }, steps, rows);
    const [reasons] = Explanations.reasonsOf(model, [{ a: 2, b: 3 }], 2);
    return reasons.map(({ column, value }) => [column, value]);
  };
  expect((await valuesAfter([std.replaceVariable("a", "a * b")]))[0]).toEqual(["a", 6]);
  const both = { Rename: std.renamer({ a: "old" }), Multiply: std.newVariable("a", "old * b") };
  expect(await valuesAfter(both)).toEqual([
    ["a (Multiply)", 6],
    ["a", 2],
  ]);
});

test("a column whose gaps are filled from another is one reason with its indicator", async () => {
  const rows = rowsOf({ a: [1, null, 3, 5, null], b: [2, 1, 4, 1, 3], y: [1, 9, 3, 5, 7] });
  const steps = [std.newVariable("gap", "isMissing(a)"), std.replaceVariable("a", "a ?? b")];
  const [{ contributions }] = (await train(lm, { target: "y" }, steps, rows)).explain(rows);
  expect(Object.keys(contributions)).toEqual(["a", "b"]);
});

test.each(["gbm-two-classes", "lm-regression", "random-forest-three-classes"])(
  "%s in format 1 says that it needs background rows, and takes them",
  async (name) => {
    const { textOf, casesOf } = fixturesIn(new URL("../file/fixtures/format-1/", import.meta.url));
    const [model, { rows }] = [loadText(textOf(name)), casesOf(name)];
    expect(() => model.explain(rows)).toFailWith("BAD_ARGUMENT", "{ background }");
    const explanations = model.explain(rows, { background: rows });
    const [row] = rows;
    const margin = {
      gbm: () => logit(model.predictRow(row)),
      lm: () => model.predictRow(row),
      randomForest: () =>
        Math.max(...Object.values(model.predictRow(row, { type: "probabilities" }))),
    }[model.keyword]();
    expect(total(explanations[0])).toBeNear(margin);
    expect((await moduleOf(model, { background: rows })).explain(row)).toEqual(explanations[0]);
  },
);

test("a model that cannot be explained says why", async () => {
  const radial = await train(svm, { target: "sex" });
  expect(() => radial.explain(birds)).toFailWith("NOT_EXPLAINABLE", "not a sum");
  expect(() => toModule(radial, { explain: true })).toFailWith("NOT_EXPLAINABLE");
  const plain = await train({ train: () => 1, predict: (data) => data.array("mass") }, {});
  expect(() => plain.explain(birds)).toFailWith("NOT_EXPLAINABLE", "predict function");
  const hooked = (await train(lm, { target: "mass" })).addHook("predictPreMunge", () => {});
  expect(() => hooked.explain(birds)).toFailWith("NOT_EXPLAINABLE", "predictPreMunge");
});
