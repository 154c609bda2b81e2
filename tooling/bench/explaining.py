"""Trains boosters, and times XGBoost's own explanations on one thread."""

import time

import numpy as np
import pandas as pd
import xgboost
from serving import serve

state = {}


def train(depth, rows, file):
    """Saves a booster of 100 trees. Gives rows to explain, and the contributions to the first."""
    random = np.random.default_rng(1)
    x = pd.DataFrame(random.normal(size=(50_000, 20))).add_prefix("x")
    signal = x.x0 + x.x1 * x.x2 - x.x3.abs() + np.sin(x.iloc[:, 4:].sum(axis=1))
    y = signal + random.normal(size=len(x)) > 0
    x = x.mask(random.random(x.shape) < 0.05)
    model = xgboost.train({"objective": "binary:logistic", "max_depth": depth, "eta": 0.1}, xgboost.DMatrix(x, y), 100)
    model.save_model(file)
    model.set_param("nthread", 1)
    new = x[:rows]
    state.update(model=model, matrix=xgboost.DMatrix(new))
    first = model.predict(xgboost.DMatrix(new[:1]), pred_contribs=True)[0]
    return {"rows": new.astype(object).where(new.notna(), None).to_dict("records"), "first": first.tolist()}


def explain():
    start = time.perf_counter()
    state["model"].predict(state["matrix"], pred_contribs=True)
    return 1000 * (time.perf_counter() - start)


serve({"train": train, "explain": explain})
