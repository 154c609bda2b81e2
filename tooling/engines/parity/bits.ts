import { munge, mungepieces } from "@munge/munge";
import * as std from "@munge/mungebits-stdlib";
import { mungeOn, trainOn } from "@munge/sql";
import { beforeAll, describe, expect, test } from "vitest";
import { columnOf, seededRandom } from "#testing";
import { byId, selected, tableOf } from "../comparing.ts";

const BITS = { ...std };
const AT_PREDICT = { atPredict: true };

/** For each standard bit, the arguments of one use or more. */
const USES = {
  balanceClasses: [["flag"]],
  dateFeatures: [[["at", "iso"], { timeZone: "America/New_York" }]],
  dateParser: [["written"]],
  discretizer: [[["x", "z", "spiky"]], [["x", "spiky"], { bins: 12, output: "index" }]],
  dropCorrelated: [[["x", "z", "twice"]]],
  dropMissingRows: [[["x", "c"], AT_PREDICT]],
  dropPercentMissing: [[["x", "c", "z"], { threshold: 0.05 }]],
  dropSingleValueVariables: [[["x", "c", "one"]]],
  dropVariables: [["x"]],
  frequencyEncoder: [["c"]],
  groupStatistic: ["median", "mean"].map((statistic) => ["x", { by: "c", statistic }]),
  imputer: [
    [["x", "c", "flag", "at"], { indicator: true }],
    ["x", { strategy: "mean" }],
  ],
  interactions: [[["x", "z"]]],
  joiner: [
    [
      [
        { c: "oak", height: 20 },
        { c: "é b", height: 3 },
      ],
      { on: "c" },
    ],
  ],
  lag: [[["x", "c"], { by: "flag", time: "z", steps: [1, 3] }]],
  logTransformer: [["x"]],
  newVariable: [["v", "z / 2 + z % 3 + (x > 3 ? 1 : 0)"]],
  oneHotEncoder: [[["c", "flag"]]],
  orderer: [[["c", "id"], AT_PREDICT]],
  ordinalEncoder: [["c"]],
  pca: [[["z", "w"]]],
  powerTransformer: [["x"]],
  quantileTransformer: [[["x", "z"]]],
  rareLevelGrouper: [["c", { threshold: 0.2 }]],
  regexFactor: [["c", { cases: { tree: /^(oak|ELM)$/i, marked: /\W/ } }]],
  removeOutliers: [["x", { threshold: 1.5 }]],
  renamer: [[{ x: "v" }]],
  replaceVariable: [["x", "-x"]],
  restoreCategoricalVariables: [["c"]],
  rolling: [["x", { time: "at", window: "60d", statistics: ["count", "mean"] }]],
  scaler: ["standard", "minmax", "robust"].map((method) => [["x", "one", "spiky"], { method }]),
  selectRows: [["x >= 3", AT_PREDICT]],
  selectVariables: [["x"]],
  sinceLast: [[["at", "iso"], { by: "c" }]],
  stringEncoder: [["c"]],
  sureIndependenceScreen: [[["x", "z"], { keep: 1 }]],
  targetEncoder: [["c"]],
  textCleaner: [["c"], ["c", { case: "upper", accents: "keep" }]],
  tfidf: [["c"]],
  truncator: [["x"]],
  valueReplacer: [
    ["c", { oak: "it's" }],
    ["c", { oak: 1 }, { other: 0 }],
  ],
  winsorizer: [["x", { tail: 0.1 }]],
};

function rowsFrom(seed, levels, spread) {
  const random = seededRandom(seed);
  const gappy = (value) => (random() < 0.1 ? null : value);
  return Array.from({ length: 61 }, (_, id) => {
    const z = Math.floor(random() * 40) - 9;
    return {
      id,
      x: gappy(0.5 + spread * random() ** 2),
      z,
      twice: 2 * z,
      w: z + 20 * random(),
      one: 0.1,
      c: gappy(levels[Math.floor(levels.length * random() ** 1.5)]),
      flag: random() < 0.3,
      at: gappy(new Date(Math.floor(1.7e12 + 4e10 * random()))),
      written: gappy(`${10 + (id % 19)}/${1 + (id % 12)}/2024`),
      iso: id % 7 === 0 ? null : `2024-0${1 + (id % 9)}-01${id % 2 === 0 ? "" : "T02:00Z"}`,
      spiky: id % 4 === 0 ? z : 0,
      y: z + 5 * random(),
    };
  });
}

