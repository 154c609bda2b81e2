import { munge } from "@munge/munge";
import { imputer, joiner, selectRows } from "@munge/mungebits-stdlib";
import { mungeOn } from "@munge/sql";
import { serialize } from "@munge/tundra";
import { describe, expect, test } from "vitest";
import { rowsOf } from "#testing";
import { bothWays, tableOf } from "../comparing.ts";

const AWKWARD = ["NULL", " a, b ", `'"\\`, "{[]}", "$\u007bx}", "\\n\n", "Zu\u0308rich", "😀"];

export function joinsAgree(engineOf) {
  describe("joins", () => {
    test("keys and values of every type come through as they are", async () => {
      const table = AWKWARD.map((name, i) => ({
        name,
        day: new Date(Date.UTC(2024, 0, 1 + (i % 2), 0, 0, 0, 7)),
        text: AWKWARD[i + 1] ?? null,
        size: [0.1 + 0.2, null, Infinity, -1e-300][i % 4],
        flag: [true, false, null][i % 3],
        since: i % 2 ? new Date(-1e12) : null,
      }));
      const rows = [...AWKWARD, "Zürich", "null", null].flatMap((name) =>
        [table[0].day, table[1].day, null].map((day) => ({ name, day })),
      );
      const [found, wanted] = await bothWays(engineOf(), rows, [
        joiner(table, { on: ["name", "day"] }),
      ]);
      expect(wanted.filter(({ text }) => text !== null)).toHaveLength(8);
      expect(found).toEqual(wanted);
    });

    test("joins side by side and in a row, and what is learned after them", async () => {
      const engine = engineOf();
      const rows = rowsOf({
        store: [1, 2, 3, 3, 9, null],
        open: [true, false, true, null, true, true],
      });
      const steps = [
        joiner(rowsOf({ store: [1, 2, 3], town: ["Ayr", "Ely", "Ayr"] }), { on: "store" }),
        joiner(rowsOf({ open: [true, false], hours: [8, 0] }), { on: "open" }),
        selectRows("(hours ?? 1) > 0"),
        joiner(rowsOf({ name: ["Ayr", "Ely"], people: [46, 20] }), { on: { town: "name" } }),
        imputer("people"),
      ];
      const trained = await mungeOn(engine, await tableOf(engine, rows), steps);
      expect(serialize(trained)).toBe(serialize(munge(rows, steps)));
      const [found, wanted] = await bothWays(engine, rows, steps);
      expect(found).toEqual(wanted);
    });

    test("a table of 100,000 rows is joined", async () => {
      const table = Array.from({ length: 100_000 }, (_, i) => ({
        sku: `s${i}`,
        price: i / 7,
        kind: `k${i % 9}`,
      }));
      const rows = Array.from({ length: 1000 }, (_, i) => ({ sku: `s${i * 101}` }));
      const [found, wanted] = await bothWays(engineOf(), rows, [joiner(table, { on: "sku" })]);
      expect(found).toEqual(wanted);
    });
  });
}
