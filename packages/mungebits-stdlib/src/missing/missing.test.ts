import { munge } from "@munge/munge";
import { expect, test } from "vitest";
import { replayed, rowsOf } from "#testing";
import { dropPercentMissing, imputer } from "../index.ts";

test("imputer fills every kind of missing value", () => {
  expect(
    replayed(imputer("x", { strategy: "mean" }), [2, 10], [null, Number.NaN, "", undefined]),
  ).toEqual([6, 6, 6, 6]);
});

test("imputer breaks a tie by code point, and takes a constant of the right type", () => {
  expect(replayed(imputer("x"), ["b", "a", "B"], [null])).toEqual(["B"]);
  expect(replayed(imputer("x", { strategy: "constant", value: "none" }), ["a"], [null])).toEqual([
    "none",
  ]);
  expect(() => replayed(imputer("x", { value: 0 }), ["a"], [])).toFailWith("WRONG_TYPE", '"x"');
});

test("imputer has nothing to learn from an empty column", () => {
  expect(() => replayed(imputer("x"), [null], [])).toFailWith(
    "NOTHING_TO_LEARN",
    '"x"',
    "dropPercentMissing",
  );
});

test("dropPercentMissing keeps a column that is just at the threshold", () => {
  const rows = rowsOf({ at: [1, null, null, null, null], over: Array(5).fill(null) });
  expect(munge(rows, [dropPercentMissing()]).columnNames()).toEqual(["at"]);
});
