// Boosters that XGBoost and LightGBM train now, held to their own predictions.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { importModel } from "@munge/importers";
import { munge } from "@munge/munge";
import { connect } from "@munge/sql/duckdb";
import { afterAll, describe, expect, test } from "vitest";
import { ROOT } from "#testing";
import { readLightgbm } from "../../packages/importers/src/boosters/lightgbm.ts";
import { readXgboost } from "../../packages/importers/src/boosters/xgboost.ts";
import { parseJson } from "../../packages/importers/src/bytes/json.ts";
import { boostersIn, expectAgreement } from "../testing/boosters.ts";
import { byId, selected, setting, tableOf } from "./comparing.ts";
import { modelTools } from "./model-tools.mjs";

const SEED = 1;

const python = modelTools();
const folder = mkdtempSync(join(tmpdir(), "munge-boosters-"));
const engine = await connect();
afterAll(async () => {
  rmSync(folder, { recursive: true, force: true });
  await engine.close();
});

python(
  `
import runpy
runpy.run_path(${JSON.stringify(join(ROOT, "tooling/peers/boosters.py"))})["write_all"](".", ${SEED})
`,
  folder,
);
const boosters = boostersIn(folder);
const load = ({ bytes, options }) => importModel(bytes, { ...options, onWarning() {} });

test.each(boosters)("$file scores as its library does, every way", async (booster) => {
  await expectAgreement(load(booster), booster);
});

const asText = boosters.filter(({ file }) => !file.endsWith(".ubj"));

test.each(asText)("$file scores as its library does on DuckDB", async (booster) => {
  const { rows, predictions, tolerance } = booster;
  const table = await tableOf(
    engine,
    rows.map((row, id) => ({ id, ...row })),
  );
  const model = load({ ...booster, options: { ...booster.options, idVar: "id" } });
  const options = predictions[0].length > 1 ? { type: "probabilities" } : {};
  const found = byId(await selected(engine, model, table, options));
  expect(found.map(({ id: _, ...scores }) => Object.values(scores))).toBeNear(
    predictions,
    tolerance,
  );
});

test.each(asText.filter(({ columns }) => columns.length === 2))(
  "$file has its library's margins",
  ({ file, bytes, options, columns, rows, margins, tolerance }) => {
    const booster = file.endsWith(".txt")
      ? readLightgbm(String(bytes))
      : readXgboost(parseJson(String(bytes)), options.iterations);
    const step = setting((column) => {
      const estimate = booster.estimate(columns.map((name) => column(name)));
      return Object.fromEntries(estimate.margins.map((margin, k) => [`margin${k}`, margin]));
    });
    const found = munge(rows, [step]).objects();
    expect(found.map((row) => margins[0].map((_, k) => row[`margin${k}`]))).toBeNear(
      margins,
      tolerance,
    );
  },
);

describe("other models of the libraries", () => {
  const { rows, early } = JSON.parse(
    python(
      `
import json, lightgbm, numpy as np, pandas as pd, xgboost
rng = np.random.default_rng(${SEED})
X = pd.DataFrame({"a": rng.normal(size=90)})
y = np.digitize(X.a, [-0.5, 0.5])
few = {"n_estimators": 5}

early = xgboost.XGBRegressor(early_stopping_rounds=1, **few).fit(X, y, eval_set=[(X, -y)], verbose=False)
early.save_model("early.ubj")
xgboost.XGBClassifier(multi_strategy="multi_output_tree", **few).fit(X, y).save_model("vectors.ubj")
xgboost.XGBRegressor(**few).fit(X, np.c_[y, y]).save_model("targets.ubj")
xgboost.XGBClassifier(objective="binary:hinge", **few).fit(X, y > 0).save_model("hinge.ubj")
towns = pd.DataFrame({"town": pd.Categorical.from_codes(y, ["Ayr", "Málaga", "Ely"])})
xgboost.XGBRegressor(enable_categorical=True, **few).fit(towns, y).save_model("accents.ubj")
squared = lambda truth, score: (score - truth, np.ones(len(truth)))
lightgbm.LGBMRegressor(objective=squared, verbose=-1, **few).fit(X, y).booster_.save_model("custom.txt")
print(json.dumps({"rows": X.to_dict("records"), "early": early.predict(X).tolist()}))
`,
      folder,
    ),
  );
  const loadFile = (file) => importModel(readFileSync(join(folder, file)));

  test("XGBoost's wrapper that stopped early keeps only its best trees", () => {
    const model = loadFile("early.ubj");
    expect(model.output.trees).toBe(1);
    expect([...model.predict(rows)]).toBeNear(early, 1e-5);
  });

  test.each([
    ["vectors.ubj", "NOT_TRANSLATABLE", "vector leaves"],
    ["targets.ubj", "NOT_TRANSLATABLE", "2 targets"],
    ["hinge.ubj", "NOT_TRANSLATABLE", '"binary:hinge"'],
    ["custom.txt", "NOT_TRANSLATABLE", "custom objective"],
    ["accents.ubj", "BAD_ARGUMENT", '"town"'],
  ])("%s is refused by name", (file, code, words) => {
    expect(() => loadFile(file)).toFailWith(code, words);
  });
});
