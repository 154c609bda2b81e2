import { compileRow, munge } from "@munge/munge";
import { deserialize, serialize } from "@munge/tundra";
import { from, table as toTable } from "arquero";
import { expect, test, vi } from "vitest";
import { columnOf, rowsOf } from "#testing";
import { joiner, valueReplacer } from "../index.ts";

const PRICES = rowsOf({
  shop: [1, 1, 2, null],
  item: ["tea", "1:a", "tea", "tea"],
  price: [3, 4, 5, 6],
});

test("it joins by several keys, and a missing key matches nothing", () => {
  const rows = rowsOf({ shop: [2, 1, 2, null], item: ["tea", "1:a", "1:a", "tea"] });
  for (const table of [PRICES, from(PRICES)]) {
    expect(columnOf(munge(rows, [joiner(table, { on: ["shop", "item"] })]), "price")).toEqual([
      5,
      4,
      NaN,
      NaN,
    ]);
  }
});

test("keys may have other names, and are read as the type of the data's", () => {
  const towns = rowsOf({ code: [701, 702], town: ["Ayr", "Ely"], people: [46, 20] });
  const munged = munge([{ zip: "702" }], [joiner(towns, { on: { zip: "code" }, columns: "town" })]);
  expect(munged.objects()).toEqual([{ zip: "702", town: "Ely" }]);
});

test("a key matches in either of Unicode's spellings", () => {
  const munged = munge(
    [{ town: "Zu\u0308rich" }],
    [joiner([{ town: "Zürich", lake: true }], { on: "town" })],
  );
  expect(columnOf(munged, "lake")).toEqual([true]);
});

test("a table of 100,000 rows is saved in the model, and later changes to it have no effect", () => {
  const table = Array.from({ length: 100_000 }, (_, id) => ({ id, half: id / 2, name: `n${id}` }));
  const munged = munge([{ id: 3 }], [joiner(table, { on: "id" })]);
  table[99_999].half = 0;
  const loaded = deserialize(serialize(munged));
  expect(compileRow(loaded)({ id: 99_999 })).toEqual({
    id: 99_999,
    half: 49_999.5,
    name: "n99999",
  });
});

test("a join that matches nothing is warned of", () => {
  const onWarning = vi.fn();
  munge([{ item: "TEA" }], [joiner([{ item: "tea", price: 1 }], { on: "item" })], { onWarning });
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining("no row gets a value")]]);
});

test.each([
  [
    PRICES,
    { on: "shop", columns: "price" },
    "BAD_VALUE",
    'rows 1 and 2 of the table to join have the same key: "shop" is 1',
  ],
  [
    PRICES,
    { on: ["shop", "item"], columns: "cost" },
    "UNKNOWN_COLUMN",
    'in the table to join: no column "cost"',
  ],
  [PRICES, { on: "store" }, "UNKNOWN_COLUMN", '"store"'],
  [PRICES, {}, "BAD_ARGUMENT", '"on"'],
  [[{ shop: "one", size: 1 }], { on: "shop" }, "BAD_VALUE", '"one" is not a number'],
  [[{ shop: 1, item: "x" }], { on: "shop" }, "NAME_COLLISION", '"item"'],
  [[], { on: "shop" }, "BAD_ARGUMENT", "no rows"],
  [
    toTable({ shop: new Float64Array(1_000_001) }),
    { on: "shop" },
    "LIMIT_EXCEEDED",
    "1,000,000 rows",
  ],
])("what cannot be joined is refused (%#)", (table, options, code, words) => {
  expect(() => munge([{ shop: 1, item: "tea" }], [joiner(table, options)])).toFailWith(code, words);
});

test("valueReplacer gives its other value to what is not listed", () => {
  const rows = rowsOf({ size: ["s", "xl", null] });
  const replaced = (pairs, other) =>
    columnOf(munge(rows, [valueReplacer("size", pairs, { other })]), "size");
  expect(replaced({ s: "small" }, "other")).toEqual(["small", "other", null]);
  expect(replaced({ s: 1 }, null)).toEqual([1, NaN, NaN]);
  expect(
    replaced(
      [
        ["s", 1],
        [null, -1],
      ],
      0,
    ),
  ).toEqual([1, 0, -1]);
});

test("keys of another type get a warning where some rows find no match", () => {
  const warningsOf = (table, zips) => {
    const onWarning = vi.fn();
    munge(rowsOf({ zip: zips }), [joiner(table, { on: { zip: "k" } })], { onWarning });
    return onWarning.mock.calls.flat().join();
  };
  const numbered = rowsOf({ k: [501, 10001, 7], v: [1, 2, null] });
  for (const table of [numbered, from(numbered)]) {
    expect(warningsOf(table, ["00501", "10001", null])).toMatch(/no match for 1 row,.*"k".*"zip"/);
    expect(warningsOf(table, ["7", "10001", null])).toBe("");
    expect(warningsOf(table, [502, 10001])).toBe("");
  }
  expect(warningsOf(rowsOf({ k: ["1", "2"], v: [1, 2] }), [1, 3])).toContain("another type");
});
