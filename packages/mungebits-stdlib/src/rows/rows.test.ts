import { munge } from "@munge/munge";
import { expect, test } from "vitest";
import { columnOf, replayed, rowsOf } from "#testing";
import { balanceClasses, dropMissingRows, orderer, selectRows } from "../index.ts";

test.each([
  [(options) => selectRows("x > 1", options), [3, 2]],
  [(options) => selectRows((row) => row.x > 1, options), [3, 2]],
  [(options) => dropMissingRows("x", options), [1, 3, 2]],
  [(options) => orderer("x", { ...options, descending: true }), [3, 2, 1, Number.NaN]],
])("rows change at replay only when asked (%#)", (step, wanted) => {
  const values = [1, Number.NaN, 3, 2];
  expect(replayed(step({}), values, values)).toEqual(values);
  expect(replayed(step({ atPredict: true }), values, values)).toEqual(wanted);
});

test("keeping no rows is an error", () => {
  expect(() => replayed(selectRows("x > 9"), [1], [])).toFailWith("NOTHING_TO_LEARN", "x > 9");
});

test("balanceClasses samples by its seed, and going up keeps every row", () => {
  const rows = rowsOf({ y: [..."aaaaaaaabbb"], id: [...Array(11).keys()] });
  const ids = (options) => columnOf(munge(rows, [balanceClasses(options)], { target: "y" }), "id");
  expect(ids({}).slice(3)).toEqual([8, 9, 10]);
  expect(ids({ seed: 2 })).toEqual(ids({ seed: 2 }));
  expect(ids({ seed: 2 })).not.toEqual(ids({}));
  expect([ids({ method: "up" }).length, new Set(ids({ method: "up" })).size]).toEqual([16, 11]);
});
