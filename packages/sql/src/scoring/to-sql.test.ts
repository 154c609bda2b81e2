import { lm, logistic } from "@munge/classifiers";
import { munge } from "@munge/munge";
import { columnTransformation } from "@munge/mungebit";
import {
  dropVariables,
  imputer,
  newVariable,
  oneHotEncoder,
  regexFactor,
  scaler,
  selectRows,
} from "@munge/mungebits-stdlib";
import { tundraContainer } from "@munge/tundra";
import { afterAll, expect, test } from "vitest";
import { folderWith, rowsOf } from "#testing";
import { connect } from "../duckdb.ts";
import { scoreOn, toSql } from "../index.ts";
import { saveTable } from "../tables/save-table.ts";

const engine = await connect();
afterAll(() => engine.close());

const ROWS = rowsOf({ x: [2, 4, 6], c: ["oak", "elm", "oak"], y: [4, 8, 12] });
const ON_DUCKDB = { dialect: "duckdb", from: "fresh" };

async function select(trained, rows, options = {}) {
  await saveTable(engine, "fresh", rows, "replace");
  return (await engine.query(toSql(trained, { ...ON_DUCKDB, ...options }))).objects();
}

test.each([
  ["Yes", "No"],
  ["1.50", "2.50"],
  ["01/02/2026", "03/02/2026"],
])("text such as %s stays text in a CSV file that DuckDB scores", async (high, low) => {
  const rows = rowsOf({ id: ["1.0", "2.0"], a: [high, low], y: [10.5, 0.5] });
  const model = await tundraContainer(lm).train(rows, { target: "y", idVar: "id" });
  const from = `${folderWith({ "new.csv": `id,a\n1.0,${high}\n2.0,${low}\n` })}/new.csv`;
  await scoreOn(engine, model, { from, into: "scored" });
  for (const sql of [toSql(model, { dialect: "duckdb", from }), "FROM scored"]) {
    const result = await engine.query(sql);
    expect([...result.array("id")]).toEqual(["1.0", "2.0"]);
    expect(result.array("prediction")).toBeNear([10.5, 0.5]);
  }
});

