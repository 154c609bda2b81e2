"""Trains boosters with XGBoost and LightGBM, and saves each with rows and the library's own predictions.

tooling/engines/import-boosters.test.ts calls `write_all`. Run from the repository's root, it writes the
small fixtures of @munge/importers instead: python tooling/peers/boosters.py
Run it with the versions in tooling/engines/model-tools.mjs, and again with XGBoost 1.7.6.
"""

import json
from pathlib import Path

import lightgbm
import numpy as np
import pandas as pd
import xgboost

IS_OLD_XGBOOST = xgboost.__version__.startswith("1.")
if IS_OLD_XGBOOST:
    np.NaN = np.nan  # It reads frames with a name that NumPy 2 dropped.

NEAR_ZERO = float(np.float32(1e-35))
ODD_CODES = [-1, -0.5, -1e-50, 0.5, 1.9999999999, 2.5, 3.999, 99, 2**24, 2**31, 2**32 + 1, 1e30]
THREE = {"num_class": 3}

# For each model: the kind of its features, the kind of its target, and its parameters.
XGBOOST = {
    "regression": ("numbers", "number", {}),
    "squared-log": ("numbers", "positive", {"objective": "reg:squaredlogerror"}),
    "huber": ("numbers", "number", {"objective": "reg:pseudohubererror"}),
    "absolute": ("numbers", "number", {"objective": "reg:absoluteerror"}),
    "quantile": ("numbers", "number", {"objective": "reg:quantileerror", "quantile_alpha": 0.8}),
    "share": ("numbers", "share", {"objective": "reg:logistic"}),
    "gamma": ("numbers", "positive", {"objective": "reg:gamma"}),
    "poisson": ("numbers", "count", {"objective": "count:poisson"}),
    "tweedie": ("names", "count", {"objective": "reg:tweedie"}),
    "binary": ("names", "two", {"objective": "binary:logistic"}),
    "lopsided": ("numbers", "two", {"objective": "binary:logistic", "base_score": 0.9999}),
    "log-odds": ("numbers", "two", {"objective": "binary:logitraw"}),
    "softprob": ("names", "three", {"objective": "multi:softprob", **THREE}),
    "softmax": ("numbers", "three", {"objective": "multi:softmax", **THREE}),
    "pairwise": ("numbers", "three", {"objective": "rank:pairwise"}),
    "ndcg": ("numbers", "three", {"objective": "rank:ndcg"}),
    "map": ("numbers", "two", {"objective": "rank:map"}),
    "codes": ("codes", "number", {"max_cat_to_onehot": 1}),
    "one-hot": ("codes", "number", {"max_cat_to_onehot": 99}),
    "many-levels": ("many", "number", {"max_cat_threshold": 3000, "max_depth": 2}),
    "dart": ("numbers", "number", {"booster": "dart", "rate_drop": 0.5, "one_drop": 1}),
    "forest": ("numbers", "three", {"objective": "multi:softprob", "num_parallel_tree": 2, "subsample": 0.6, **THREE}),
    "pruned": ("numbers", "number", {"tree_method": "exact", "gamma": 30, "max_depth": 3}),
    "one-leaf": ("numbers", "number", {"min_child_weight": 1e6}),
    "linear": ("numbers", "three", {"booster": "gblinear", "objective": "multi:softprob", **THREE}),
    "stopped": ("numbers", "three", {"objective": "multi:softprob", "num_parallel_tree": 2, **THREE}),
}
LIGHTGBM = {
    "regression": ("numbers", "number", {}),
    "sqrt": ("numbers", "number", {"reg_sqrt": True}),
    "l1": ("numbers", "number", {"objective": "l1", "reg_sqrt": True}),
    **{name: ("numbers", "number", {"objective": name}) for name in ["huber", "fair", "quantile", "mape"]},
    "gamma": ("numbers", "positive", {"objective": "gamma"}),
    "poisson": ("numbers", "count", {"objective": "poisson"}),
    "tweedie": ("names", "count", {"objective": "tweedie"}),
    "binary": ("names", "two", {"objective": "binary", "sigmoid": 0.7}),
    "cross-entropy": ("numbers", "share", {"objective": "cross_entropy"}),
    "softmax": ("names", "three", {"objective": "multiclass", **THREE}),
    "one-against-all": ("numbers", "three", {"objective": "multiclassova", "sigmoid": 1.5, **THREE}),
    "lambdarank": ("numbers", "three", {"objective": "lambdarank"}),
    "xendcg": ("numbers", "three", {"objective": "rank_xendcg"}),
    "codes": ("codes", "number", {}),
    "ordered": ("ordered", "number", {}),
    "many-levels": ("many", "number", {"max_cat_threshold": 3000, "num_leaves": 3, "min_data_in_bin": 1}),
    "zero-as-missing": ("numbers", "number", {"zero_as_missing": True}),
    "no-missing": ("numbers", "number", {"use_missing": False}),
    "dart": ("numbers", "number", {"boosting": "dart", "drop_rate": 0.5, "skip_drop": 0}),
    "forest": ("numbers", "two", {"objective": "binary", "boosting": "rf", "subsample": 0.6, "subsample_freq": 1}),
    "one-leaf": ("numbers", "number", {"min_data_in_leaf": 10**6}),
    "linear": ("names", "number", {"linear_tree": True}),
    "stopped": ("numbers", "three", {"objective": "multiclass", **THREE}),
}
TOLERANCE = {"xgboost": 1e-5, "lightgbm": 1e-9}


