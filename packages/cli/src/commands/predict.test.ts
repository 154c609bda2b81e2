import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { writeTable } from "@munge/adapters";
import { expect, test } from "vitest";
import { command, folderWith, writeFiles } from "#testing";

function trainedProject() {
  const root = folderWith({
    "d.csv":
      "id,x,zip,day,y\n1,1,007,23/04/2024,6\n2,2,7,06/05/2024,9\n3,4,7,01/01/2024,9\n4,3,007,01/06/2024,12\n5,0,7,01/02/2024,2\n",
    "models/m.ts": `export default { import: "d.csv", data: [dateParser("day"), dateFeatures("day", { features: ["month"] }), oneHotEncoder("zip", { unseen: "error" })],
      model: ["lm", { target: "y", idVar: "id" }], export: "m.json" };`,
  });
  command(root, "run m");
  return root;
}
const scores = (text) => JSON.parse(text).map(({ prediction }) => prediction);

test("scoring reads with the model's types and its order of day and month, from any format", async () => {
  const root = trainedProject();
  const row = { x: 5, zip: 7, day: "02/07/2024" };
  await writeTable(join(root, "n.parquet"), [row]);
  for (const [file, input] of [
    ["-", " X ;ZIP;day\n5,0;7;02/07/2024\n"],
    ["-", `${JSON.stringify(row)}\n`],
    ["n.parquet", ""],
  ]) {
    expect(scores(command(root, `predict m.json ${file} --json`, { input }).stdout)).toBeNear([17]);
  }
  expect(command(root, "predict m.json -", { input: "x,zip\n1,7\n" })).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining('"day"'),
  });
});

test("a bad row far into a file stops it with no output file, or goes to a file of its own", () => {
  const root = trainedProject();
  const good = "1,5,7,02/07/2024\n".repeat(100_000);
  writeFiles(root, { "n.csv": `id,x,zip,day\n${good}2,abc,7,\n3,1,999,\n4,1\n${good}` });
  const before = readdirSync(root);
  expect(command(root, "predict m.json n.csv -o s.csv")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('line 100002, column "x": "abc"'),
  });
  expect(readdirSync(root)).toEqual(before);
  expect(command(root, "predict m.json n.csv -o s.csv --bad-rows bad.jsonl").status).toBe(0);
  expect(readFileSync(join(root, "s.csv"), "utf8").split("\n")).toHaveLength(200_002);
  expect(
    readFileSync(join(root, "bad.jsonl"), "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { line: 100_002, column: "x", row: "2,abc,7," },
    { line: 100_003, column: "zip", problem: expect.stringContaining('"999"') },
    { line: 100_004, column: null },
  ]);
});

test("a row of JSON that lacks a key is an error, unless absent means missing", () => {
  const root = trainedProject();
  const input = '{"id":1,"x":1,"zip":"7","day":null}\n{"id":2,"zip":"7","day":null}\n';
  expect(command(root, "predict m.json -", { input }).stderr).toMatch(
    /line 2, column "x".*--absent missing/,
  );
  expect(
    JSON.parse(command(root, "predict m.json - --absent missing --json", { input }).stdout),
  ).toEqual([1, 2].map((id) => ({ id, prediction: null })));
});

test("an id that only late rows of JSON Lines have is kept", () => {
  const root = trainedProject();
  const row = '"x":5,"zip":"7","day":"02/07/2024"}\n';
  writeFiles(root, { "n.jsonl": `${`{${row}`.repeat(50_000)}{"id":9,${row}` });
  expect(command(root, "predict m.json n.jsonl -o s.csv").status).toBe(0);
  const lines = readFileSync(join(root, "s.csv"), "utf8").trim().split("\n");
  expect([0, 1, 50_001].map((i) => lines[i].split(",")[0])).toEqual(["id", "", "9"]);
});

function townsProject() {
  const root = folderWith({
    "d.csv": "town,y\nZ\u00fcrich,10.5\nO'Fallon,20.5\nOslo,60.5\n",
    "models/m.ts": `export default { import: "d.csv", model: ["lm", { target: "y" }], export: "m.json" };`,
  });
  command(root, "run m");
  return (input, flags = "") => command(root, `predict m.json - --json ${flags}`, { input });
}

test("a level in another form of Unicode matches, and one that only looks like it is warned of", () => {
  const { stdout, stderr } = townsProject()("town\nZu\u0308rich\nO’Fallon\nOSLO\n");
  // An unseen level gets the mean effect.
  expect(scores(stdout)).toBeNear([10.5, 30.5, 30.5]);
  expect(stderr).toMatch(/^warning: .*"O’Fallon", which is taken as an unseen .*"O'Fallon"\.\n$/);
});

test("what is likely not the data that was meant is scored with a warning", () => {
  const predict = townsProject();
  expect(predict("town,n\nOslo,1\nTotal,1\n").stderr).toMatch(/line 3: .* row of totals/);
  expect(predict("town,n\n,-\nOslo,1\n").stderr).toMatch(/line 2: .* row of units/);
  expect(predict("town,n\n")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching("no rows"),
  });
  expect(predict("a,b\n1,2\n", "--absent missing").stderr).toMatch(/none of the columns.*"a"/);
  expect(predict("town,n\nOslo,1\nBergen,2\n").stderr).toBe("");
});
