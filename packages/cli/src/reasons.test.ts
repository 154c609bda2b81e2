import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readTable } from "@munge/adapters";
import { lm, randomForest, svm } from "@munge/classifiers";
import { lag, selectVariables } from "@munge/mungebits-stdlib";
import { serialize, tundraContainer } from "@munge/tundra";
import { expect, test } from "vitest";
import { command, folderWith, ROOT, startCommand, writeFiles } from "#testing";

// The rent is 100 a room, and 300 more in "=Oslo". The means are 2 rooms and half in each town.
const FLATS = [1, 3].flatMap((rooms, i) => [
  { id: i, rooms, town: "Bergen", rent: 100 * rooms },
  { id: i + 2, rooms, town: "=Oslo", rent: 100 * rooms + 300 },
]);
const ROLES = { target: "rent", idVar: "id", task: "regression" };
const rents = serialize(await tundraContainer(lm).train(FLATS, ROLES));
const NEW = "id,rooms,town\n1,5,=Oslo\n2,1,Bergen\n3,,Bergen\n";
const reason = (column, value, contribution) => ({ column, value, contribution });
const RESULTS = [
  { id: 1, prediction: 800, reasons: [reason("rooms", 5, 300), reason("town", "=Oslo", 150)] },
  { id: 2, prediction: 100, reasons: [reason("town", "Bergen", -150), reason("rooms", 1, -100)] },
  { id: 3, prediction: null, reasons: null },
];

const FORMAT_1 = join(ROOT, "packages/tundra/src/file/fixtures/format-1");
const curved = serialize(await tundraContainer(svm).train(FLATS, { ...ROLES, kernel: "rbf" }));

async function serve(root, flags = "") {
  const { said } = startCommand(root, `serve m.json --port 0${flags}`);
  const [url] = /http:\S+/.exec(await said("Serving"));
  return {
    api: await (await fetch(`${url}/openapi.json`)).json(),
    async post(query, body) {
      const request = { method: "POST", body: JSON.stringify(body) };
      const response = await fetch(`${url}/predict?${query}`, request);
      return [response.status, await response.json()];
    },
  };
}

test("reasons are a list in JSON, and columns in other formats", async () => {
  const root = folderWith({ "m.json": rents, "n.csv": NEW });
  const predict = (flags) => command(root, `predict m.json n.csv ${flags}`).stdout;
  expect(JSON.parse(predict("--reasons 2 --json"))).toBeNear(RESULTS);
  predict("--reasons 2 -o s.jsonl");
  const lines = readFileSync(join(root, "s.jsonl"), "utf8").trim().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toBeNear(RESULTS);

  // The model has only two columns to give.
  const [head, first, , last] = predict("--reasons 9").split("\n");
  expect(head).toBe(
    "id,prediction,reason_1,reason_1_value,reason_1_contribution,reason_2,reason_2_value,reason_2_contribution",
  );
  expect([first.split(",")[6], last]).toEqual(["'=Oslo", "3,,,,,,,"]);

  predict("--reasons 1 -o s.parquet");
  const table = await readTable(join(root, "s.parquet"));
  expect([...table.array("reason_1_value")]).toEqual(["5", "Bergen", null]);
});

test("each row keeps its own reasons, past bad rows and over many batches", () => {
  const many = "2,1,Bergen\n".repeat(60_000);
  const root = folderWith({
    "m.json": rents,
    "n.csv": `id,rooms,town\n${many}9,few,Bergen\n1,5,=Oslo\n`,
  });
  command(root, "predict m.json n.csv --reasons 2 --bad-rows bad.csv -o s.json");
  const results = JSON.parse(readFileSync(join(root, "s.json"), "utf8"));
  expect([results.length, ...results.slice(-2)]).toBeNear([60_001, RESULTS[1], RESULTS[0]]);
});

test("a reason from history has the value that was found there", async () => {
  const days = [1, 2, 3, 4].map((day) => ({ day, sales: 2 ** day }));
  const mungeProcedure = [lag("sales", { time: "day" }), selectVariables("sales_lag1")];
  const model = await tundraContainer({ ...lm, mungeProcedure }).train(days.slice(1), {
    target: "sales",
    task: "regression",
    history: days,
  });
  const root = folderWith({
    "m.json": serialize(model),
    "n.csv": "day\n5\n",
    "past.json": JSON.stringify(days),
  });
  const wanted = { prediction: 32, reasons: [reason("sales_lag1", 16, 2 * (16 - 14 / 3))] };
  const { stdout } = command(root, "predict m.json n.csv --history past.json --reasons 1 --json");
  expect(JSON.parse(stdout)).toBeNear([wanted]);
  const { post } = await serve(root, " --history past.json");
  expect(await post("reasons=1", { day: 5 })).toBeNear([200, wanted]);
});