def data_of(rng, features, target, size):
    """A frame and a target. Column `b` has gaps and zeros, and `a` has neither."""
    size = 12_000 if features == "many" else size
    b = rng.normal(size=size) * (rng.random(size) > 0.25)
    b[rng.random(size) < 0.15] = np.nan
    frame = pd.DataFrame({"a": rng.normal(size=size) * 10 ** rng.uniform(-2, 4), "b": b})
    signal = frame.a / frame.a.std() + np.nan_to_num(b, nan=2) + 2 * (b == 0) + rng.normal(size=size) / 3
    if features != "numbers":
        count = 3000 if features == "many" else 6
        codes = np.where(rng.random(size) < 0.1, -1, rng.integers(count, size=size))
        signal += 2 * rng.choice([-1, 1], count + 1)[codes] if features == "many" else 3 * (codes % 2)
        names = [f"tree {i}" for i in rng.permutation(count)]
        named = pd.Categorical.from_codes(codes, names)
        frame["c"] = np.where(codes < 0, np.nan, codes) if features == "codes" else named
    if features in ("names", "ordered"):
        grades = rng.integers(3, size=size)
        frame["grade"] = pd.Categorical.from_codes(grades, [30, 10, 20], ordered=features == "ordered")
        signal += 2 * (grades == 1)
    if features == "names":
        frame["flag"] = rng.random(size) < 0.5
        signal += frame.flag
    z = ((signal - signal.mean()) / signal.std()).to_numpy()
    targets = {
        "number": 3 * z + 1,
        "positive": np.exp(z),
        "count": rng.poisson(np.exp(z)),
        "share": 1 / (1 + np.exp(-z)),
        "two": 1 * (z > 0.4),
        "three": np.digitize(z, [-0.6, 0.3]),
    }
    return frame, targets[target]


def neighbours(values, kind):
    values = np.array(values, kind)
    return [float(x) for x in [*np.nextafter(values, kind(-np.inf)), *values, *np.nextafter(values, kind(np.inf))]]


