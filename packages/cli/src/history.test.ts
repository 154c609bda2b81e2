import { readFileSync } from "node:fs";
import { join } from "node:path";
import { connect } from "@munge/sql/duckdb";
import { expect, test } from "vitest";
import { command, folderWith, startCommand, writeFiles } from "#testing";
import { expectServedFromTable } from "../../../tooling/testing/served-history.ts";

const MODEL = `import { dropMissingRows, lag, selectRows, selectVariables } from "@munge/mungebits-stdlib";
export default {
  import: "past.csv",
  data: {
    Open: selectRows("day != 3"),
    Lag: lag("sales", { by: "store", time: "day" }),
    Known: dropMissingRows("sales_lag1"),
    Keep: selectVariables("sales_lag1"),
  },
  model: ["lm", { target: "sales" }],
  evaluate: { time: "day", folds: 2, report: "m.html" },
  export: "m.json",
};`;
// Sales double each day, and "007" is not the store "7".
const PAST = `store,day,sales\n${["007", "7"]
  .flatMap((store, k) =>
    [1, 2, 3, 4, 5, 6, 7, 8, 9].map((day) => `${store},${day},${(k + 1) * 2 ** day}\n`),
  )
  .join("")}`;

function project() {
  const root = folderWith({
    "models/m.ts": MODEL,
    "past.csv": PAST,
    "new.csv": "store,day\n007,10\n7,10\n7,4\n",
  });
  const { status, stderr } = command(root, "run m");
  expect(status, stderr).toBe(0);
  return root;
}

const numbersIn = (csv) => csv.trim().split("\n").slice(1).map(Number);

test("predict, export, inspect and audit know of history", async () => {
  const root = project();
  expect(numbersIn(command(root, "predict m.json new.csv --history past.csv").stdout)).toBeNear([
    1024, 2048, 32,
  ]);
  for (const line of [
    "predict m.json new.csv",
    "export m.json --to duckdb",
    "serve m.json --port 0",
  ]) {
    expect(command(root, line)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Pass --history.*"sales"/),
    });
  }
  expect(command(root, "predict m.json new.csv --history new.csv").stderr).toMatch(
    /in the history: .*"sales"/,
  );
  expect(command(root, "predict m.json new.csv --history past.csv -o past.csv").status).toBe(1);
  expect(command(root, "inspect m.json").stdout).toMatch(/given --history\n {2}sales +number/);
  expect(command(root, "audit m.json new.csv --history past.csv").stdout).toContain(
    "the same on 3 rows",
  );
  expect(command(root, "audit m.json past.csv").stdout).toContain("the same on 18 rows");
  expect(command(root, "audit m.json new.csv").stderr).toMatch(/in the history: .*"sales"/);

  const [from, history] = ["new.csv", "past.csv"].map((file) => join(root, file));
  const engine = await connect();
  const found = await engine.query(
    command(root, `export m.json --to duckdb --from ${from} --history ${history}`).stdout,
  );
  await engine.close();
  expect([...found.array("prediction")].sort((a, b) => a - b)).toBeNear([32, 1024, 2048]);
});

test("the cache trains a step again when only a row that was dropped before it has changed", () => {
  const root = project();
  const saved = () => readFileSync(join(root, "m.json"), "utf8");
  const before = saved();
  expect(command(root, "run m").stderr).toMatch(/Lag.*cached/);
  writeFiles(root, { "past.csv": PAST.replace("007,3,8", "007,3,100") });
  expect(command(root, "run m").stderr).not.toMatch(/Lag.*cached/);
  const after = saved();
  command(root, "run m --fresh");
  expect([after === before, after === saved()]).toEqual([false, true]);
});

test("a server reads its file of history again when that changes", async () => {
  const root = project();
  const server = startCommand(root, "serve m.json --port 0 --history past.csv");
  const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(await server.said("Serving"));
  const score = async () =>
    (await fetch(`${url}/predict`, { method: "POST", body: '{"store":"7","day":11}' })).json();
  expect(await score()).toBeNear({ prediction: 2048 });
  writeFiles(root, { "past.csv": `${PAST}7,10,5\n` });
  await server.said("Switched");
  await expect.poll(score).toBeNear({ prediction: 10 });
});

test("servers query a DuckDB table by entity", () => {
  const file = join(folderWith(), "past.duckdb");
  return expectServedFromTable(file, () => connect(file));
});
