import { munge } from "@munge/munge";
import { describe, expect, test } from "vitest";
import { seededRandom } from "#testing";
import * as std from "./index.ts";

/** What new units for x, z and y do to the columns that a use of a bit makes or changes. */
const SAME = () => (value) => value;
const FOLLOWS = (scale, shift) => (value) => scale * value + shift;
const SCALES = (scale) => (value) => scale * value;
/** The bit's own arguments, or its theory, depend on the units. */
const NO_LAW = undefined;

const STRICT = { unseen: "error" };
const INDEX = { output: "index" };

/** For each bit, its uses: the law of units, and then the arguments. */
const USES = {
  balanceClasses: [
    [SAME, "k"],
    [SAME, "k", { method: "up" }],
  ],
  dateFeatures: [[SAME, "d", { timeZone: "America/New_York" }]],
  dateParser: [[SAME, "d"]],
  discretizer: [
    [SAME, "x", INDEX],
    [SAME, "x", { ...INDEX, bins: 7 }],
    [SAME, "z", { ...INDEX, method: "width" }],
  ],
  dropCorrelated: [[SAME, ["x", "z", "u"], { threshold: 0.3 }]],
  dropMissingRows: [[SAME, ["x", "c"], { atPredict: true }]],
  dropPercentMissing: [[SAME, ["x", "z", "c"], { threshold: 0.05 }]],
  dropSingleValueVariables: [[SAME, ["x", "c", "one"]]],
  dropVariables: [[SAME, (column) => column.includes("wild") || column[0] === 1]],
  frequencyEncoder: [[SAME, "c"]],
  groupStatistic: [
    ...["mean", "median", "minimum"].map((statistic) => [FOLLOWS, "z", { by: "c", statistic }]),
    [SCALES, "z", { by: "c", statistic: "deviation" }],
    [SAME, "x", { by: "c", statistic: "count" }],
  ],
  imputer: [
    ...["mean", "median", "mode"].map((strategy) => [FOLLOWS, "x", { strategy }]),
    [SAME, "c", { indicator: true }],
  ],
  interactions: [[NO_LAW, ["x", "z"]]],
  joiner: [[SAME, [{ k: "a", rate: 3 }], { on: "k" }]],
  logTransformer: [[NO_LAW, "z"]],
  newVariable: [[NO_LAW, "v", "x / 2"]],
  oneHotEncoder: [
    [SAME, "c"],
    [SAME, "k", STRICT],
  ],
  orderer: [[SAME, ["x", "z"], { atPredict: true }]],
  ordinalEncoder: [[SAME, "k", STRICT]],
  pca: [[SCALES, ["z", "u"]]],
  powerTransformer: [[NO_LAW, "x"]],
  quantileTransformer: [[SAME, ["x", "z"], { quantiles: 11 }]],
  rareLevelGrouper: [[SAME, "c", { threshold: 0.2 }]],
  regexFactor: [[SAME, "c", { cases: { one: /1/ } }]],
  removeOutliers: [[FOLLOWS, "x", { threshold: 1.5 }]],
  renamer: [[FOLLOWS, { x: "v" }]],
  replaceVariable: [[NO_LAW, "x", "-x"]],
  restoreCategoricalVariables: [[SAME, "k", STRICT]],
  scaler: ["standard", "minmax", "robust"].map((method) => [SAME, ["x", "z"], { method }]),
  selectRows: [[NO_LAW, "z > 3"]],
  selectVariables: [[SAME, "x"]],
  stringEncoder: [[SAME, "c", { components: 2 }]],
  sureIndependenceScreen: [[SAME, ["x", "z", "u"], { keep: 1 }]],
  targetEncoder: [[FOLLOWS, "c"]],
  textCleaner: [[SAME, "c"]],
  tfidf: [[SAME, "c"]],
  truncator: [[FOLLOWS, "x"]],
  valueReplacer: [[SAME, "k", { a: 1, b: 2 }]],
  winsorizer: [[FOLLOWS, "x", { tail: 0.1 }]],
};

/** The bits that put a number with a law of its own in the place of a selected column. */
const REWRITERS = ["discretizer", "quantileTransformer", "scaler", "targetEncoder"];
const MEASURES = ["x", "z", "u", "y"];

/** How x is spread. Each is a table of its own seed. */
const SHAPES = [
  (random) => 9 * random() ** 2,
  (random) => Math.floor(6 * random() ** 2),
  (random) => (random() < 0.8 ? 0 : 20 * random() - 5),
];

