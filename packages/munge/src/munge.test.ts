import { columnTransformation, isNumeric } from "@munge/mungebit";
import * as std from "@munge/mungebits-stdlib";
import { from } from "arquero";
import { describe, expect, test } from "vitest";
import { columnOf, inNewProcess, rowsOf } from "#testing";
import { compileRow, munge, mungepieces, predictOnly, trainOnly } from "./index.ts";

const { dropVariables, imputer, newVariable, oneHotEncoder, replaceVariable, scaler } = std;
const rows = rowsOf({ x: [2, 4, 6] });

describe("replay", () => {
  test("uses what training learned, whatever else is in the batch", () => {
    const munged = munge(rows, [scaler("x")]);
    expect(columnOf(munge([{ x: 10 }], munged), "x")).toEqual([3]);
    expect(columnOf(munge(rowsOf({ x: [10, 50] }), munged), "x")).toEqual([3, 23]);
  });

  test("of no rows gives the right columns", () => {
    const munged = munge(rowsOf({ c: ["oak", "elm", null, "oak"] }), [
      imputer("c"),
      oneHotEncoder("c"),
    ]);
    const replayed = munge([], munged);
    expect([replayed.numRows(), replayed.columnNames()]).toEqual([0, ["c_elm", "c_oak"]]);
  });

  test("converts to the trained type, and names a value that does not fit", () => {
    const munged = munge([{ zip: "700", x: 1 }], [oneHotEncoder("zip")]);
    expect(compileRow(munged)({ zip: 700, x: "2.5" })).toEqual({ x: 2.5, zip_700: 1 });
    const bad = [
      { zip: "1", x: 1 },
      { zip: "1", x: "abc" },
    ];
    expect(() => munge(bad, munged)).toFailWith("BAD_VALUE", 'column "x", row 2: "abc"');
  });

  test("refuses an absent column or key before any step runs, unless told otherwise", () => {
    let calls = 0;
    const counted = columnTransformation((column) => ++calls && column);
    const munged = munge([{ width: 1, tint: "red" }], [[counted, "width"], imputer("tint")]);
    expect(() => munge([{ width: 3 }], munged)).toFailWith("ABSENT_COLUMN", '"tint"');
    expect(() => compileRow(munged)({ width: 3 })).toFailWith("ABSENT_COLUMN", '"tint"');
    const gap = [{ width: 3, tint: "red" }, { width: 3 }];
    expect(() => munge(gap, munged)).toFailWith("ABSENT_COLUMN", 'row 2 has no key "tint"');
    expect(calls).toBe(1);
    expect(compileRow(munged, { absent: "missing" })({ width: 3 })).toEqual({
      width: 3,
      tint: "red",
    });
  });

  test("passes other columns through a table, but not through a compiled row", () => {
    const munged = munge(rows, [scaler("x")]);
    expect(munge([{ x: 4, note: "hi" }], munged).objects()).toEqual([{ x: 0, note: "hi" }]);
    expect(compileRow(munged)({ x: null, note: "hi" })).toEqual({ x: null });
  });

  test("does not need a column that is dropped", () => {
    const munged = munge([{ x: 1, junk: 2 }], [imputer(isNumeric), dropVariables("junk")]);
    expect(compileRow(munged)({ x: null })).toEqual({ x: 1 });
  });

  test("can drop the target, which training keeps", () => {
    const step = { train: [dropVariables, ["a"]], predict: [dropVariables, ["a", "dep_var"]] };
    const raw = [{ a: 1, b: 2, dep_var: 3 }];
    const munged = munge(raw, [step]);
    expect([munged.columnNames(), munge(raw, munged).columnNames()]).toEqual([
      ["b", "dep_var"],
      ["b"],
    ]);
  });

  test("can mend production data before it is checked", () => {
    const mend = (data) => data.objects().map(({ x }) => ({ x: x === "n/a" ? null : x }));
    const munged = munge(rows, [predictOnly(mend), imputer("x")]);
    expect(compileRow(munged)({ x: "n/a" })).toEqual({ x: 4 });
  });

  test("gives a plain function's error with its step's name", () => {
    const munged = munge([{ x: 1 }], { Derive: (data) => data.derive({ y: (d) => d.x }) });
    expect(() => munge([{ z: 1 }], munged)).toFailWith("FUNCTION_FAILED", 'Step "Derive"');
  });

  test("works where making code is forbidden", () => {
    const source = `import { compileRow, munge } from "@munge/munge";
      import { imputer, newVariable, scaler } from "@munge/mungebits-stdlib";
      const many = Array.from({ length: 6000 }, (_, i) => ({ x: 2 + (i % 3) * 2 }));
      const munged = munge(input, [imputer("x"), scaler("x"), newVariable("y", (row) => row.x + 1)]);
      reply([compileRow(munged)({ x: 10 }), munge(many, munged).get("y", 5999)]);`;
    const flags = ["--disallow-code-generation-from-strings"];
    expect(inNewProcess(source, rows, { flags })).toEqual([{ x: 3, y: 4 }, 2]);
  });
});

