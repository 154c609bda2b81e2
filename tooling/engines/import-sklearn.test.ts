// Pipelines that the real scikit-learn fits, through the script that users get.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { importModel } from "@munge/importers";
import { afterAll, expect, test } from "vitest";
import { folderWith, ROOT } from "#testing";
import { importedPipeline, pipelinesIn } from "../testing/pipelines.ts";
import { modelTools } from "./model-tools.mjs";
import { install, TABLE_TOOLS } from "./python.mjs";

const RANDOM_PIPELINES = 80;
const SCRIPT = join(ROOT, "packages/cli/python/munge_export.py");

const python = modelTools();
const folder = mkdtempSync(join(tmpdir(), "munge-pipelines-"));
afterAll(() => rmSync(folder, { recursive: true }));
python(
  `import runpy, sys
sys.argv = ["", ${JSON.stringify(folder)}, "${RANDOM_PIPELINES}"]
runpy.run_path(${JSON.stringify(join(ROOT, "tooling/peers/pipelines.py"))}, run_name="__main__")`,
  ROOT,
);

test.each(pipelinesIn(folder))("%s scores new rows as in Python", (name) => {
  const { model, rows, type, expectPython } = importedPipeline(name, folder);
  expectPython(model.predict(rows, { type }));
  expectPython(rows.map((row) => model.predictRow(row, { type })));
});

test.each([
  ["ruff", "check", "--no-cache"],
  ["ruff", "format", "--check", "--no-cache"],
  ["mypy", "--cache-dir=/dev/null"],
])("the script passes %s %s", (tool, ...args) => {
  const run = () =>
    execFileSync(join(ROOT, ".venv/bin", tool), [...args, SCRIPT], {
      cwd: join(ROOT, "tooling/python"),
      stdio: ["ignore", "inherit", "inherit"],
    });
  expect(run).not.toThrow();
});

const PRELUDE = `
import sys
sys.path.insert(0, ${JSON.stringify(join(SCRIPT, ".."))})
import munge_export, numpy as np, pandas as pd
from sklearn import compose, ensemble, impute, linear_model, neighbors, preprocessing
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.pipeline import Pipeline
X = pd.DataFrame({"a": [1.0, 2, 3, 4, 5, 6], "t": ["aa", "bb"] * 3})
y = [1.0, 2, 2, 5, 4, 7]
def within(step, columns=["a"], model=linear_model.Ridge()):
    return Pipeline([("prep", compose.ColumnTransformer([("num", step, columns)])), ("model", model)])
class StandardScaler(preprocessing.StandardScaler): pass
`;

test.each([
  [
    'within(Pipeline([("fill", impute.KNNImputer())])).fit(X, y)',
    'KNNImputer at "prep__num__fill"',
  ],
  [
    'within("passthrough", model=neighbors.KNeighborsRegressor()).fit(X, y)',
    'KNeighborsRegressor at "model"',
  ],
  [
    "within(preprocessing.FunctionTransformer(lambda x: x + 1)).fit(X, y)",
    'FunctionTransformer at "prep__num" cannot be exported: its function, <lambda>',
  ],
  ["within(StandardScaler()).fit(X, y)", 'StandardScaler at "prep__num"'],
  ['within(TfidfVectorizer(analyzer="char"), "t").fit(X, y)', "its analyzer must be 'word'"],
  ['within("passthrough").fit(X, np.c_[y, y])', "it predicts several targets"],
  ['within("passthrough")', "not fitted"],
  [
    "within(preprocessing.OneHotEncoder()).fit(X := X.assign(a=pd.cut(X.a, 2)), y)",
    "OneHotEncoder at \"prep__num\" cannot be exported: the categories of column 'a'",
  ],
  ["within(preprocessing.OneHotEncoder()).fit(X := X.assign(a=2**60 + X.index), y)", "astype(str)"],
  ['within("passthrough").fit(X.assign(b=0), y)', "fitted on: 'b'"],
])("%s is refused by name, and leaves no file", (pipeline, words) => {
  const cwd = folderWith();
  const script = `${PRELUDE}
try:
    munge_export.save(${pipeline}, X, "pipeline.json")
except ValueError as error:
    print(error)`;
  expect(python(script, cwd)).toContain(words);
  expect(readdirSync(cwd)).toEqual([]);
});

test.each([
  ["columns in another order", 'within(LOG).fit(X, y), X[["t", "a"]].assign(extra=1)'],
  ["small integers", 'within(LOG).fit(X := X.astype({"a": "int16"}), y), X'],
  ["a column of text that is all missing", 'within(FILL, ["t"]).fit(X, y), X.assign(t=X.t[:0])'],
  [
    "polars, whose missing text is None",
    'within(FILL, ["t"]).fit(X := polars.DataFrame(X.to_dict("list")), y), X',
  ],
])("X may have %s", (_, given) => {
  const cwd = folderWith();
  install(TABLE_TOOLS);
  const script = `${PRELUDE}
import json, polars
LOG = preprocessing.FunctionTransformer(np.log1p)
FILL = Pipeline([("fill", impute.SimpleImputer(strategy="most_frequent")), ("encode", preprocessing.OneHotEncoder(handle_unknown="ignore"))])
pipeline, X = ${given}
munge_export.save(pipeline, X, "pipeline.json")
new = {"a": [2.5, 7], "t": ["bb", None]}
print(json.dumps(pipeline.predict(type(X)(new)).tolist()))`;
  const expected = JSON.parse(python(script, cwd));
  const model = importModel(readFileSync(join(cwd, "pipeline.json")));
  const rows = [
    { a: 2.5, t: "bb" },
    { a: 7, t: null },
  ];
  expect([...model.predict(rows)]).toBeNear(expected);
});

test("the script needs neither pandas nor a booster", () => {
  const cwd = folderWith();
  python(
    `import sys
class Absent:
    def find_spec(self, name, *_):
        if name in ("pandas", "xgboost", "lightgbm"):
            raise ModuleNotFoundError(name)
sys.meta_path.insert(0, Absent())
sys.path.insert(0, ${JSON.stringify(join(SCRIPT, ".."))})
import munge_export
from sklearn.linear_model import Ridge
X = [[1, 5], [2, 3], [4, 4]]
munge_export.save(Ridge().fit(X, [1, 2, 3]), X, "pipeline.json")`,
    cwd,
  );
  expect(readdirSync(cwd)).toEqual(["pipeline.json"]);
});