function tableOf(seed, shape) {
  const random = seededRandom(7919 * seed);
  const gappy = (value) => (random() < 0.1 ? null : value);
  return Array.from({ length: 83 }, (_, i) => {
    const z = 1 + 9 * random();
    return {
      x: gappy(shape(random)),
      z,
      u: z + 12 * random(),
      one: 1,
      c: gappy(`l${Math.floor(4 * random() ** 2)}`),
      k: random() < 0.3 ? "a" : "b",
      d: `2024-03-${10 + (i % 20)}`,
      y: z + 5 * random(),
      w: 0.5 + Math.floor(4 * random()),
    };
  });
}

const WILD = [
  { x: -1e12, z: -7, u: 1e15, one: 2, c: "wild", k: "wild", d: "soon", y: 1e9, w: 0 },
  { x: Infinity, z: null, u: null, one: null, c: "l3", k: null, d: null, y: null, w: 0 },
  { x: null, z: 4, u: -Infinity, one: 1, c: null, k: "a", d: "1/2/2024", y: -Infinity, w: 0 },
];

const TABLES = SHAPES.map((shape, i) => ({
  rows: tableOf(i + 1, shape),
  fresh: tableOf(i + 11, shape),
}));

/** These learn nothing, and a row of weight 0 is history like any other. */
const OF_HISTORY = ["lag", "rolling", "sinceLast"];

const uses = Object.entries(std)
  .filter(([name, bit]) => bit.portable && !OF_HISTORY.includes(name))
  .flatMap(([name, bit]) =>
    USES[name].map(([law, ...args], i) => [name, i + 1, bit(...args), law, args[0]]),
  );

describe.each(uses)("%s, use %i", (name, _, step, law, selector) => {
  function train(rows) {
    const warnings = [];
    const onWarning = (message) => warnings.push(message);
    return { munged: munge(rows, [step], { target: "y", weights: "w", onWarning }), warnings };
  }
  const replay = (fresh, rows) => munge(fresh, train(rows).munged).objects();

  test("learns nothing from a row of weight 0", () => {
    for (const { rows, fresh } of TABLES) {
      const mixed = rows.flatMap((row, i) => (i % 2 === 0 ? [WILD[i % 3], row] : [row]));
      const [found, wanted] = [train(mixed), train(rows)];
      expect(munge(fresh, found.munged).objects()).toBeNear(munge(fresh, wanted.munged).objects());
      expect(found.warnings).toEqual(wanted.warnings);
      expect(found.munged.objects().filter(({ w }) => w > 0)).toBeNear(wanted.munged.objects());
    }
  });

  test("learns the same in any order of the rows, and any unit of weight", () => {
    const random = seededRandom(31);
    for (const { rows, fresh } of TABLES) {
      const shuffled = rows
        .map((row) => ({ place: random(), row: { ...row, w: row.w * 1e-7 } }))
        .sort((a, b) => a.place - b.place)
        .map(({ row }) => row);
      expect(replay(fresh, shuffled)).toBeNear(replay(fresh, rows));
    }
  });

  if (law === NO_LAW) return;

  test.each([
    [1e-9, 0],
    [3e12, -7e12],
    [0.3, 1e4],
  ])("follows the units, times %d plus %d", (scale, shift) => {
    const convert = (rows, conversionOf) =>
      rows.map((row) =>
        Object.fromEntries(
          Object.entries(row).map(([column, value]) => [
            column,
            typeof value === "number" ? conversionOf(column)(value) : value,
          ]),
        ),
      );
    const ofInput = (column) => (MEASURES.includes(column) ? FOLLOWS : SAME)(scale, shift);
    const rewritten = REWRITERS.includes(name) ? [selector].flat() : [];
    const isMade = (column) => !(column in WILD[0]) || rewritten.includes(column);
    const undoing = (rule) => rule(1 / scale, -shift / scale);
    for (const { rows, fresh } of TABLES) {
      const wanted = replay(fresh, rows);
      const found = replay(convert(fresh, ofInput), convert(rows, ofInput));
      const back = convert(found, (column) =>
        undoing(isMade(column) ? law : MEASURES.includes(column) ? FOLLOWS : SAME),
      );
      expect(back).toBeNear(wanted, 1e-8);
    }
  });
});
