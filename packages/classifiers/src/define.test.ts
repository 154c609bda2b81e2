import { literal, mean, summarize, treeSum } from "@munge/plan";
import { toSql, trainOn } from "@munge/sql";
import { connect } from "@munge/sql/duckdb";
import { deserialize, serialize, toModule, tundraContainer } from "@munge/tundra";
import { afterAll, describe, expect, test, vi } from "vitest";
import { rowsOf } from "#testing";
import { defineClassifier } from "./index.ts";

const engine = await connect();
afterAll(() => engine.close());

const train = (definition, columns, args = {}) =>
  tundraContainer(defineClassifier({ keyword: "mine", ...definition })).train(
    rowsOf(columns),
    args,
  );
const giving = (...values) => ({ fit: () => ({ scores: values.map(literal) }) });
const NUMBERS = { x: [1, 2], dep_var: [0.5, 2] };

test("fit gets features, classes and weights as numbers, and the options with their defaults", async () => {
  const fit = vi.fn(giving(0.25).fit);
  const columns = {
    c: ["oak", null, "elm"],
    b: [true, false, null],
    w: [1, 2, 3],
    dep_var: ["y", "n", "y"],
  };
  await train({ fit, missing: "taken", defaults: { a: 1, b: 2 } }, columns, { weights: "w", b: 5 });
  const [{ features, y, weights, classes }, options] = fit.mock.calls[0];
  expect(features.map(({ values }) => [...values])).toEqual([
    [1, NaN, 0],
    [1, 0, NaN],
  ]);
  expect([[...y], [...weights]]).toEqual([
    [1, 0, 1],
    [0.5, 1, 1.5],
  ]);
  expect(classes).toEqual({ labels: ["n", "y"], positive: 1 });
  expect(options).toMatchObject({ a: 1, b: 5, seed: 1 });
});

test("a classifier that is called directly never sees a row of weight 0", async () => {
  const fit = vi.fn(giving(1).fit);
  const rows = rowsOf({ c: ["a", "b", "c"], w: [1, 0, 3], dep_var: [0.5, null, 2] });
  await defineClassifier({ keyword: "mine", fit }).train(rows, { weights: "w" });
  const [{ features, y, weights }] = fit.mock.calls[0];
  expect([...y, ...weights]).toEqual([0.5, 2, 0.5, 1.5]);
  expect(features[0].levels.map(({ level }) => level)).toEqual(["a", "c"]);
});

test("a split of the training set keeps groups whole, and puts periods in order", async () => {
  const fit = vi.fn(giving(1).fit);
  const columns = { key: [4, 1, 3, 2, 4, 1, 3, 2], dep_var: [1, 2, 3, 4, 5, 6, 7, 8.5] };
  await train({ fit }, columns, { group: "key" });
  await train({ fit }, columns, { time: "key" });
  const [[grouped], [timed]] = fit.mock.calls;
  expect([...grouped.layout().units]).toEqual([0, 1, 2, 3, 0, 1, 2, 3]);
  const parts = [...grouped.split([0.5, 0.5])];
  expect(parts.slice(4)).toEqual(parts.slice(0, 4));
  expect(parts.toSorted()).toEqual([0, 0, 0, 0, 1, 1, 1, 1]);
  expect([...timed.split([0.75, 0.25])]).toEqual([1, 0, 0, 0, 1, 0, 0, 0]);
  expect(() => timed.split([80, 20])).toFailWith("BAD_ARGUMENT", "add up to 1");
});

test("of two classes, one score is the probability of the positive", async () => {
  const model = await train(giving(0.25), { dep_var: ["n", "y"] }, { positive: "n" });
  expect(model.predictRow({}, { type: "probabilities" })).toEqual({ n: 0.25, y: 0.75 });
});

test("learn trains in memory and in a database, and its other fields are saved", async () => {
  const average = defineClassifier({
    keyword: "average",
    *learn({ y }) {
      const center = yield* summarize(mean(y));
      return { center, scores: [literal(center)] };
    },
  });
  const args = { targetTransform: "log" };
  await engine.query("CREATE TABLE sizes AS SELECT unnest([2, 8]) AS dep_var");
  for (const model of [
    await tundraContainer(average).train(rowsOf({ dep_var: [2, 8] }), args),
    await trainOn(engine, "sizes", average, args),
  ]) {
    const loaded = deserialize(serialize(model));
    expect([loaded.output.center, loaded.predictRow({})]).toBeNear([Math.log(4), 4]);
  }
});

test.each([
  [{}, '"fit" or "learn"'],
  [{ fit: 1 }, "a function"],
  [{ fit() {}, default: {} }, '"defaults"?'],
  [{ fit() {}, missing: true }, '"taken"'],
])("a wrong definition is refused (%#)", (definition, words) => {
  expect(() => defineClassifier({ keyword: "mine", ...definition })).toFailWith(
    "BAD_ARGUMENT",
    words,
  );
});

