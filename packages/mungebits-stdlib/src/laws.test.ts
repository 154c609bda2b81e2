import { join } from "node:path";
import { checkMungebit } from "@munge/audit";
import { munge, mungepieces } from "@munge/munge";
import { MungeError } from "@munge/plan";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { columnOf, ROOT, rowsOf, seededRandom } from "#testing";
import * as std from "./index.ts";

/** Arguments for each bit, on the numbers x and z, the text c, the written date d and the target y. */
const ARGUMENTS = {
  balanceClasses: ["c"],
  dateFeatures: ["d"],
  dateParser: ["d"],
  discretizer: ["x"],
  dropCorrelated: [["x", "z"]],
  dropMissingRows: [["x", "c"]],
  dropPercentMissing: [["x", "c"]],
  dropSingleValueVariables: [["x", "c"]],
  dropVariables: ["x"],
  frequencyEncoder: ["c"],
  groupStatistic: ["x", { by: "c", statistic: "median" }],
  imputer: [["x", "c"], { indicator: true }],
  interactions: [["x", "z"]],
  joiner: [Array.from({ length: 1000 }, (_, z) => ({ z, half: z / 2 })), { on: "z" }],
  lag: ["x", { by: "c", time: "z" }],
  logTransformer: ["x"],
  newVariable: ["v", "x / 2"],
  oneHotEncoder: ["c"],
  orderer: [["x", "z"], { atPredict: true }],
  ordinalEncoder: ["c"],
  pca: [["x", "z"]],
  powerTransformer: ["x"],
  quantileTransformer: ["x"],
  rareLevelGrouper: ["c"],
  regexFactor: ["c", { cases: { one: /1/ } }],
  removeOutliers: ["x", { threshold: 1e9 }],
  renamer: [{ x: "v" }],
  replaceVariable: ["x", (row) => -row.x],
  restoreCategoricalVariables: ["c"],
  rolling: ["x", { by: "c", time: "z", window: 5, statistics: ["count", "maximum"] }],
  scaler: ["x"],
  selectRows: ["z >= 0", { atPredict: true }],
  selectVariables: ["x"],
  sinceLast: ["d", { by: "c" }],
  stringEncoder: ["c", { components: 3 }],
  sureIndependenceScreen: [["x", "z"], { keep: 1 }],
  targetEncoder: ["c"],
  textCleaner: ["c"],
  tfidf: ["c", { terms: 500 }],
  truncator: ["x"],
  valueReplacer: ["c", { l1: "one" }],
  winsorizer: ["x"],
};
const BITS = Object.entries(std).filter(([, bit]) => bit.portable);
const FROM_HISTORY = { lag: ["x_lag1"], rolling: ["x_maximum_5"], sinceLast: ["d_since_last"] };
const SEEDED = ["balanceClasses"];

function tableOf(length, changes = {}) {
  const random = seededRandom(5);
  const makers = {
    x: () => 1 + 9 * random() ** 2,
    z: (i) => i,
    c: () => `l${Math.floor(4 * random())}`,
    d: (i) => `2024-03-${10 + (i % 20)}`,
    y: () => random(),
    ...changes,
  };
  return Array.from({ length }, (_, i) =>
    Object.fromEntries(Object.entries(makers).map(([name, make]) => [name, make(i)])),
  );
}

const AWKWARD = Object.entries({
  ordinary: tableOf(60),
  constant: tableOf(20, { x: () => 0.1, c: () => "l1" }),
  "nearly constant": tableOf(20, { x: (i) => 1 + (i % 2) * Number.EPSILON }),
  tied: tableOf(50, { x: (i) => (i < 47 ? 1 : i) }),
  "one row": tableOf(1),
  huge: tableOf(20, { x: (i) => (i + 1) * 8e306 }),
  "huge on both sides": tableOf(20, { x: (i) => (i - 10) * 1.7e307 }),
  tiny: tableOf(20, { x: (i) => (i + 1) * 1e-310 }),
  "100,000 levels": tableOf(100_000, { c: (i) => `l${i}` }),
});

