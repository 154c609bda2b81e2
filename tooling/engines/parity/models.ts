import { join } from "node:path";
import { readTable } from "@munge/adapters";
import { gbm, lm, logistic, randomForest, svm } from "@munge/classifiers";
import { munge } from "@munge/munge";
import { imputer, isNumeric, oneHotEncoder } from "@munge/mungebits-stdlib";
import { scoreOn, trainOn } from "@munge/sql";
import { deserialize, serialize, tundraContainer } from "@munge/tundra";
import { beforeAll, describe, expect, test } from "vitest";
import { columnOf, ROOT, seededRandom } from "#testing";
import birdstrikes from "../../../docs/examples/birdstrikes/models/damage.ts";
import { sampleOn } from "../../../packages/sql/src/training/sample.ts";
import { byId, selected, tableOf } from "../comparing.ts";

const random = seededRandom(31);
const ROWS = Array.from({ length: 150 }, (_, id) => {
  const [a, b, c] = [1000 + 4 * random(), random(), ["oak", "elm", "yew"][id % 3]];
  const y = a - 1000 - 2 * b + (c === "oak" ? 1 : 0) + 3 * random();
  const kind = y < 2 ? "low" : y < 3.5 ? "middle" : "high";
  return { id, a, b: id % 11 === 0 ? null : b, c, w: 1 + (id % 4), y, good: y > 2.5, kind };
});
const FRESH = ROWS.map(({ id, a, b, c }) => ({
  id,
  a: id === 3 ? null : id === 4 ? 1e6 : id === 5 ? -1e6 : a + 0.25,
  b,
  c: id === 6 ? "unseen" : id === 7 ? null : c,
}));

const MODELS = [
  ["lm", lm, "y", { weights: "w" }],
  ["lm with a penalty", lm, "y", { lambda: 0.1, alpha: 0.5 }],
  ["lm of a log1p target", lm, "w", { targetTransform: "log1p" }],
  ["logistic", logistic, "good", {}],
  ["logistic of three classes", logistic, "kind", {}],
  ["gbm", gbm, "good", { trees: 30 }],
  ["gbm of three classes", gbm, "kind", { trees: 8 }],
  ["gbm of a Poisson loss", gbm, "w", { trees: 8, loss: "poisson" }],
  ["gbm of a Tweedie loss", gbm, "w", { trees: 8, loss: "tweedie", power: 1.2 }],
  ["gbm of an absolute loss", gbm, "y", { trees: 8, loss: "absolute", weights: "w" }],
  [
    "gbm of a monotone quantile",
    gbm,
    "y",
    { trees: 8, loss: "quantile", quantile: 0.9, monotone: { a: 1, b: -1 } },
  ],
  ["randomForest", randomForest, "y", { trees: 8 }],
  ["svm", svm, "good", {}],
];

const STRIKE_CATEGORIES = [
  "Airport Name",
  "Aircraft Make Model",
  "Aircraft Airline Operator",
  "Origin State",
  "Phase of flight",
  "Wildlife Size",
  "Wildlife Species",
  "Time of day",
];

const probabilities = (model, rows) =>
  model.predict(
    rows,
    model.output.expression.classes?.labels.length > 2 ? { type: "probabilities" } : {},
  );

