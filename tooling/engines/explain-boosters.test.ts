// Explanations of imported boosters, held to those of XGBoost and LightGBM themselves.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { importModel } from "@munge/importers";
import { deserialize, serialize } from "@munge/tundra";
import { afterAll, expect, test } from "vitest";
import { modelTools } from "./model-tools.mjs";

const folder = mkdtempSync(join(tmpdir(), "munge-explanations-"));
afterAll(() => rmSync(folder, { recursive: true }));

const { rows, cases } = JSON.parse(
  modelTools()(
    `
import json, lightgbm, numpy as np, pandas as pd, xgboost
rng = np.random.default_rng(1)
X = pd.DataFrame(rng.normal(size=(3000, 8)), columns=list("abcdefgh"))
codes = rng.integers(12, size=len(X))
signal = X.a + X.b * X.c + np.sin(3 * X.d) + codes % 3 + rng.normal(size=len(X))
X = X.mask(rng.random(X.shape) < 0.1).assign(town=pd.Categorical([f"town {code}" for code in codes]))
targets = {"value": signal, "count": np.round(np.exp(signal / 3)), "two": signal > 2, "many": np.digitize(signal, [0, 2])}
weights = rng.integers(1, 5, len(X))
new = X[:40]
cases = []

def keep(file, found):
    cases.append({"file": file, "byClass": np.reshape(found, (len(new), -1, X.shape[1] + 1)).tolist()})

for name, target, params in [
    ("deep", "value", {"max_depth": 12}),
    ("poisson", "count", {"objective": "count:poisson"}),
    ("binary", "two", {"objective": "binary:logistic", "subsample": 0.7}),
    ("softprob", "many", {"objective": "multi:softprob", "num_class": 3}),
    ("dart", "value", {"booster": "dart", "rate_drop": 0.3}),
]:
    model = xgboost.train(params, xgboost.DMatrix(X, targets[target], weight=weights, enable_categorical=True), 20)
    model.save_model(f"xgboost-{name}.ubj")
    keep(f"xgboost-{name}.ubj", model.predict(xgboost.DMatrix(new, enable_categorical=True), pred_contribs=True))

for name, target, params in [
    ("deep", "value", {"num_leaves": 200, "min_data_in_leaf": 3}),
    ("tweedie", "count", {"objective": "tweedie"}),
    ("binary", "two", {"objective": "binary", "sigmoid": 0.5}),
    ("multiclass", "many", {"objective": "multiclass", "num_class": 3}),
    ("zeros", "value", {"zero_as_missing": True}),
]:
    model = lightgbm.train({"verbose": -1, **params}, lightgbm.Dataset(X, targets[target], weight=weights), 20)
    model.save_model(f"lightgbm-{name}.txt")
    keep(f"lightgbm-{name}.txt", model.predict(new, pred_contrib=True))

print(json.dumps({"rows": new.astype(object).where(new.notna(), None).to_dict("records"), "cases": cases}))
`,
    folder,
  ),
);

test.each(cases)("$file has its library's contributions", ({ file, byClass }) => {
  const model = deserialize(serialize(importModel(readFileSync(join(folder, file)))));
  const classes = byClass[0].length;
  for (let k = 0; k < classes; k++) {
    const found = model
      .explain(rows, classes > 1 ? { class: k } : {})
      .map(({ base, contributions }) => [
        ...Object.keys(rows[0]).map((name) => contributions[name] ?? 0),
        base,
      ]);
    const expected = byClass.map((own) => own[k]);
    expect(found).toBeNear(expected, file.startsWith("xgboost") ? 1e-5 : 1e-9);
  }
});