describe.each(BITS)("%s", (name, bit) => {
  const step = bit(...ARGUMENTS[name]);
  const train = (rows) => munge(rows, [step], { target: "y", onWarning() {} });

  test("keeps the laws", () => {
    const gappy = ["pca", "balanceClasses"].includes(name)
      ? {}
      : { x: (i) => (i % 9 === 4 ? null : i + 1) };
    expect(() => checkMungebit(step, tableOf(40, gappy), { target: "y" })).not.toThrow();
  });

  test.each(AWKWARD)(
    "on %s data is finite and in any order the same, or names a column",
    (kind, rows) => {
      if (rows.length > 1000 && !JSON.stringify(ARGUMENTS[name]).includes('"c"'))
        rows = rows.slice(0, 1000);
      let munged: ReturnType<typeof train>;
      try {
        munged = train(rows);
      } catch (thrown) {
        expect(kind).not.toBe("ordinary");
        expect(thrown).toBeInstanceOf(MungeError);
        expect(thrown.message).toMatch(/column "[xc]/);
        return;
      }
      const isBad = (value) =>
        value === null || (typeof value === "number" && !Number.isFinite(value));
      const bad = munged.columnNames().filter((column) => columnOf(munged, column).some(isBad));
      // The first row has no history.
      expect(bad).toEqual(FROM_HISTORY[name] ?? []);
      expect(mungepieces(munged).pieces[0].describe()).toMatch(/^(?!.*(?:undefined|NaN|object))./);
      if (SEEDED.includes(name)) return;
      const replayed = (trained) => munge(rows.slice(0, 50), trained, { history: rows }).objects();
      expect(replayed(train(rows.toReversed()))).toBeNear(replayed(munged));
    },
  );

  test("refuses a wrong option", () => {
    const [first] = ARGUMENTS[name];
    const wrong =
      name === "renamer" ? [{ x: 5 }] : [first, name === "valueReplacer" ? [1] : { colour: 1 }];
    expect(() => munge(tableOf(9), [bit(...wrong)], { target: "y" })).toFailWith("BAD_ARGUMENT");
  });
});

test.each([
  [std.oneHotEncoder("c"), "c_l1"],
  [std.imputer("x", { indicator: true }), "x_missing"],
  [std.dateFeatures("d"), "d_year"],
  [std.interactions(["x", "z"]), "x_x_z"],
  [std.groupStatistic("x", { by: "c" }), "x_mean_by_c"],
  [std.pca(["x", "z"]), "PC2"],
  [std.renamer({ x: "v" }), "v"],
  [std.newVariable("v", "1"), "v"],
])("a generated name that is taken is refused (%#)", (step, taken) => {
  expect(() => munge(tableOf(30, { [taken]: () => 1 }), [step])).toFailWith(
    "NAME_COLLISION",
    `"${taken}"`,
  );
});

test("a generated name cannot take the place of another selected column", () => {
  const rows = rowsOf({ a: ["b_c"], a_b: ["c"], x: [1], z: [2], x_x_z: [3], x_missing: [4] });
  for (const step of [
    std.oneHotEncoder(["a", "a_b"]),
    std.interactions(["x", "z", "x_x_z"]),
    std.imputer(["x", "x_missing"], { indicator: true }),
  ]) {
    expect(() => munge(rows, [step])).toFailWith("NAME_COLLISION");
  }
});

test.each(BITS)("a bundle that imports %s holds no other bit", (name) => {
  const stdin = {
    contents: `export { ${name} } from "@munge/mungebits-stdlib";`,
    resolveDir: join(ROOT, "tooling"),
  };
  const [{ text }] = buildSync({
    stdin,
    bundle: true,
    write: false,
    format: "esm",
    external: ["arquero", "acorn"],
  }).outputFiles;
  // "lag" is also a kind of statistic in the plan.
  const isHeld = (other) => text.includes(other === "lag" ? 'name: "lag"' : `"${other}"`);
  expect(BITS.map(([other]) => other).filter(isHeld)).toEqual([name]);
  expect(text.includes("EigenvalueDecomposition")).toBe(name === "pca");
});
