import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { command, folderWith, ROOT, startCommand, writeFiles } from "#testing";

const modelWith = (steps) => `export default { import: "d.csv", data: ${steps},
  model: ["lm", { target: "y", idVar: "id" }], export: "out/m.json" };`;
const projectWith = (steps, files = {}) =>
  folderWith({
    "d.csv": "id,x,y\n007,1,2\n=a,2,4\nb,3,6\n",
    "models/line.ts": modelWith(steps),
    ...files,
  });

test("init makes a typed project that runs, scores and passes its tests", () => {
  const folder = folderWith();
  const zoo = join(folder, "zoo");
  expect(command(folder, "init zoo").status).toBe(0);
  expect(command(join(zoo, "lib"), "run peng")).toMatchObject({ status: 0, stdout: "" });
  expect(command(zoo, "predict out/penguins.json data/penguins.csv").stdout).toMatch(
    /^prediction\n(?:\d{4}\.\d+\n){344}$/,
  );
  expect(command(zoo, "test")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("1 passed"),
  });
  expect(command(zoo, "init")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Nothing was changed"),
  });

  writeFiles(zoo, {
    "models/wrong.ts":
      'import { defineModel } from "@munge/engine";\nexport default defineModel({ model: ["lm", { targt: "y" }] });',
  });
  const { stdout } = spawnSync(join(ROOT, "node_modules/.bin/tsc"), { cwd: zoo, encoding: "utf8" });
  expect(stdout.match(/^\S+\(/gm)).toEqual(["models/wrong.ts("]);
});

test("predict writes the id and the prediction, in each format", () => {
  const root = projectWith("{}", { "new.csv": "x,id\n5,007\n,=a\n" });
  command(root, "run line");
  const predict = (flags) => command(root, `predict out/m.json new.csv ${flags}`).stdout;
  expect(predict("")).toBe("id,prediction\n007,10\n'=a,\n");
  expect(JSON.parse(predict("--format json"))).toEqual([
    { id: "007", prediction: 10 },
    { id: "=a", prediction: null },
  ]);
  expect(predict("--output s.jsonl")).toBe("");
  expect(readFileSync(join(root, "s.jsonl"), "utf8")).toBe(
    '{"id":"007","prediction":10}\n{"id":"=a","prediction":null}\n',
  );
});

test("export writes one SELECT", () => {
  const root = projectWith('[scaler("x")]');
  command(root, "run line");
  expect(command(root, "export out/m.json --to postgres --from loans").stdout).toMatch(
    /SELECT.*"loans".*"prediction"/s,
  );
  expect(command(root, "export out/m.json --to js --type class")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--type is for SQL"),
  });
});

test("a model with source in it needs --trust-code, and inspect shows that source", () => {
  const root = projectWith('{ Fill: imputer("x"), Square: newVariable("z", (row) => row.x ** 2) }');
  command(root, "run line");
  expect(command(root, "predict out/m.json d.csv")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--trust-code"),
  });
  expect(command(root, "predict out/m.json d.csv --trust-code").status).toBe(0);
  expect(command(root, "inspect out/m.json").stdout).toMatch(
    /x +number.*missing becomes 2.*row\.x \*\* 2/s,
  );
  expect(JSON.parse(command(root, "inspect out/m.json --json").stdout).inputs).toEqual([
    { name: "x", type: "number" },
  ]);
});

test("functions that were saved by name are found in the project", () => {
  const root = projectWith('[newVariable("z", scaled)]', {
    "lib/mungebits/scaled.ts": "const k = [2]; export default (row) => row.x * k[0];",
  });
  command(root, "run line");
  const line = `predict ${root}/out/m.json ${root}/d.csv`;
  const elsewhere = folderWith({ "package.json": "{}" });
  expect(command(root, line).status).toBe(0);
  expect(command(elsewhere, line)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--project"),
  });
  expect(command(elsewhere, `${line} --project ${root}`).status).toBe(0);
});

test.each(["", "frobnicate", "run", "run line --frob", "predict a b --format xml"])(
  "munge %s is wrong usage",
  (line) => {
    expect(command(ROOT, line)).toMatchObject({ status: 2, stdout: "" });
  },
);

test("help shows examples", () => {
  expect(command(ROOT, "run --help")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("munge run credit --watch"),
  });
});

test("a failure has a stack trace only when asked", () => {
  const root = projectWith("{ Odd: (data) => data.nope() }", {
    "test/a.ts": "export default () => null.x;",
  });
  const { status, stderr } = command(root, "run line");
  expect([status, stderr.split("\n").at(-2)]).toEqual([
    1,
    'error: models/line.ts:1: Step "Odd": data.nope is not a function',
  ]);
  expect(command(root, "run line --stack").stderr).toMatch(/\n +at .*line\.ts:1:/);
  expect(command(root, "test")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("test/a.ts:1"),
  });
});

test("--watch runs again after an edit, a mistake and new data", async () => {
  const steps = (n) => `{ One: imputer("x"), Two: newVariable("z", "${n}") }`;
  const root = projectWith(steps(1));
  const { said } = startCommand(root, "run line --watch");
  const after = (files) => {
    writeFiles(root, files);
    return said("Watching");
  };
  await after({});
  expect(await after({ "models/line.ts": "export default {" })).toContain(
    "error: models/line.ts:1",
  );
  expect(await after({ "models/line.ts": modelWith(steps(2)) })).toMatch(
    /One \(\d+ ms, cached\).*Two \(\d+ ms\)/s,
  );
  expect(await after({ "d.csv": "id,x,y\na,1,1\n" })).toContain("1 row");
});

test("a killed run and two runs at once lose nothing", async () => {
  const hang = `trainOnly((data) => { console.error("waiting"); while (process.env.HANG); return data; })`;
  const root = projectWith(`{ One: scaler("x"), Two: ${hang} }`);
  const saved = () => readFileSync(join(root, "out/m.json"), "utf8");
  command(root, "run line --cache-size 0");
  const wanted = saved();
  const killed = startCommand(root, "run line", { HANG: "1" });
  await killed.said("waiting");
  killed.child.kill("SIGKILL");
  expect(saved()).toBe(wanted);
  expect(await Promise.all([1, 2].map(() => startCommand(root, "run line").exited))).toEqual([
    0, 0,
  ]);
  expect([saved(), readdirSync(join(root, "out"))]).toEqual([wanted, ["m.json"]]);
  expect(
    JSON.parse(command(root, "run line --json").stdout).stages.filter(({ cached }) => cached),
  ).toHaveLength(3);
});
