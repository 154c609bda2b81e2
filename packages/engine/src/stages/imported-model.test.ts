import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readTable, writeTable } from "@munge/adapters";
import { drift } from "@munge/evaluate";
import { loadModel } from "@munge/tundra/fs";
import { describe, expect, test } from "vitest";
import { folderWith } from "#testing";
import { BOOSTER_FIXTURES, boostersIn } from "../../../../tooling/testing/boosters.ts";
import { openProject } from "../index.ts";

const boosters = boostersIn(BOOSTER_FIXTURES);
/** Two of LightGBM's models of columns `a` and `b`, with its own predictions. */
const [forest, sqrt] = ["lightgbm-forest.txt", "lightgbm-sqrt.txt"].map((name) => {
  const { rows, predictions } = boosters.find(({ file }) => file === name);
  return { name, rows, scores: predictions.flat() };
});

/** Rows from which the step in `STEPS` makes, exactly, the table that the forest scored. */
const raw = forest.rows.map(({ a, b }, i) => ({
  id: `row ${i}`,
  twice: a === null ? null : 2 * a,
  b,
  y: i % 2,
}));
const STEPS = "data: { Halve: newVariable('a', 'twice / 2') }";
const ROLES = "target: 'y', idVar: 'id'";

async function projectWith(stages: string, files = {}) {
  const root = folderWith({
    "models/m.ts": `export default { ${stages} };`,
    "python/model.txt": readFileSync(join(BOOSTER_FIXTURES, forest.name), "utf8"),
    ...files,
  });
  await writeTable(join(root, "raw.parquet"), raw);
  const read: string[] = [];
  const memory = { raw, plain: forest.rows };
  const project = await openProject(root, { memory, onRead: (file) => read.push(file) });
  const run = (name = "m") => project.run(name, { onWarning() {} });
  return { root, project, read, run };
}

const scored = (rows, scores) => rows.map((row, i) => ({ ...row, prediction: scores[i] }));

test("a project exports the table that a booster reads, and then a model of raw rows", async () => {
  const { root, run } = await projectWith(
    `extends: "prepare", model: ["python/model.txt", { ${ROLES}, check: "scored.csv" }], export: "out/m.json"`,
    {
      "models/prepare.ts": `export default { import: "raw.parquet", ${STEPS}, export: "prepared.parquet" };`,
    },
  );
  await run("prepare");
  const prepared = await readTable(join(root, "prepared.parquet"));
  for (const name of ["a", "b"]) {
    expect([...prepared.array(name)]).toBeNear(forest.rows.map((row) => row[name] ?? Number.NaN));
  }
  await writeTable(join(root, "scored.csv"), scored(prepared.objects(), forest.scores));

  expect((await run()).model.output.checkedRows).toBe(raw.length);
  const model = await loadModel(join(root, "out/m.json"));
  expect(model.pipeline.roles).toMatchObject({ target: "y", idVar: "id" });
  expect(raw.map(({ twice, b }) => model.predictRow({ twice, b }))).toBeNear(forest.scores, 1e-9);
  const moved = raw.map((row) => ({ ...row, twice: 1e6 }));
  expect(drift(model, moved).features.filter(({ drifted }) => drifted)).toMatchObject([
    { column: "twice" },
  ]);
});

test.each([
  ["no data", 'model: "python/model.txt"'],
  ["no data, and roles", `model: ["python/model.txt", { ${ROLES} }]`],
  ["no steps", 'import: { memory: "plain" }, model: "python/model.txt"'],
  ["an empty list of steps", 'import: { memory: "plain" }, data: [], model: "python/model.txt"'],
])("a file is imported with %s", async (_, stages) => {
  const { root, run } = await projectWith(`${stages}, export: "out/m.json"`);
  await run();
  const model = await loadModel(join(root, "out/m.json"));
  expect([...model.predict(forest.rows)]).toBeNear(forest.scores, 1e-9);
});