describe("data", () => {
  test("in a filtered and ordered table means what it shows", () => {
    const shown = from(rowsOf({ x: [6, 100, 2, 4] }))
      .filter((d) => d.x < 50)
      .orderby("x");
    expect(columnOf(munge(shown, [scaler("x")]), "x")).toEqual([-1, 0, 1]);
  });

  test("that no step touches is shared", () => {
    const first = munge([{ x: 1, y: 2 }], []);
    expect(munge(first, [scaler("x")]).column("y")).toBe(first.column("y"));
  });

  test("of a context is replaced", () => {
    const context = { data: rows };
    expect(munge(context, [scaler("x")])).toBe(context);
    expect(mungepieces(context.data).pieces).toHaveLength(1);
  });
});

describe("a pipeline", () => {
  const steps = { Scale: scaler("x") };

  test("is trained on copies, so the list can be used again", () => {
    munge(rows, steps);
    expect(columnOf(munge(rowsOf({ x: [0, 10, 20] }), steps), "x")).toEqual([-1, 0, 1]);
  });

  test("grows when a munged table is munged, and leaves the first as it was", () => {
    const first = munge(rows, steps);
    const second = munge(first, { Double: replaceVariable("x", "2 * x") });
    expect([first, second].map((munged) => compileRow(munged)({ x: 10 }).x)).toEqual([3, 6]);
    expect(mungepieces(second).schema).toEqual([{ name: "x", type: "number" }]);
  });

  test("does not travel through arquero's verbs", () => {
    expect(() => mungepieces(munge(rows, steps).select("x"))).toFailWith("NOT_TRAINED");
  });

  test("has pieces that are replayed or retrained only when told which", () => {
    const { pieces } = mungepieces(munge(rows, steps));
    const fresh = rowsOf({ x: [10, 20, 30] });
    expect(() => munge(fresh, pieces)).toFailWith("ALREADY_TRAINED", "parse: false");
    expect(columnOf(munge(fresh, pieces, { parse: false }), "x")).toEqual([3, 8, 13]);
    expect(columnOf(munge(fresh, pieces, { parse: true }), "x")).toEqual([-1, 0, 1]);
  });

  test("is not trained where only the list is asked for", () => {
    const [piece] = munge(rows, steps, { list: true });
    expect([piece.name, piece.trained]).toEqual(["Scale", false]);
  });
});

describe("as a runner", () => {
  test("a step that is run again trains afresh, from the data before it", async () => {
    let factor = 2;
    const times = columnTransformation((column, { input, trained }) => {
      if (!trained) input.factor = factor;
      return column.map((value) => value * input.factor);
    });
    const steps = { Scale: scaler("x"), Times: [times, "x"], Target: newVariable("y", "1") };
    const runner = munge(rows, steps, { target: "y", stagerunner: { remember: true } });
    await runner.run();
    factor = 5;
    await runner.run("Times", { to: "Target" });
    expect(compileRow(runner.context.data)({ x: 10 }).x).toBe(15);
  });

  test("a pipeline replays", async () => {
    const runner = munge([{ x: 10 }], munge(rows, [scaler("x"), scaler("x")]), {
      stagerunner: true,
    });
    await runner.run();
    expect(runner.context.data.objects()).toEqual([{ x: 3 }]);
  });
});

describe("roles", () => {
  const loans = rowsOf({ x: [2, 4, 6], paid: [0, 1, 1], id: [1, 2, 3] });
  const roles = { target: "paid", idVar: "id" };

  test("are not features, and may be absent at replay", () => {
    const munged = munge(loans, [scaler(isNumeric)], roles);
    expect(munged.object(0)).toEqual({ x: -1, paid: 0, id: 1 });
    expect(compileRow(munged)({ x: 6 })).toEqual({ x: 1 });
  });

  test("include a target that a step makes, whose source may then be absent", () => {
    const steps = [newVariable("late", "days > 30"), dropVariables("days")];
    const prepare = compileRow(munge([{ x: 1, days: 40 }], steps, { target: "late" }));
    expect([prepare({ x: 2 }), prepare({ x: 2, days: 3 })]).toEqual([
      { x: 2 },
      { x: 2, late: false },
    ]);
  });

  test.each([["x * paid"], [(row) => row.x * row.paid]])("refuse the feature %s", (formula) => {
    const leak = () => munge(loans, { Leak: newVariable("f", formula) }, roles);
    expect(leak).toFailWith("TARGET_LEAK", 'Step "Leak"', '"paid"');
  });

  test("warn of a step that transforms the target, but not of one that drops rows", () => {
    const warnings = [];
    const steps = { Drop: trainOnly((data) => data.slice(1)), Scale: scaler("paid") };
    munge(loans, steps, { ...roles, onWarning: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringMatching(/"Scale".*on that scale/)]);
  });

  test("must name columns", () => {
    expect(() => munge(loans, [], { target: "payd" })).toFailWith("UNKNOWN_COLUMN", '"paid"?');
  });
});
