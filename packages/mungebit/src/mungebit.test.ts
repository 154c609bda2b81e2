import { describe, expect, test } from "vitest";
import { columnOf, iris, rowsOf } from "#testing";
import { columnTransformation, multiColumnTransformation, mungebit, mungepiece } from "./index.ts";

const scale = columnTransformation((column, { input, trained }, factor) => {
  if (!trained) input.factor = factor;
  return column.map((value) => value * input.factor);
});
const rows = rowsOf({ x: [1, 2], y: [10, 20] });

describe("a bit", () => {
  test("trains on its first run, and predicts from what it learned after that", () => {
    const bit = mungebit(scale);
    const again = bit.run(bit.run(iris, "Sepal.Length", 2), "Sepal.Length");
    expect(columnOf(again, "Sepal.Length").slice(0, 2)).toEqual([20.4, 19.6]);
    expect(iris.get("Sepal.Length", 0)).toBe(5.1);
    expect(bit.input).toEqual({ "Sepal.Length": { factor: 2 } });
  });

  test("has a function for each phase, and null has no effect", () => {
    const bit = mungebit((data) => data.filter((d) => d.x > 1), null);
    expect([bit.run(rows).numRows(), bit.run(rows).numRows()]).toEqual([1, 2]);
  });

  test("trains once, and not after predicting", () => {
    const bit = mungebit(scale);
    expect(() => bit.predict(rows)).toFailWith("NOT_TRAINED");
    bit.train(rows, "x", 2);
    expect(() => bit.train(rows, "x", 2)).toFailWith("ALREADY_TRAINED");
    expect(bit.duplicate().trained).toBe(false);
  });

  test("stays untrained, with nothing learned, if training throws", () => {
    const bit = mungebit((_, { input }) => {
      input.half = 1;
      throw new Error("no luck");
    });
    expect(() => bit.run(rows)).toFailWith("FUNCTION_FAILED", "no luck");
    expect([bit.trained, bit.input]).toEqual([false, {}]);
  });

  test.each([
    ["a property", (input) => input.count++],
    ["a list", (input) => input.list.push(1)],
    ["a map", (input) => input.map.set(1, 1)],
    ["a date", (input) => input.date.setTime(5)],
    ["a typed array", (input) => input.typed.fill(7)],
  ])("cannot change %s in its input once trained", (_, write) => {
    const state = () => ({
      count: 0,
      list: [],
      map: new Map(),
      date: new Date(0),
      typed: new Int8Array(1),
    });
    const bit = mungebit((data, { input, trained }) => {
      if (trained) write(input);
      else Object.assign(input, state());
      return data;
    });
    bit.train(rows);
    expect(() => bit.predict(rows)).toFailWith("READ_ONLY");
    expect(bit.input).toEqual(state());
  });

  test("replaces the data of a context, and returns the context", () => {
    const context = { data: rows, note: "kept" };
    expect(mungebit(scale).run(context, "x", 3)).toBe(context);
    expect(columnOf(context.data, "x")).toEqual([3, 6]);
  });

  test("must return data", () => {
    expect(() => mungebit(() => undefined).run(rows)).toFailWith(
      "BAD_RESULT",
      "must return a table",
    );
  });
});

describe("a transformation", () => {
  test("gets a plain array with NaN for a missing number, and its column's name", () => {
    const seen = [];
    const look = columnTransformation((column, { name }) => seen.push([name, column]) && column);
    mungebit(look).run(rowsOf({ x: [null, 1], t: ["a", ""] }), ["x", "t"]);
    expect(seen).toEqual([
      ["x", [Number.NaN, 1]],
      ["t", ["a", null]],
    ]);
  });

  test("drops a column by returning null", () => {
    const bit = mungebit(
      columnTransformation((column, { name }) => (name === "x" ? null : column)),
    );
    expect([bit.run(rows).columnNames(), bit.run(rows).columnNames()]).toEqual([["y"], ["y"]]);
  });

  test("cannot change its caller's data by writing to its column", () => {
    const bit = mungebit(columnTransformation((column) => column.fill(0)));
    bit.run(iris, 1);
    expect(iris.get("Sepal.Length", 0)).toBe(5.1);
  });

  test("must return a value for each row", () => {
    const bit = mungebit(columnTransformation((column) => column.slice(1)));
    expect(() => bit.run(rows, "x")).toFailWith("BAD_RESULT", '2 values for column "x"');
  });

  test("of several columns gives several", () => {
    const both = ([a, b]) => [a.map((v, i) => v + b[i]), a.map((v, i) => v * b[i])];
    const bit = mungebit(multiColumnTransformation(both));
    bit.run(rows, ["x", "y"], ["sum", "product"]);
    expect(bit.run([{ y: 5, x: 3 }]).objects()).toEqual([{ x: 3, y: 5, sum: 8, product: 15 }]);
  });

  test("can be called from a function of the whole table", () => {
    const bit = mungebit((data, context) => scale(data, context, /x/, 5));
    bit.run(rows);
    expect(bit.run([{ x: 2, y: 1, x2: 1 }]).objects()).toEqual([{ x: 10, y: 1, x2: 1 }]);
  });
});

describe("a piece", () => {
  const add = columnTransformation((column, _, { a, b }) => column.map((v) => v + a + b));

  test("has arguments for each phase", () => {
    const piece = mungepiece(mungebit(add), ["x", { a: 1, b: 0 }], ["x", { a: 5, b: 0 }]);
    expect([piece.run(rows).get("x", 0), piece.run(rows).get("x", 0)]).toEqual([2, 6]);
  });

  test("merges options given at the call over the stored ones", () => {
    const piece = mungepiece(mungebit(add), ["x", { a: 10, b: 100 }]);
    expect(piece.run(rows, "y", { b: 200 }).object(0)).toEqual({ x: 1, y: 220 });
  });
});