test("the roles and the options reach a model with no steps", async () => {
  const { run } = await projectWith(
    `import: { memory: "raw" },
    model: ["python/model.txt", { ${ROLES}, features: ["twice", "b"], labels: ["no", "yes"], absent: "missing" }]`,
  );
  const { model } = await run();
  expect(model.pipeline.roles).toMatchObject({ target: "y", idVar: "id" });
  const rows = forest.rows.map(({ a, b }) => ({ twice: a, b }));
  const classes = forest.scores.map((score) => (score > 0.5 ? "yes" : "no"));
  expect([...model.predict(rows, { type: "class" })]).toEqual(classes);
  expect(model.predict([{ b: 1 }])).toEqual(model.predict([{ twice: null, b: 1 }]));
});

test("a changed file gives a new model, and is among the files to watch", async () => {
  const { root, read, run } = await projectWith(
    `import: { memory: "raw" }, ${STEPS}, model: ["python/model.txt", { ${ROLES} }]`,
  );
  await run();
  const file = join(root, "python/model.txt");
  expect(read).toContain(file);
  copyFileSync(join(BOOSTER_FIXTURES, sqrt.name), file);
  const rows = sqrt.rows.map(({ a, b }) => ({ twice: a === null ? null : 2 * a, b }));
  expect([...(await run()).model.predict(rows)]).toBeNear(sqrt.scores, 1e-9);
});

test.each([
  ["with steps", `${STEPS},`, raw],
  ["with none", "", forest.rows.map((row, i) => ({ ...row, id: `row ${i}`, y: 0 }))],
])("on an engine, %s, scores are written there", async (_, steps, rows) => {
  const { root, run } = await projectWith(
    `import: { duckdb: { table: "rows.parquet", stay: true } }, ${steps}
    model: ["python/model.txt", { ${ROLES} }], export: { scores: "scores.parquet" }`,
  );
  await writeTable(join(root, "rows.parquet"), rows);
  await run();
  const expected = raw.map(({ id }, i) => ({ id, prediction: forest.scores[i] }));
  expect((await readTable(join(root, "scores.parquet"))).objects()).toBeNear(expected, 1e-9);
});

test("a path may be outside the project, and need not have an extension", async () => {
  const outside = join(folderWith(), "booster");
  copyFileSync(join(BOOSTER_FIXTURES, forest.name), outside);
  const { run } = await projectWith(`model: ${JSON.stringify(outside)}`);
  expect([...(await run()).model.predict(forest.rows)]).toBeNear(forest.scores, 1e-9);
});

test.each(["mine/mean", "mean.v2"])("%s is still the name of a classifier", async (name) => {
  const { run } = await projectWith(
    `import: { memory: "raw" }, model: ["${name}", { target: "y" }]`,
    {
      [`lib/classifiers/${name}.ts`]: "export const train = () => 7, predict = () => [7];",
    },
  );
  expect((await run()).model.output).toBe(7);
});

describe("a run refuses", () => {
  test.each([
    ["evaluate", '"python/model.txt", evaluate: true', "BAD_PROJECT", /evaluate.*model\.txt/],
    ["a misspelt option", '["python/model.txt", { targt: "y" }]', "BAD_ARGUMENT", '"target"'],
    ["options that are no object", '["python/model.txt", "y"]', "BAD_PROJECT", "its options"],
  ])("%s, before any stage runs", async (_, model, code, message) => {
    const { root, run } = await projectWith(
      `import: { memory: "plain" }, export: "early.csv", model: ${model}`,
    );
    await expect(run()).toFailWith(code, message);
    expect(existsSync(join(root, "early.csv"))).toBe(false);
  });

  test("a file that is not there, and watches for it", async () => {
    const { root, read, run } = await projectWith('model: "python/later.ubj"');
    await expect(run()).rejects.toThrow("later.ubj");
    expect(read).toContain(join(root, "python/later.ubj"));
  });

  test("steps that do not give what Python was given", async () => {
    const { root, run } = await projectWith(
      `import: { memory: "raw" }, data: [newVariable('a', 'twice / 3')],
      model: ["python/model.txt", { ${ROLES}, check: "scored.csv" }]`,
    );
    await writeTable(join(root, "scored.csv"), scored(raw, forest.scores));
    await expect(run()).rejects.toThrow("Python");
  });
});
