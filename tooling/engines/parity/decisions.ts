import { gbm, lm, logistic, randomForest } from "@munge/classifiers";
import { balanceClasses } from "@munge/mungebits-stdlib";
import { scoreOn, trainOn } from "@munge/sql";
import { tundraContainer } from "@munge/tundra";
import { beforeAll, describe, expect, test } from "vitest";
import { seededRandom } from "#testing";
import { byId, selected, tableOf } from "../comparing.ts";

const random = seededRandom(4271);
const ROWS = Array.from({ length: 400 }, (_, id) => {
  const x = 3 * random();
  const y = Math.exp(x + 2 * random());
  return {
    id,
    x,
    y,
    rare: y > 50 ? "yes" : "no",
    kind: y < 7 ? "low" : y < 20 ? "middle" : "high",
  };
});
const FRESH = ROWS.slice(0, 60).map(({ id, x }) => ({ id, x: id === 0 ? null : 1.2 * x - 0.3 }));
const TARGETS = ["y", "rare", "kind"];

const argsFor = (target, args) => ({
  target,
  idVar: "id",
  carry: TARGETS.filter((name) => name !== target),
  onWarning: expect.unreachable,
  ...args,
});

/** A threshold, a calibration and an interval give on an engine what they give in memory. */
export function decisionsAgree(engineOf) {
  describe("decisions", () => {
    const tables = {};
    beforeAll(async () => {
      tables.training = await tableOf(engineOf(), ROWS);
      tables.fresh = await tableOf(engineOf(), FRESH);
    });

    test.each([
      ["a sigmoid", logistic, "rare", { calibrate: "sigmoid", threshold: "f1" }],
      ["a forest's sigmoid", randomForest, "rare", { calibrate: "sigmoid", trees: 5 }],
      ["an isotonic curve", gbm, "rare", { calibrate: "isotonic", threshold: 0.2, trees: 5 }],
      ["the first class as positive", logistic, "rare", { threshold: 0.9, positive: "no" }],
      ["three calibrated classes", logistic, "kind", { calibrate: "isotonic" }],
    ])("classes and probabilities, with %s", async (_, classifier, target, args) => {
      const model = await tundraContainer(classifier).train(ROWS, argsFor(target, args));
      const found = async (type) => byId(await selected(engineOf(), model, tables.fresh, { type }));
      expect((await found("class")).map(({ prediction }) => prediction)).toEqual(
        model.predict(FRESH, { type: "class" }),
      );
      const [label] = model.output.expression.classes.labels;
      expect((await found("probabilities")).map((row) => row[`probability_${label}`])).toBeNear(
        model.predict(FRESH, { type: "probabilities" }).map((row) => row?.[label] ?? NaN),
      );
    });

    test.each([undefined, "log", "log1p"])(
      "an interval, on the scale %s",
      async (targetTransform) => {
        const model = await trainOn(
          engineOf(),
          tables.training,
          lm,
          argsFor("y", { interval: 0.9, targetTransform }),
        );
        await scoreOn(engineOf(), model, {
          from: tables.fresh,
          into: "intervals",
          type: "interval",
        });
        const wanted = model.predict(FRESH, { type: "interval" });
        expect(byId(await engineOf().query("SELECT * FROM intervals"))).toBeNear(
          wanted.map((range, id) => ({ id, low: NaN, high: NaN, ...range })),
        );
      },
    );

    test.each([
      ["classWeight", [], { classWeight: "balanced" }, 0.15],
      // The model then turns on which few rows each engine draws.
      ["down-sampling", [balanceClasses()], {}, 0.6],
      ["up-sampling", [balanceClasses({ method: "up" })], {}, 0.15],
    ])(
      "trainOn calibrates back to the true rate after %s",
      async (_, mungeProcedure, args, tolerance) => {
        const options = argsFor("rare", { calibrate: "sigmoid", ...args });
        const model = await trainOn(
          engineOf(),
          tables.training,
          { ...logistic, mungeProcedure },
          options,
        );
        const expected = model.predict(ROWS).reduce((a, b) => a + b);
        const positives = ROWS.filter(({ rare }) => rare === "yes").length;
        expect(Math.abs(expected / positives - 1)).toBeLessThan(tolerance);
      },
    );

    test("trainOn says when its folds are of a sample", async () => {
      const warnings = [];
      const options = { interval: 0.9, sample: 100, onWarning: (text) => warnings.push(text) };
      await trainOn(engineOf(), tables.training, lm, argsFor("y", options));
      expect(warnings).toEqual([expect.stringContaining("on a sample of 100 rows")]);
    });
  });
}
