import { compileRow, munge } from "@munge/munge";
import { expect, test, vi } from "vitest";
import { rowsOf } from "#testing";
import { groupStatistic, pca, renamer } from "../index.ts";

test("renamer can swap two names", () => {
  expect(munge([{ a: 1, b: 2 }], [renamer({ a: "b", b: "a" })]).objects()).toEqual([
    { a: 2, b: 1 },
  ]);
});

test("groupStatistic is learned, and refuses the target", () => {
  const rows = rowsOf({ g: ["a", "a", "b"], x: [1, 3, 8] });
  const prepare = compileRow(munge(rows, [groupStatistic("x", { by: "g" })]));
  expect(["a", "z", null].map((g) => prepare({ g, x: 100 }).x_mean_by_g)).toEqual([2, 4, null]);
  expect(() => munge(rows, [groupStatistic("x", { by: "g" })], { target: "x" })).toFailWith(
    "TARGET_LEAK",
    "targetEncoder",
  );
});

test("pca warns of a component with no variance, and refuses a missing value", () => {
  const onWarning = vi.fn();
  const munged = munge(rowsOf({ a: [0, 3, 6], b: [0, -4, -8] }), [pca()], { onWarning });
  expect(compileRow(munged)({ a: 0, b: 0 })).toBeNear({ PC1: 5, PC2: 0 });
  expect(onWarning).toHaveBeenCalledWith(expect.stringContaining("never vary"));
  expect(() => munge(rowsOf({ a: [1, null] }), [pca()])).toFailWith(
    "MISSING_VALUE",
    '"a"',
    "imputer",
  );
});