test.each([
  [{ fit() {} }, NUMBERS, "BAD_RESULT", "must give { scores }"],
  [{ fit: () => ({ scores: [3] }) }, NUMBERS, "BAD_RESULT", "expressions of numbers"],
  [giving(1, 2), NUMBERS, "BAD_RESULT", "a regression needs one"],
  [giving(1), { dep_var: ["a", "b", "c"] }, "BAD_RESULT", "3 classes need one each"],
  [giving(1), { ...NUMBERS, x: [1, null] }, "MISSING_VALUE", "imputer"],
])(
  "a wrong result or a missing feature is refused (%#)",
  async (definition, columns, code, words) => {
    await expect(train(definition, columns)).toFailWith(code, words);
  },
);

describe("treeSum", () => {
  const withTrees = (treesOf) =>
    train(
      { fit: ({ features }) => ({ scores: [treeSum(treesOf(features[0].expression), 100)] }) },
      NUMBERS,
    );
  const stump = (feature, fields) => ({
    feature,
    missing: "right",
    left: { value: 1 },
    right: { value: 0 },
    ...fields,
  });
  const upTo = (length) => Array.from({ length }, (_, i) => i);

  test.each([
    ["no trees", () => [], [100, 100, 100]],
    ["a leaf", () => [{ value: 2 }], [102, 102, 102]],
    ["a test of presence", (x) => [stump(x)], [101, 101, 100]],
    ["no codes", (x) => [stump(x, { among: [], missing: "left" })], [100, 100, 101]],
    [
      "cuts and codes of one feature",
      (x) => [stump(x, { below: 1 }), stump(x, { among: [9, 0.5] })],
      [102, 100, 100],
    ],
    [
      "more cuts than an operand takes",
      (x) => upTo(1100).map((below) => stump(x, { below })),
      [1199, 149, 100],
    ],
    [
      "5,000 cuts of one feature",
      (x) => upTo(5000).map((below) => stump(x, { below })),
      [5099, 4049, 100],
    ],
    [
      "more codes in one split than an operand takes",
      (x) => [
        stump(x, { among: [...upTo(3000), 1050] }),
        stump(x, { among: [0.5, ...upTo(1050)], missing: "left", left: { value: 10 } }),
      ],
      [110, 101, 110],
    ],
  ])(
    "scores %s alike on a batch, on a row, in a module and in SQL",
    async (_, treesOf, expected) => {
      const model = deserialize(serialize(await withTrees(treesOf)));
      const rows = rowsOf({ x: [0.5, 1050, null] });
      expect([...model.predict(rows)]).toEqual(expected);
      expect(rows.map((row) => model.predictRow(row))).toEqual(expected);
      const { predict } = await import(
        `data:text/javascript,${encodeURIComponent(toModule(model).js)}`
      );
      expect(rows.map((row) => predict(row))).toEqual(expected);
      await engine.query(
        "CREATE OR REPLACE TABLE xs AS SELECT unnest([0.5::DOUBLE, 1050, NULL]) AS x",
      );
      const scored = await engine.query(toSql(model, { dialect: "duckdb", from: "xs" }));
      expect([...scored.array("prediction")]).toEqual(expected);
    },
  );

  test("takes a tree that is deeper than the call stack", async () => {
    const chain = (x) => upTo(50_000).reduce((left) => stump(x, { left }), { value: 7 });
    expect((await withTrees((x) => [chain(x)])).predictRow({ x: 1 })).toBe(107);
  });

  test.each([
    [{ right: undefined }, "trees[1].right, a node must be a leaf"],
    [{ left: { value: NaN } }, 'trees[1].left, "value" must be a finite number'],
    [{ value: 1 }, "is a leaf, and cannot have"],
    [{ bellow: 1 }, '"below"?'],
    [{ feature: "x" }, "an expression"],
    [{ feature: literal("x") }, "must be a number"],
    [{ missing: undefined }, '"left" or "right"'],
    [{ below: Infinity }, "a finite number"],
    [{ below: 1, among: [1] }, "not both"],
    [{ among: ["oak"] }, "finite numbers"],
    [{ cover: -1 }, '"cover" must be a finite number that is not negative'],
    [{ left: { value: 1, cover: "2" } }, 'trees[1].left, "cover" must be'],
  ])("says where a tree is malformed (%#)", (fields, words) => {
    const trees = [{ value: 0 }, stump(literal(1), fields)];
    expect(() => treeSum(trees)).toFailWith("BAD_ARGUMENT", words);
  });

  test("refuses a tree that holds itself", () => {
    const root = stump(literal(1));
    root.right = stump(literal(1), { left: stump(literal(1), { right: root }) });
    expect(() => treeSum([root])).toFailWith("BAD_ARGUMENT", "its own descendant");
  });
});