class Xgboost:
    def __init__(self, name, params, frame, y, has_codes, depth, rounds, seed):
        self.types = ["q", "q", "c"] if has_codes else None
        self.is_linear = params.get("booster") == "gblinear"
        shape = {} if self.is_linear else {"tree_method": "hist", "max_depth": depth}
        params = {"nthread": 1, "seed": seed, **shape, **params}
        data = self.matrix(frame, y)
        if params.get("objective", "").startswith("rank"):
            data.set_group([20] * (len(y) // 20))
        self.is_stopped = name == "stopped"
        # A target in reverse order has nothing to learn, so it stops soon.
        stopping = {"evals": [(self.matrix(frame, y[::-1]), "test")], "early_stopping_rounds": 1}
        self.model = xgboost.train(params, data, rounds, verbose_eval=False, **(stopping if self.is_stopped else {}))
        self.is_softmax = params.get("objective") == "multi:softmax"
        self.options = {"iterations": "best"} if self.is_stopped else {}

    def matrix(self, frame, y=None):
        if self.types:
            return xgboost.DMatrix(frame.to_numpy(), y, feature_types=self.types, enable_categorical=True)
        return xgboost.DMatrix(frame, y, enable_categorical=True)

    def predict(self, frame, raw=False):
        rounds = (0, self.model.best_iteration + 1 if self.is_stopped else 0)
        found = self.model.predict(self.matrix(frame), output_margin=raw or self.is_softmax, iteration_range=rounds)
        # This is what XGBClassifier.predict_proba does, since the booster gives only the class.
        return np.exp(found) / np.exp(found).sum(1, keepdims=True) if self.is_softmax and not raw else found

    def thresholds(self):
        booster = json.loads(self.model.save_raw("json"))["learner"]["gradient_booster"]
        for tree in booster.get("gbtree", booster)["model"].get("trees", []):
            for node, left in enumerate(tree["left_children"]):
                if left >= 0 and not tree["split_type"][node]:
                    yield tree["split_indices"][node], float(np.float32(tree["split_conditions"][node]))

    def around(self, threshold):
        """The float32 on each side, and the doubles around the point at which rounding turns."""
        below, _, above = neighbours([threshold], np.float32)
        return [below, *neighbours([(below + threshold) / 2, threshold], np.float64), above]

    def gains(self, columns):
        if self.is_linear:
            return {}
        model = self.model[: self.model.best_iteration + 1] if self.is_stopped else self.model
        found = model.get_score(importance_type="total_gain")
        return {column: found.get(f"f{i}" if self.types else column, 0) for i, column in enumerate(columns)}

    def save(self, stem, forms):
        for form in forms:
            self.model.save_model(f"{stem}.{form}")
        return [f"{stem.name}.{form}" for form in forms]


class Lightgbm:
    def __init__(self, name, params, frame, y, has_codes, depth, rounds, seed):
        self.is_array = has_codes
        loose = {"min_data_in_leaf": 3, "min_data_per_group": 1, "cat_smooth": 1, "learning_rate": 0.3}
        params = {"num_threads": 1, "verbose": -1, "seed": seed, "num_leaves": 2**depth, **loose, **params}
        group = [20] * (len(y) // 20) if "rank" in params.get("objective", "") else None
        data = lightgbm.Dataset(self.matrix(frame), y, group=group, categorical_feature=[2] if has_codes else "auto")
        stopping = {}
        if name == "stopped":
            stop = lightgbm.early_stopping(1, verbose=False)
            stopping = {"valid_sets": [data.create_valid(frame, y[::-1])], "callbacks": [stop]}
        self.model = lightgbm.train(params, data, rounds, **stopping)
        self.options = {}

    def matrix(self, frame):
        return frame.to_numpy() if self.is_array else frame

    def predict(self, frame, raw=False):
        return self.model.predict(self.matrix(frame), raw_score=raw, num_threads=1)

    def thresholds(self):
        pending = [tree["tree_structure"] for tree in self.model.dump_model()["tree_info"]]
        while pending:
            node = pending.pop()
            if "threshold" in node:
                pending += [node["left_child"], node["right_child"]]
                if node["decision_type"] == "<=":
                    yield node["split_feature"], float(node["threshold"])

    def around(self, threshold):
        return neighbours([threshold], np.float64)

    def gains(self, columns):
        return dict(zip(columns, self.model.feature_importance("gain")))

    def save(self, stem, _):
        self.model.save_model(f"{stem}.txt")
        return [f"{stem.name}.txt"]


def edge_rows(booster, frame):
    """Rows on each threshold and beside it. Each is made from the row to which that threshold matters most."""
    for index, threshold in sorted(set(booster.thresholds())):
        column = frame.columns[index]
        if frame[column].dtype == float:
            values = booster.around(threshold)
            sides = pd.concat([frame.assign(**{column: value}) for value in (values[0], values[-1])])
            low, high = booster.predict(sides, raw=True).reshape(2, len(frame), -1)
            row = np.abs(low - high).max(1).argmax()
            yield frame.iloc[[row] * len(values)].assign(**{column: values})


def odd_rows(frame, has_codes):
    near_zero = [0, np.nan, *neighbours([-NEAR_ZERO, NEAR_ZERO], np.float64)]
    for column, values in {"a": [0, np.nan], "b": near_zero, **({"c": ODD_CODES} if has_codes else {})}.items():
        yield frame.iloc[: len(values)].assign(**{column: np.array(values, float)})


def listed(values):
    """A float32 is written with the digits that it needs, and no more."""
    return [[float(str(x)) for x in row] for row in values.reshape(len(values), -1)]


def write(folder, library, name, seed, *, size, depth, rounds, rows, forms):
    features, target, params = {"xgboost": XGBOOST, "lightgbm": LIGHTGBM}[library][name]
    frame, y = data_of(np.random.default_rng([seed, *name.encode()]), features, target, size)
    has_codes = features == "codes"
    train = {"xgboost": Xgboost, "lightgbm": Lightgbm}[library]
    booster = train(name, params, frame, y, has_codes, depth, rounds, seed)
    tried = pd.concat([frame[:rows], *edge_rows(booster, frame[:100]), *odd_rows(frame, has_codes)])

    options = booster.options
    if has_codes:
        options["features"] = list(frame)
    if library == "lightgbm" and "flag" in frame:
        options["booleans"] = ["flag"]
    if IS_OLD_XGBOOST:
        named = frame.select_dtypes("category")
        options["categories"] = {column: named[column].cat.categories.tolist() for column in named}
    stem = Path(folder, f"{library}-1.7-{name}" if IS_OLD_XGBOOST else f"{library}-{name}")
    gains = booster.gains(frame.columns)
    cases = {
        "files": booster.save(stem, forms),
        "options": options,
        "tolerance": TOLERANCE[library],
        "columns": list(frame),
        "rows": tried.astype(object).where(tried.notna(), None).to_numpy().tolist(),
        "predictions": listed(booster.predict(tried)),
        "margins": listed(booster.predict(tried, raw=True)),
        "importances": {column: gain / sum(gains.values()) for column, gain in gains.items() if gain > 0},
    }
    Path(f"{stem}.cases.json").write_text(json.dumps(cases, separators=(",", ":"), allow_nan=False) + "\n")


def write_all(folder, seed):
    for library, names in [("xgboost", XGBOOST), ("lightgbm", LIGHTGBM)]:
        for name in names:
            write(folder, library, name, seed, size=400, depth=3, rounds=6, rows=200, forms=["json", "ubj"])


def write_fixtures(folder):
    small = {"size": 200, "depth": 2, "rounds": 2, "rows": 12}
    if IS_OLD_XGBOOST:
        for name, form in [("binary", "json"), ("dart", "ubj"), ("stopped", "json")]:
            write(folder, "xgboost", name, 1, forms=[form], **small | {"depth": 1 if name == "stopped" else 2})
        return
    for name in ["binary", "poisson", "codes", "dart", "pruned", "linear"]:
        write(folder, "xgboost", name, 1, forms=["json", "ubj"] if name == "binary" else ["json"], **small)
    write(folder, "xgboost", "softprob", 1, forms=["ubj"], **small | {"rounds": 1})
    for name in ["binary", "softmax", "sqrt", "codes", "ordered", "zero-as-missing", "forest", "linear", "one-leaf"]:
        write(folder, "lightgbm", name, 1, forms=[], **small | {"rounds": 1 if name == "softmax" else 2})


if __name__ == "__main__":
    write_fixtures("packages/importers/src/fixtures/boosters")