test("the server gives reasons for a row or a list, only when asked", async () => {
  const { post, api } = await serve(folderWith({ "m.json": rents }));
  const rows = [
    { id: 1, rooms: "5", town: "=Oslo" },
    { id: 2, rooms: 1, town: "Bergen", other: [] },
    { id: 3, rooms: "", town: "Bergen" },
  ];
  expect(await post("reasons=2", rows)).toBeNear([200, RESULTS]);
  expect(await post("reasons=2", rows[0])).toBeNear([200, RESULTS[0]]);
  expect(await post("reasons=2", [])).toEqual([200, []]);
  expect(Object.keys((await post("", rows[0]))[1])).toEqual(["id", "prediction"]);
  for (const count of ["", "0", "-1", "1.5", "all"]) {
    expect(await post(`reasons=${count}`, rows)).toMatchObject([
      400,
      { error: { code: "BAD_ARGUMENT" } },
    ]);
  }
  expect(await post("reasons=1", [rows[0], { rooms: "few", town: null }])).toMatchObject([
    400,
    { error: { field: "rooms", row: 2 } },
  ]);
  expect((await post("reasons=1", new Array(1001).fill(rows[0])))[0]).toBe(413);
  expect(api.paths["/predict"].post.parameters).toMatchObject([
    { name: "reasons", description: expect.stringContaining("1,000 rows") },
  ]);
});

test("a large forest is explained for fewer rows at once", async () => {
  const rows = Array.from({ length: 1000 }, (_, x) => ({ x, dep_var: Math.sin(x) }));
  const model = await tundraContainer(randomForest).train(rows, { trees: 200 });
  const { post } = await serve(folderWith({ "m.json": serialize(model) }));
  const [status, { error }] = await post("reasons=1", rows);
  expect([status, error.code]).toEqual([413, "LIMIT_EXCEEDED"]);
  const most = Number(/up to (\d+) rows/.exec(error.message)[1]);
  expect((await post("reasons=1", rows.slice(0, most)))[0]).toBe(200);
  expect((await post("", rows))[0]).toBe(200);
});

test("a model that cannot be explained is refused before anything is written, and still served", async () => {
  const root = folderWith({ "m.json": curved, "n.csv": NEW });
  for (const line of [
    "predict m.json n.csv --reasons 1 --bad-rows bad.csv",
    "export m.json --to js --explain",
    "serve m.json --port 0 --background n.csv",
  ]) {
    expect(command(root, line, { timeout: 30_000 })).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringContaining("cannot be explained"),
    });
  }
  expect(readdirSync(root).sort()).toEqual(["m.json", "n.csv"]);
  const { post, api } = await serve(root);
  expect((await post("", FLATS[0]))[0]).toBe(200);
  expect(await post("reasons=1", FLATS[0])).toMatchObject([
    400,
    { error: { code: "NOT_EXPLAINABLE" } },
  ]);
  expect(api.paths["/predict"].post.parameters).toEqual([]);
});

test("a model of format 1 asks for --background", async () => {
  const root = folderWith({
    "m.json": readFileSync(join(FORMAT_1, "gbm-regression.model.json"), "utf8"),
  });
  const { rows } = JSON.parse(readFileSync(join(FORMAT_1, "gbm-regression.cases.json"), "utf8"));
  writeFiles(root, { "n.json": JSON.stringify(rows) });
  for (const line of ["predict m.json n.json --reasons 1", "export m.json --to js --explain"]) {
    expect(command(root, line).stderr).toContain("with --background");
    expect(command(root, `${line} --background n.json`).status).toBe(0);
  }
  const [, { error }] = await (await serve(root)).post("reasons=1", rows[0]);
  expect(error.message).toContain("with --background");
});

test("contributions are measured from the background in a file, a server and a module", async () => {
  const root = folderWith({
    "m.json": rents,
    "n.csv": NEW,
    "b.csv": "rooms,town\n1,Bergen\n",
    "lacking.csv": "rooms\n1\n",
  });
  const row = { id: 1, rooms: 5, town: "=Oslo" };
  const reasons = [reason("rooms", 5, 400), reason("town", "=Oslo", 300)];
  const predict = (file) =>
    command(root, `predict m.json n.csv --json --reasons 2 --background ${file}`);
  expect(JSON.parse(predict("b.csv").stdout)[0].reasons).toBeNear(reasons);
  expect(predict("lacking.csv").stderr).toContain('"lacking.csv", has no column "town"');
  const { post } = await serve(root, " --background b.csv");
  expect((await post("reasons=2", row))[1].reasons).toBeNear(reasons);
  command(root, "export m.json --to js --explain --background b.csv");
  const { explain } = await import(join(root, "m.mjs"));
  expect(explain(row)).toBeNear({ base: 100, contributions: { rooms: 400, town: 300 } });
});

test.each([
  "predict m.json n.csv --reasons 0",
  "predict m.json n.csv --background b.csv",
  "export m.json --to duckdb --explain",
  "export m.json --to js --background b.csv",
])("%s is wrong usage", (line) => {
  expect(command(folderWith({}), line).status).toBe(2);
});
