import { join } from "node:path";
import { expect, test } from "vitest";
import { columnOf, folderWith } from "#testing";
import { readTable } from "./index.ts";

const read = (content, options) =>
  readTable(join(folderWith({ "t.csv": content }), "t.csv"), options);

test("quoted cells hold commas, quotes and line ends", async () => {
  const table = await read('\uFEFFa,b\r\n"x, ""y""\nz",1\nw,2\n');
  expect(table.objects()).toEqual([
    { a: 'x, "y"\nz', b: 1 },
    { a: "w", b: 2 },
  ]);
});

test.each([
  [
    ["007", "070", "7"],
    ["007", "070", "7"],
  ],
  [
    ["9007199254740993", "1"],
    ["9007199254740993", "1"],
  ],
  [
    ["1.5", "NA", ""],
    [1.5, Number.NaN, Number.NaN],
  ],
  [
    ["NA", "FR", ""],
    ["NA", "FR", null],
  ],
  [
    ["1", "2", "late text"],
    ["1", "2", "late text"],
  ],
  [
    ["TRUE", "false", ""],
    [true, false, null],
  ],
  [["2025-03-03"], [new Date("2025-03-03T00:00Z")]],
])("the cells %j are typed as a whole column", async (cells, values) => {
  const table = await read(`c,d\n${cells.map((cell) => `${cell},1\n`).join("")}`);
  expect(columnOf(table, "c")).toEqual(values);
});

test("a type can be given", async () => {
  expect((await read("zip\n700\n", { types: { zip: "string" } })).get("zip")).toBe("700");
  await expect(read("x\n1\nabc\n", { types: { x: "number" } })).toFailWith("BAD_VALUE", "line 3");
});

test.each([
  ['a,b\n"x\ny",1\n2\n', "line 4: the row has 1 cell"],
  ['a,b\n1,"x\n', "line 2: a quote"],
  ["a,a\n1,2\n", '"a" twice'],
  ["", "empty"],
])("the file %j is refused", async (content, words) => {
  await expect(read(content)).toFailWith("BAD_FILE", words);
});