test("steps that do not depend on each other share a layer, which bears their names", () => {
  const steps = { Impute: imputer("x"), Scale: scaler("x"), Encode: oneHotEncoder("c") };
  const sql = toSql(munge(ROWS, steps, { target: "y" }), ON_DUCKDB);
  expect(sql.match(/\w+(?= AS \(\n)/g)).toEqual([
    "layer1_input",
    "layer2_impute_encode",
    "layer3_scale",
  ]);
});

test("the target is given only where the table is said to have it", async () => {
  const munged = munge(ROWS, [scaler("x"), dropVariables("c")], { target: "y" });
  expect(await select(munged, [{ x: 10 }])).toEqual([{ x: 3 }]);
  expect(await select(munged, [{ x: 10, y: 1 }], { columns: ["x", "y"] })).toEqual([
    { x: 3, y: 1 },
  ]);
});

test("a chain of steps that each read a column three times stays linear", async () => {
  const steps = Array.from({ length: 60 }, (_, i) =>
    newVariable(`v${i + 1}`, `v${i} + v${i} - v${i} + 1`),
  );
  const munged = munge([{ v0: 1 }], steps);
  expect(toSql(munged, ON_DUCKDB).length).toBeLessThan(40_000);
  expect((await select(munged, [{ v0: 5 }]))[0].v60).toBe(65);
});

test("NaN and empty text in the table are missing", async () => {
  const munged = munge(ROWS, [imputer(["x", "c"])], { target: "y" });
  await engine.query("CREATE OR REPLACE TABLE fresh AS SELECT 'NaN'::DOUBLE AS x, '' AS c");
  expect((await engine.query(toSql(munged, ON_DUCKDB))).objects()).toEqual([{ x: 4, c: "oak" }]);
});

test("probabilities get a column for each class", async () => {
  const rows = rowsOf({ x: [0, 0, 0, 0, 1, 1], y: ["a", "b", "b", "b", "a", "b"] });
  const model = await tundraContainer(logistic).train(rows, { target: "y" });
  expect(await select(model, [{ x: 0 }], { type: "probabilities" })).toBeNear([
    { probability_a: 0.25, probability_b: 0.75 },
  ]);
});

test("a model whose step would remove a row fails, naming the step", async () => {
  const mungeProcedure = {
    Positive: selectRows("x > 0", { atPredict: true }),
    Drop: dropVariables("c"),
  };
  const model = await tundraContainer({ ...lm, mungeProcedure }).train(ROWS, { target: "y" });
  expect(await select(model, [{ x: 7 }])).toBeNear([{ prediction: 14 }]);
  await saveTable(engine, "fresh", [{ x: 7 }, { x: -1 }], "replace");
  await expect(scoreOn(engine, model, { from: "fresh", into: "scores" })).toFailWith(
    "ROW_REMOVED",
    '"Positive"',
  );
});

test("scores may not replace the table that they are of", async () => {
  await expect(
    scoreOn(engine, munge(ROWS, [scaler("x")]), { from: "fresh", into: "Fresh" }),
  ).toFailWith("BAD_ARGUMENT", "into");
});

test.each([
  ["a function of the table", (data) => data],
  ["a function of a column", [columnTransformation((column) => column), "x"]],
  ["a function of a row", newVariable("v", (row) => row.x)],
  ["a lookahead", regexFactor("c", { cases: { oak: /o(?=a)/ } })],
  ["a word boundary", regexFactor("c", { cases: { oak: /\boak/ } })],
  ["a back reference", regexFactor("c", { cases: { oak: /(o)\1?/ } })],
])("%s is refused by the name of its step", (_, step) => {
  expect(() => toSql(munge(ROWS, { Mine: step }), ON_DUCKDB)).toFailWith(
    "NOT_TRANSLATABLE",
    '"Mine"',
  );
});

test("a predict hook is refused", async () => {
  const model = await tundraContainer(lm).train(ROWS, { target: "y" });
  model.addHook("predictPreMunge", () => {});
  expect(() => toSql(model, ON_DUCKDB)).toFailWith("NOT_TRANSLATABLE", "predictPreMunge");
});

test("a name that Postgres would cut is refused", () => {
  const munged = munge([{ c: "é".repeat(31) }], [oneHotEncoder("c")]);
  expect(() => toSql(munged, { dialect: "postgres", from: "t" })).toFailWith(
    "NOT_TRANSLATABLE",
    "63 bytes",
  );
});

test("names that differ only in case keep their own values, and are not stored together", async () => {
  const munged = munge(rowsOf({ c: ["Oak", "oak"] }), [oneHotEncoder("c")]);
  expect((await select(munged, [{ c: "oak" }])).map(Object.values)).toEqual([[0, 1]]);
  await expect(scoreOn(engine, munged, { from: "fresh", into: "scores" })).toFailWith(
    "NAME_COLLISION",
    "c_Oak",
  );
});

test("a check that fails in the engine gives its step as a field, whatever the step is called", async () => {
  const step = 'Keep "big": x';
  const mungeProcedure = { Fill: imputer("x"), [step]: selectRows("x > 1", { atPredict: true }) };
  const model = await tundraContainer({ ...lm, mungeProcedure }).train(
    rowsOf({ x: [2, 4, 6], y: [4, 8, 12] }),
    { target: "y" },
  );
  await saveTable(engine, "fresh", [{ x: 0 }], "replace");
  await expect(scoreOn(engine, model, { from: "fresh", into: "scores" })).rejects.toMatchObject({
    code: "ROW_REMOVED",
    step,
    problem: "it removes a row (its condition is false), but each row must get a result.",
  });
});

test("inputs that differ only in case are refused where the engine takes them for one", () => {
  const munged = munge([{ home: 1, Home: 2 }], [newVariable("sum", "home + Home")]);
  const sqlFor = (dialect) => () => toSql(munged, { dialect, from: "t" });
  expect(sqlFor("duckdb")).toFailWith("NAME_COLLISION", '"home" and "Home"');
  expect(sqlFor("postgres")()).toContain('"Home"');
});
