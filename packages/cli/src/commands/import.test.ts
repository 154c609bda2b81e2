import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize } from "@munge/tundra";
import { expect, test } from "vitest";
import { command, folderWith, ROOT } from "#testing";
import { BOOSTER_FIXTURES, boostersIn } from "../../../../tooling/testing/boosters.ts";
import { SAVED_PIPELINES } from "../../../../tooling/testing/pipelines.ts";

const { bytes, columns, rows, predictions } = boostersIn(BOOSTER_FIXTURES).find(
  ({ file }) => file === "xgboost-binary.ubj",
);

function folder(factor = 1) {
  const lines = rows.map((row, i) => [...Object.values(row), factor * predictions[i][0]].join());
  return folderWith({
    booster: bytes,
    "scored.csv": [[...columns, "prediction"].join(), ...lines].join("\n"),
    "pipeline.json": readFileSync(join(SAVED_PIPELINES, "logistic-two.json")),
  });
}

test("a pipeline is imported, proved and described", () => {
  const cwd = folder();
  expect(command(cwd, "import pipeline.json -o out/model.json").stdout).toMatch(
    /^It agrees with Python on \d+ rows. The largest difference is .*\nWrote out\/model.json.\n$/,
  );
  expect(command(cwd, "inspect out/model.json").stdout).toMatch(/StandardScaler\n +size: − /);
});

test("a booster takes its labels, and is checked on a file", () => {
  const cwd = folder();
  const line = "import booster -o model.json --labels good,bad --check scored.csv --json";
  expect(JSON.parse(command(cwd, line).stdout)).toMatchObject({
    kind: "xgboost",
    checkedRows: rows.length,
  });
  const model = deserialize(readFileSync(join(cwd, "model.json"), "utf8"));
  expect(model.predictRow(rows[0], { type: "probabilities" }).bad).toBeNear(
    predictions[0][0],
    1e-5,
  );
});

test("a booster that is not checked says so", () => {
  expect(command(folder(), "import booster -o model.json").stdout).toContain("Not checked");
});

test("a model that disagrees is not written, and the advice names flags", () => {
  const cwd = folder(0.9);
  const { status, stderr } = command(cwd, "import booster -o model.json --check scored.csv");
  expect([status, existsSync(join(cwd, "model.json"))]).toEqual([1, false]);
  expect(stderr).toMatch(/disagrees with Python.*--missing-value/);
});

test("--script prints the Python file", () => {
  const script = readFileSync(join(ROOT, "packages/cli/python/munge_export.py"), "utf8");
  expect(command(ROOT, "import --script").stdout).toBe(script);
});

test.each(["import", "import booster", "import booster -o booster", "import booster --script"])(
  "%s is wrong usage",
  (line) => {
    expect(command(folder(), line).status).toBe(2);
  },
);

test("a level that has padding in Python is found in a CSV file, whose reader drops that", () => {
  const padded = readFileSync(join(SAVED_PIPELINES, "logistic-two.json"), "utf8");
  const { rows, probabilities } = JSON.parse(
    readFileSync(join(SAVED_PIPELINES, "logistic-two.cases.json"), "utf8"),
  );
  const at = rows.findIndex(({ city }) => city === "Oslo");
  const row = { ...rows[at], city: "Oslo ", prediction: probabilities[at][1] };
  const cwd = folderWith({
    "pipeline.json": padded.replaceAll('"Oslo"', '"Oslo "'),
    "row.csv": `${Object.keys(row).join()}\n${Object.values(row).join()}\n`,
  });
  expect(command(cwd, "import pipeline.json -o model.json --check row.csv").stderr).toBe("");
  const [, score] = command(cwd, "predict model.json row.csv").stdout.split("\n");
  expect(Number(score)).toBeNear(row.prediction);
});

test("text that pandas would have read as missing gets a warning that names the flag", () => {
  const cwd = folderWith({
    "pipeline.json": readFileSync(join(SAVED_PIPELINES, "logistic-two.json")),
    "row.csv": "size,count,age,rate,city,grade,flag\n9,2,40,0,None,10,true\n",
  });
  command(cwd, "import pipeline.json -o model.json");
  expect(command(cwd, "predict model.json row.csv").stderr).toMatch(/"city" has "None".*--missing/);
  expect(command(cwd, "predict model.json row.csv --missing None").stderr).toBe("");
});