const TRAINING = rowsFrom(5, ["oak", "elm", "Yew", "é b"], 9);
const FRESH = rowsFrom(77, ["oak", "elm", "unseen", "Yew"], 14).map(({ y, ...row }) => row);
const OPTIONS = { target: "y", idVar: "id", onWarning() {} };

/** Every standard bit gives what it gives in memory, when it runs on the engine and when it learns there. */
export function bitsAgree(engineOf) {
  describe("standard bits", () => {
    const tables = {};
    beforeAll(async () => {
      tables.training = await tableOf(engineOf(), TRAINING);
      tables.fresh = await tableOf(engineOf(), FRESH);
    });

    const names = Object.keys(std).filter((name) => BITS[name].portable);
    const uses = names.flatMap((name) => USES[name].map((args, i) => [name, i + 1, args]));
    test.each(uses)("%s, use %i", async (name, _, args) => {
      const steps = [BITS[name](...args)];
      const local = mungepieces(munge(TRAINING, steps, OPTIONS));
      const wanted = munge(FRESH, local, { history: TRAINING });
      const found = await selected(engineOf(), local, tables.fresh, { history: tables.training });
      expect(found.columnNames()).toEqual(wanted.columnNames());
      expect(name === "orderer" ? found.objects() : byId(found)).toBeNear(wanted.objects());

      const remote = await mungeOn(engineOf(), tables.training, steps, OPTIONS);
      expect(remote.plan.output).toEqual(local.plan.output);
      expect(munge(FRESH, remote, { history: TRAINING }).objects()).toBeNear(wanted.objects());
    });

    test("columns are screened by a target of several classes", async () => {
      const steps = [std.sureIndependenceScreen(["x", "z", "w", "spiky"], { keep: 2 })];
      const options = { ...OPTIONS, target: "c" };
      const remote = await mungeOn(engineOf(), tables.training, steps, options);
      const local = mungepieces(munge(TRAINING, steps, options));
      expect(remote.pieces[0].input).toBeNear(local.pieces[0].input);
    });

    test.each(["+", "-", "*", "??"])(
      "a flat formula of 600 terms joined by %s",
      async (operator) => {
        const terms = Array.from({ length: 600 }, (_, i) => (i % 200 === 0 ? "x" : "flat"));
        const steps = [
          std.newVariable("flat", "one * 10"),
          std.newVariable("v", terms.join(operator)),
        ];
        const local = mungepieces(munge(TRAINING, steps, OPTIONS));
        const found = await selected(engineOf(), local, tables.fresh);
        expect(byId(found)).toBeNear(munge(FRESH, local).objects());
      },
    );

    async function trainingRows(steps, table = tables.training, options = OPTIONS) {
      const fields = { train: (data) => data, mungeProcedure: steps };
      return (await trainOn(engineOf(), table, fields, { ...options, profile: false })).output;
    }

    test("later steps learn from the rows that earlier ones leave", async () => {
      const steps = [
        std.selectRows("z > 0"),
        std.imputer("x"),
        std.scaler(["x", "z"]),
        std.discretizer("x"),
        std.oneHotEncoder("x"),
      ];
      expect(byId(await trainingRows(steps))).toBeNear(munge(TRAINING, steps, OPTIONS).objects());
    });

    test("classes are balanced to the sizes that they get in memory", async () => {
      const steps = [std.balanceClasses("flag", { method: "up" })];
      const [found, wanted] = [await trainingRows(steps), munge(TRAINING, steps, OPTIONS)];
      expect(columnOf(found, "flag").sort()).toEqual(columnOf(wanted, "flag").sort());
      expect(new Set(columnOf(found, "id")).size).toBe(TRAINING.length);
    });

    test("a target encoding comes from the other folds, though rows are equal", async () => {
      const rows = Array.from({ length: 40 }, (_, i) => ({ c: "oak", y: i === 0 ? 100 : 0 }));
      const steps = [std.targetEncoder("c", { folds: 2 })];
      const found = (
        await trainingRows(steps, await tableOf(engineOf(), rows), { target: "y" })
      ).objects();
      const withIt = found.filter(({ c }) => c === 0);
      expect(withIt.map(({ y }) => y)).toContain(100);
      expect(withIt.length).toBeGreaterThan(5);
      expect(withIt.length).toBeLessThan(35);
      for (const { c } of found) if (c !== 0) expect(c).toBeNear(100 / withIt.length);
    });
  });
}
