"""Trains scikit-learn pipelines, and saves each for Munge and as ONNX."""

import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
from serving import serve
from skl2onnx import to_onnx
from skl2onnx.common.data_types import FloatTensorType, StringTensorType
from sklearn.compose import ColumnTransformer
from sklearn.ensemble import GradientBoostingClassifier, RandomForestClassifier
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

sys.path.append(str(Path(__file__).parents[2] / "packages/cli/python"))
import munge_export  # noqa: E402

NUMBERS = [f"x{i}" for i in range(8)]
LEVELS = {"region": 4, "product": 8, "channel": 12}
TRAINING_ROWS = 5000
SCORED_ROWS = 2000

MODELS = {
    "logistic regression": lambda: LogisticRegression(),
    "forest of 100 trees, full depth": lambda: RandomForestClassifier(100, random_state=1),
    "forest of 100 trees, depth 8": lambda: RandomForestClassifier(100, max_depth=8, random_state=1),
    "booster of 100 trees": lambda: GradientBoostingClassifier(random_state=1),
}


def make_rows(count, seed):
    random = np.random.default_rng(seed)
    x = random.normal(size=(count, len(NUMBERS)))
    codes = {name: random.integers(levels, size=count) for name, levels in LEVELS.items()}
    signal = x[:, 0] + x[:, 1] * x[:, 2] - np.abs(x[:, 3]) + codes["product"] % 3 / 2
    y = (signal + random.normal(size=count) > 0).astype(int)
    x[random.random(x.shape) < 0.05] = np.nan
    texts = {name: [f"{name} {code}" for code in each] for name, each in codes.items()}
    return pd.DataFrame(x, columns=NUMBERS).assign(**texts), y


def train(name, stem):
    """Writes `stem`.json and `stem`.onnx. Gives new raw rows, and Python's scores of them."""
    x, y = make_rows(TRAINING_ROWS, 1)
    steps = ColumnTransformer(
        [
            ("numbers", make_pipeline(SimpleImputer(strategy="median"), StandardScaler()), NUMBERS),
            ("texts", OneHotEncoder(handle_unknown="ignore", sparse_output=False), list(LEVELS)),
        ]
    )
    pipeline = make_pipeline(steps, MODELS[name]()).fit(x, y)
    munge_export.save(pipeline, x, f"{stem}.json")

    # One input a column, as skl2onnx takes a data frame. ZipMap would only slow it down.
    inputs = [(column, FloatTensorType([None, 1])) for column in NUMBERS]
    inputs += [(column, StringTensorType([None, 1])) for column in LEVELS]
    converted = to_onnx(pipeline, initial_types=inputs, options={"zipmap": False})
    Path(f"{stem}.onnx").write_bytes(converted.SerializeToString())

    new, _ = make_rows(SCORED_ROWS, 2)
    rows = new.astype(object).where(new.notna(), None).to_dict("records")
    return {"rows": rows, "expected": pipeline.predict_proba(new)[:, 1].tolist()}


serve({"models": lambda: list(MODELS), "train": train, "converter": lambda: version("skl2onnx")})