/** Every classifier scores as it does in memory, whether it was trained there or on the engine. */
export function modelsAgree(engineOf, load = tableOf) {
  describe("classifiers", () => {
    const tables = {};
    beforeAll(async () => {
      tables.training = await tableOf(engineOf(), ROWS);
      tables.fresh = await tableOf(engineOf(), FRESH);
    });

    test.each(MODELS)("%s", async (_, classifier, target, args) => {
      const carry = ["y", "good", "kind", "w"].filter(
        (name) => name !== target && name !== args.weights,
      );
      const fields = {
        ...classifier,
        mungeProcedure: [imputer("b")],
        defaultArgs: { ...args, target, carry, idVar: "id" },
      };
      const remote = await trainOn(engineOf(), tables.training, fields, { profile: false });
      const local = await tundraContainer(fields).train(await inTrainingOrder(classifier));
      expect(probabilities(remote, ROWS)).toBeNear(probabilities(local, ROWS));

      const loaded = deserialize(serialize(remote));
      const type = target === "kind" ? "class" : undefined;
      const wanted = Array.from(remote.predict(FRESH, { type }), (prediction, id) => ({
        id,
        prediction,
      }));
      expect(byId(await selected(engineOf(), loaded, tables.fresh))).toBeNear(wanted);
    });

    test.each([
      ["lm", lm, "y"],
      ["logistic", logistic, "good"],
    ])("%s on factors of many levels", async (_, classifier, target) => {
      const rows = ROWS.map((row) => ({
        a: row.a,
        f: `f${row.id % 7}`,
        g: `g${row.id % 5}`,
        h: `h${Math.floor(row.id / 31)}`,
        [target]: row[target],
      }));
      const fields = {
        ...classifier,
        mungeProcedure: [oneHotEncoder("h")],
        defaultArgs: { target, onWarning() {} },
      };
      const remote = await trainOn(engineOf(), await tableOf(engineOf(), rows), fields, {
        profile: false,
      });
      const local = await tundraContainer(fields).train(rows);
      expect(remote.output.coefficients).toBeNear(local.output.coefficients);
    });

    test("lm of thousands of levels trains on a sample, and says when that is not every row", async () => {
      const rows = Array.from({ length: 5200 }, (_, i) => ({
        f: `f${i % 2600}`,
        y: (i % 2600) % 7,
      }));
      const table = await load(engineOf(), rows);
      const warnings = [];
      const args = { target: "y", profile: false, onWarning: (message) => warnings.push(message) };
      expect((await trainOn(engineOf(), table, lm, args)).predictRow({ f: "f12" })).toBeNear(
        5,
        1e-4,
      );
      expect(warnings).toEqual([]);
      await trainOn(engineOf(), table, lm, { ...args, sample: 5000 });
      expect(warnings).toEqual([expect.stringContaining("5000 of the 5200 rows")]);
    });

    test("lm finds a duration from its start and its end", async () => {
      const rows = ROWS.map(({ id }) => {
        const [start, y] = [1.6e9 + ((id * 7919) % 150) * 630_001, (id * 13) % 30];
        return { start, end: start + y, y };
      });
      const table = await tableOf(engineOf(), rows);
      const model = await trainOn(engineOf(), table, lm, { target: "y", profile: false });
      expect(model.output.coefficients).toBeNear({ start: -1, end: 1 }, 1e-7);
      expect(model.predictRow({ start: 1.65e9, end: 1.65e9 + 12 })).toBeNear(12, 1e-6);
    });

    /** Seeded classifiers depend on the order of the rows, which on an engine is that of the sample. */
    async function inTrainingOrder(classifier, table = tables.training, rows = ROWS) {
      if (classifier.train.learn) return rows;
      const args = { idVar: "id", profile: false };
      const { output } = await trainOn(
        engineOf(),
        table,
        { train: (data) => columnOf(data, "id") },
        args,
      );
      return output.map((id) => rows[id]);
    }

    test("the birdstrikes model", async () => {
      const raw = await readTable(join(ROOT, "docs/examples/birdstrikes/data/birdstrikes.csv"));
      const rows = raw.objects().map((row, id) => ({ id, ...row }));
      const table = await load(engineOf(), rows);
      const fields = {
        ...gbm,
        mungeProcedure: birdstrikes.data,
        defaultArgs: { ...birdstrikes.model[1], idVar: "id" },
      };
      const remote = await trainOn(engineOf(), table, fields);
      const local = await tundraContainer(fields).train(await inTrainingOrder(gbm, table, rows));
      expect(munge(rows.slice(0, 500), remote).objects()).toBeNear(
        munge(rows.slice(0, 500), local).objects(),
      );
      expect(remote.state().trained.profile).toBeNear(local.state().trained.profile);

      await scoreOn(engineOf(), remote, { from: table, into: "damage" });
      const scores = await engineOf().query("SELECT prediction FROM damage ORDER BY id");
      expect(scores.array("prediction")).toBeNear(local.predict(rows));
    });

    test.each([
      ["gbm", gbm, "damaged"],
      ["randomForest", randomForest, "damaged"],
      ["logistic", logistic, "damaged"],
      ["lm", lm, "cost"],
    ])(
      "%s at its default size, on the bird strikes' raw categories",
      async (_, classifier, target) => {
        const raw = await readTable(join(ROOT, "docs/examples/birdstrikes/data/birdstrikes.csv"));
        const categories = raw.select(STRIKE_CATEGORIES).objects();
        const targets = {
          damaged: Array.from(raw.array("Effect Amount of damage"), (effect) => effect !== "None"),
          cost: Array.from(raw.array("Cost Total $"), Math.log1p),
        };
        const rows = categories.map((row, id) => ({ id, ...row, dep_var: targets[target][id] }));
        const args = { idVar: "id", onWarning() {} };
        const model = await tundraContainer(classifier).train(rows.slice(300), args);
        await expectSameScores(model, rows.slice(0, 300));
      },
    );

    test("gbm at its default size, on three telling columns of 50 levels", async () => {
      const draw = seededRandom(5);
      const rows = Array.from({ length: 20_000 }, (_, id) => {
        const [a, b, c] = [draw(), draw(), draw()].map((share) => Math.floor(50 * share));
        const dep_var = Math.sin(a * a) + Math.sin(7 * b) + Math.cos(c * c) + draw();
        return { id, a: `a${a}`, b: `b${b}`, c: `c${c}`, dep_var };
      });
      const model = await tundraContainer(gbm).train(rows, { idVar: "id" });
      await expectSameScores(model, rows.slice(0, 100));
    });

    test("a level is known in its other Unicode spelling", async () => {
      const rows = ["Zürich", "Bern"].map((city, id) => ({ id, city, dep_var: 10.5 - id }));
      const model = await tundraContainer(lm).train([...rows, ...rows], { idVar: "id" });
      const table = await tableOf(engineOf(), [{ id: 0, city: "Zu\u0308rich" }]);
      expect(byId(await selected(engineOf(), model, table))).toBeNear([
        { id: 0, prediction: 10.5 },
      ]);
    });

    async function expectSameScores(model, rows) {
      const found = await selected(engineOf(), model, await tableOf(engineOf(), rows));
      expect(byId(found).map(({ prediction }) => prediction)).toBeNear([...model.predict(rows)]);
    }

    test("a sample has the size asked, and depends on its seed alone", async () => {
      const ids = async (seed) =>
        columnOf(await sampleOn(engineOf(), tables.training, 20, seed), "id");
      const first = await ids(1);
      expect(new Set(first).size).toBe(20);
      expect(await ids(1)).toEqual(first);
      expect(await ids(2)).not.toEqual(first);
    });

    test("scoring names a column of the wrong type, and leaves the old scores", async () => {
      const rows = [1, 2, 3].map((x) => ({ x, y: 2 * x }));
      const model = await tundraContainer({ ...lm, mungeProcedure: [imputer(isNumeric)] }).train(
        rows,
        { target: "y" },
      );
      const score = async (data) =>
        scoreOn(engineOf(), model, { from: await tableOf(engineOf(), data), into: "kept" });
      await score([{ x: 1 }]);
      await score([{ x: 7 }]);
      await expect(score([{ x: "7" }])).toFailWith("WRONG_TYPE", '"x"', "text", "a number");
      await expect(score([{ z: 7 }])).toFailWith("ABSENT_COLUMN", '"x"');
      expect((await engineOf().query("SELECT * FROM kept")).objects()).toBeNear([
        { prediction: 14 },
      ]);
    });
  });
}
