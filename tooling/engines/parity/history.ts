import { lm } from "@munge/classifiers";
import { munge, trainOnly } from "@munge/munge";
import {
  dropMissingRows,
  imputer,
  lag,
  replaceVariable,
  rolling,
  selectRows,
  selectVariables,
  targetEncoder,
  textCleaner,
} from "@munge/mungebits-stdlib";
import { columnNode } from "@munge/plan/internal";
import { mungeOn, scoreOn, trainOn } from "@munge/sql";
import { storeOn } from "@munge/sql/internal";
import { tundraContainer } from "@munge/tundra";
import { beforeAll, describe, expect, test } from "vitest";
import { rowsOf } from "#testing";
import { addedColumns, HISTORY_CASES, randomEvents } from "../../testing/history.ts";
import { byId, selected, tableOf } from "../comparing.ts";

const PAST = randomEvents(400, 1);
const FRESH = randomEvents(120, 2);
const ID = { idVar: "id" };

export function historyAgrees(engineOf) {
  describe("history", () => {
    const tables = {};
    beforeAll(async () => {
      tables.past = await tableOf(engineOf(), PAST);
      tables.fresh = await tableOf(engineOf(), FRESH);
    });

    test.each(HISTORY_CASES)("$name is as defined", async ({ steps, expected }) => {
      const trained = munge(PAST, steps, ID);
      const found = await selected(engineOf(), trained, tables.fresh, { history: tables.past });
      expect(addedColumns(byId(found))).toBeNear(expected(FRESH, PAST));
    });

    test("infinite values and times", async () => {
      const rows = rowsOf({
        id: [0, 1, 2, 3, 4, 5, 6, 7],
        t: [1, 2, 3, 4, 9, 10, Infinity, -Infinity],
        x: [1, Infinity, -Infinity, 2, 3, 4, 5, 6],
      });
      const statistics = ["count", "sum", "mean", "maximum", "deviation"];
      const trained = munge(
        rows,
        [rolling("x", { time: "t", window: 2, statistics }), lag("x", { time: "t" })],
        ID,
      );
      const from = await tableOf(engineOf(), rows);
      expect(byId(await selected(engineOf(), trained, from, { history: from }))).toBeNear(
        trained.objects(),
      );
    });

    test("it goes through earlier steps, and is not changed by those that drop rows", async () => {
      const steps = [
        textCleaner("card"),
        imputer("amount"),
        selectRows("shop == 1"),
        rolling("amount", { by: "card", time: "at", window: "9h" }),
        imputer("amount_mean_9h", { strategy: "mean" }),
      ];
      const remote = await mungeOn(engineOf(), tables.past, steps, ID);
      const local = munge(PAST, steps, ID);
      expect(munge(FRESH, remote, { history: PAST }).objects()).toBeNear(
        munge(FRESH, local, { history: PAST }).objects(),
      );
    });

    test.each([
      ["card", targetEncoder("card")],
      ["t", trainOnly(replaceVariable("t", "t + 0.5"))],
    ])("it is refused by a %s that training computes in its own way", async (column, Odd) => {
      const steps = { Odd, Past: lag("amount", { by: "card", time: "t" }) };
      await expect(mungeOn(engineOf(), tables.past, steps, { ...ID, target: "amount" })).toFailWith(
        "BAD_STEP",
        `column "${column}", which "Odd"`,
      );
    });

    test("a sample of entities has all the rows of each", async () => {
      const rows = Array.from({ length: 300 }, (_, id) => ({ id, shop: `s${id % 100}` }));
      const sample = await storeOn(engineOf()).sampleEntities(
        await tableOf(engineOf(), rows),
        columnNode({ name: "shop", type: "string" }),
        { usual: 60, most: 200 },
      );
      expect(sample.numRows()).toBe(3 * new Set(sample.array("shop")).size);
    });

    test("a model of the target's history is trained and scored on the engine", async () => {
      const engine = engineOf();
      const mungeProcedure = [
        lag("amount", { by: "card", time: "at" }),
        rolling("amount", { time: "at", window: "3h", statistics: "sum" }),
        selectVariables(/^amount_/),
        imputer(/^amount_/),
        dropMissingRows("amount"),
      ];
      const roles = { ...ID, target: "amount" };
      const model = await trainOn(engine, tables.past, { ...lm, mungeProcedure }, roles);
      const local = await tundraContainer({ ...lm, mungeProcedure }).train(PAST, roles);
      await scoreOn(engine, model, {
        from: tables.fresh,
        history: tables.past,
        into: "from_history",
      });
      const scores = byId(await engine.query("SELECT * FROM from_history")).map(
        (row) => row.prediction,
      );
      expect(scores).toBeNear([...local.predict(FRESH, { history: PAST })]);
    });
  });
}
