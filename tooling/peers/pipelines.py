"""Fits scikit-learn pipelines on made-up tables, and saves each with its predictions for new rows.

Run from the repository's root, with scikit-learn, pandas, XGBoost and LightGBM installed:
    python tooling/peers/pipelines.py <folder> [how many random pipelines]
With no folder it writes the small fixtures of @munge/importers that are not there yet.
"""

import json
import pathlib
import sys
import warnings

import lightgbm
import numpy as np
import pandas as pd
import xgboost
from sklearn import calibration, compose, decomposition, ensemble, feature_selection, frozen, impute
from sklearn import discriminant_analysis, linear_model as linear, model_selection, preprocessing as pre, svm, tree
from sklearn.feature_extraction.text import CountVectorizer, TfidfTransformer, TfidfVectorizer
from sklearn.pipeline import make_pipeline as chain, make_union

ROOT = pathlib.Path(__file__).parents[2]
sys.path.insert(0, str(ROOT / "packages/cli/python"))
import munge_export

warnings.simplefilter("ignore")

WORDS = "the a good bad not very late paid Café CAFÉ naïve_x 42 x² İstanbul ΟΔΟΣ οδός ΣΟΣ. don't हिन्दी 東京 😀".split()
CITIES = ["Oslo", "Zürich", "O'Fallon", "007", "a b", "Rare", "Rarer"]
NUMBERS, GAPPY, LEVELS = ["size", "count"], ["age", "rate"], ["city", "grade", "flag"]


def table(seed, rows, new=False):
    """Numbers on a grid, so that new rows fall on thresholds. New rows also have new levels."""
    rng = np.random.default_rng(seed)
    gappy = lambda values: np.where(rng.random(rows) < 0.15, np.nan, values)
    city = rng.choice(CITIES, rows, p=[0.3, 0.25, 0.2, 0.1, 0.1, 0.03, 0.02]).astype(object)
    city[rng.random(rows) < 0.1] = np.nan
    grade = rng.choice([10, 20, 35], rows)
    if new:
        city[::11], grade[::13] = "Unseen", 99
    X = pd.DataFrame({
        "size": np.round(rng.lognormal(2, 0.7, rows) * (40 if new else 20)) / (40 if new else 20) + 0.1,
        "count": rng.integers(0, 9, rows) + (rng.integers(0, 2, rows) / 2 if new else 0),
        "age": gappy(np.round(rng.normal(40, 12, rows), 1)),
        "rate": gappy(rng.normal(0, 1e-3, rows)),
        "city": city,
        "grade": grade,
        "flag": rng.random(rows) < 0.4,
        "note": [" ".join(rng.choice(WORDS, rng.integers(1, 9))) for _ in range(rows)],
    })
    signal = (np.log(X["size"]) + 0.2 * X["count"] + X.age.fillna(60) / 20 + (X.city == "Oslo") - X.flag
              + (X.grade == 20) + X.note.str.contains("good") + rng.normal(0, 0.4, rows))
    targets = {
        "value": np.exp(signal / 3) * 100,
        "two": np.where(signal > signal.median(), "yes", "no"),
        "many": np.digitize(signal, signal.quantile([0.25, 0.5, 0.75])) * 10,
    }
    return X, targets


def columns(*branches, **options):
    return compose.make_column_transformer(*branches, **options)


def function(f, **arguments):
    return pre.FunctionTransformer(f, kw_args=arguments or None)


def one_hot(**options):
    return pre.OneHotEncoder(**{"handle_unknown": "ignore", **options})


def ordinal(**options):
    return pre.OrdinalEncoder(**{"handle_unknown": "use_encoded_value", "unknown_value": -1, **options})


def filled(*steps, **options):
    return chain(impute.SimpleImputer(**options), *steps)


def usual(**options):
    return columns((filled(pre.StandardScaler()), NUMBERS + GAPPY), (one_hot(), LEVELS), **options)


def with_gaps():
    codes = ordinal(unknown_value=np.nan)
    return columns(("passthrough", NUMBERS + GAPPY), (codes, LEVELS))


# Each gives numbers with none missing.
OF_NUMBERS = {
    "standard": lambda: pre.StandardScaler(),
    "uncentred": lambda: pre.StandardScaler(with_mean=False),
    "unscaled": lambda: pre.StandardScaler(with_std=False),
    "min-max": lambda: pre.MinMaxScaler((-1, 2), clip=True),
    "max-abs": lambda: pre.MaxAbsScaler(),
    "robust": lambda: pre.RobustScaler(quantile_range=(10, 90)),
    "l1": lambda: pre.Normalizer("l1"),
    "l2": lambda: pre.Normalizer(),
    "max": lambda: pre.Normalizer("max"),
    "bins": lambda: pre.KBinsDiscretizer(4),
    "uniform-bins": lambda: pre.KBinsDiscretizer(5, encode="ordinal", strategy="uniform"),
    "yeo-johnson": lambda: pre.PowerTransformer(),
    "box-cox": lambda: chain(pre.MinMaxScaler((1, 9), clip=True), pre.PowerTransformer("box-cox", standardize=False)),
    "polynomial": lambda: chain(pre.StandardScaler(), pre.PolynomialFeatures(3)),
    "interactions": lambda: pre.PolynomialFeatures(interaction_only=True, include_bias=False),
    "pca": lambda: decomposition.PCA(2),
    "whitened": lambda: decomposition.PCA(2, whiten=True),
    "best": lambda: feature_selection.SelectKBest(feature_selection.f_classif, k=1),
    "variance": lambda: feature_selection.VarianceThreshold(0.01),
    "log-bins": lambda: chain(function(np.abs), function(np.log1p), pre.KBinsDiscretizer(7, encode="ordinal")),
    "clip": lambda: function(np.clip, a_min=1, a_max=None),
    "union": lambda: make_union(pre.StandardScaler(), "passthrough", function(np.sin)).set_params(transformer_weights={"standardscaler": 0.5}),
    "functions": lambda: make_union(*map(function, [np.cbrt, np.ceil, np.cos, np.floor, np.negative, np.sign, np.square, np.tanh, None])),
    "logarithms": lambda: chain(pre.MinMaxScaler((1, 2), clip=True), make_union(*map(function, [np.log, np.log2, np.log10, np.sqrt, np.exp, np.exp2, np.expm1]))),
}
OF_GAPS = {
    "mean": lambda: impute.SimpleImputer(),
    "indicator": lambda: impute.SimpleImputer(strategy="median", add_indicator=True),
    "constant": lambda: impute.SimpleImputer(strategy="constant", fill_value=-1),
    "zero": lambda: function(np.nan_to_num),
    "sentinel": lambda: chain(function(np.nan_to_num), impute.SimpleImputer(missing_values=0, add_indicator=True)),
}
OF_LEVELS = {
    "one-hot": lambda: one_hot(),
    "first": lambda: one_hot(drop="first"),
    "binary": lambda: one_hot(drop="if_binary", sparse_output=False),
    "infrequent": lambda: one_hot(min_frequency=0.12, handle_unknown="infrequent_if_exist"),
    "most": lambda: one_hot(max_categories=3, drop="first"),
    "commonest": lambda: filled(one_hot(), strategy="most_frequent"),
    "as-array": lambda: chain(function(np.asarray), one_hot()),
    "ordinal": lambda: ordinal(encoded_missing_value=-2),
    "rare-ordinal": lambda: ordinal(encoded_missing_value=-2, min_frequency=0.09),
    "target": lambda: pre.TargetEncoder(),
}
OF_TEXT = {
    "tfidf": lambda: TfidfVectorizer(),
    "pairs": lambda: TfidfVectorizer(ngram_range=(1, 2), stop_words="english", sublinear_tf=True, max_features=40),
    "cased": lambda: TfidfVectorizer(lowercase=False, binary=True, norm="l1", use_idf=False),
    "unscaled": lambda: TfidfVectorizer(norm=None, smooth_idf=False, min_df=3),
    "counts": lambda: CountVectorizer(ngram_range=(2, 2), max_features=30),
    "transformer": lambda: chain(CountVectorizer(), TfidfTransformer(sublinear_tf=True)),
    "svd": lambda: chain(TfidfVectorizer(), decomposition.TruncatedSVD(3, random_state=0)),
}
FEW = {"n_estimators": 6, "random_state": 0}
QUIET = {**FEW, "verbose": -1, "min_child_samples": 5, "num_leaves": 8}
CLASSIFIERS = {
    "logistic": lambda: linear.LogisticRegression(),
    "discriminant": lambda: discriminant_analysis.LinearDiscriminantAnalysis(),
    "sgd": lambda: linear.SGDClassifier("log_loss", alpha=0.1, random_state=0),
    "huber": lambda: linear.SGDClassifier("modified_huber", alpha=0.1, random_state=0),
    "ridge": lambda: linear.RidgeClassifier(),
    "linear-svc": lambda: svm.LinearSVC(dual=True, max_iter=100, random_state=0),
    "tree": lambda: tree.DecisionTreeClassifier(max_leaf_nodes=12, class_weight="balanced", random_state=0),
    "forest": lambda: ensemble.RandomForestClassifier(max_depth=5, **FEW),
    "extra": lambda: ensemble.ExtraTreesClassifier(max_depth=5, **FEW),
    "boosting": lambda: ensemble.GradientBoostingClassifier(**FEW),
    "histogram": lambda: ensemble.HistGradientBoostingClassifier(max_iter=6, max_bins=30),
    "svc": lambda: svm.SVC(),
    "svc-probability": lambda: svm.SVC(probability=True, random_state=0),
    "xgboost": lambda: xgboost.XGBClassifier(max_depth=3, **FEW),
    "lightgbm": lambda: lightgbm.LGBMClassifier(**QUIET),
    "sigmoid": lambda: calibration.CalibratedClassifierCV(svm.SVC(), ensemble=False),
    "isotonic": lambda: calibration.CalibratedClassifierCV(linear.LogisticRegression(), method="isotonic", cv=2),
    "temperature": lambda: calibration.CalibratedClassifierCV(tree.DecisionTreeClassifier(max_depth=3), method="temperature", cv=2),
}
REGRESSORS = {
    "ridge": lambda: linear.Ridge(),
    "lasso": lambda: linear.LassoCV(cv=2),
    "poisson": lambda: linear.PoissonRegressor(),
    "tweedie": lambda: linear.TweedieRegressor(power=0),
    "tree": lambda: tree.DecisionTreeRegressor(max_depth=6, random_state=0),
    "forest": lambda: ensemble.RandomForestRegressor(max_depth=5, **FEW),
    "boosting": lambda: ensemble.GradientBoostingRegressor(loss="huber", **FEW),
    "histogram": lambda: ensemble.HistGradientBoostingRegressor(loss="poisson", max_iter=6, max_bins=30),
    "svr": lambda: svm.SVR(C=100),
    "xgboost": lambda: xgboost.XGBRegressor(max_depth=3, **FEW),
    "lightgbm": lambda: lightgbm.LGBMRegressor(**QUIET),
    "log-target": lambda: compose.TransformedTargetRegressor(linear.Ridge(), func=np.log1p, inverse_func=np.expm1),
    "scaled-target": lambda: compose.TransformedTargetRegressor(svm.NuSVR(), transformer=pre.StandardScaler()),
}


def as_categories(X):
    return X.drop(columns="note").astype({"city": "category", "grade": "category"})


def with_none(X):
    return X.assign(city=X.city.astype(object).where(X.city.notna(), None))


def numbers_only(X):
    return X[NUMBERS + GAPPY].to_numpy(np.float64)


def named_cases():
    """Each is a name, a target, a pipeline, and what to make of the table first."""
    logistic = linear.LogisticRegression
    for name, make in CLASSIFIERS.items():
        for target in ("two", "many"):
            yield f"{name}-{target}", target, chain(usual(), make()), None
    for name, make in REGRESSORS.items():
        yield f"{name}-value", "value", chain(usual(), make()), None
    for name, make in OF_NUMBERS.items():
        yield f"numbers-{name}", "two", chain(columns((filled(make()), NUMBERS + GAPPY)), logistic()), None
    for name, make in OF_GAPS.items():
        yield f"gaps-{name}", "two", chain(columns((make(), GAPPY)), logistic()), None
    for name, make in OF_LEVELS.items():
        yield f"levels-{name}", "many", chain(columns((make(), LEVELS)), logistic()), None
    for name, make in OF_TEXT.items():
        yield f"text-{name}", "two", chain(columns((make(), "note")), logistic()), None
    for kernel in ("linear", "poly", "sigmoid"):
        yield f"svc-{kernel}", "many", chain(usual(), svm.SVC(kernel=kernel, break_ties=kernel == "poly")), None
    yield "svc-pairs", "many", chain(usual(sparse_threshold=1), svm.NuSVC(decision_function_shape="ovo")), None
    yield "exponential", "two", chain(usual(), ensemble.GradientBoostingClassifier(loss="exponential", **FEW)), None
    for name in ("forest", "extra", "histogram", "xgboost", "lightgbm"):
        yield f"gaps-in-{name}", "two", chain(with_gaps(), CLASSIFIERS[name]()), None
    for name in ("histogram", "xgboost", "lightgbm"):
        model = CLASSIFIERS[name]()
        model = model.set_params(enable_categorical=True) if name == "xgboost" else model
        yield f"categories-in-{name}", "many", model, as_categories
    for name in ("xgboost", "lightgbm", "forest"):
        sparse = chain(usual(sparse_threshold=1), pre.MaxAbsScaler(), CLASSIFIERS[name]())
        yield f"sparse-{name}", "two", sparse, None
    yield "log-of-zero", "value", chain(columns((function(np.log), NUMBERS)), REGRESSORS["histogram"]()), None
    on_cuts = chain(columns((filled(pre.PowerTransformer()), NUMBERS + GAPPY)), REGRESSORS["histogram"]())
    yield "rounded-on-thresholds", "value", on_cuts, None
    tiny = columns((chain(function(np.log1p), pre.MinMaxScaler((0, 1e-14))), NUMBERS))
    yield "tiny-rounded-values", "value", chain(tiny, REGRESSORS["histogram"]()), None
    yield "sentinel-xgboost", "value", chain(columns(("passthrough", NUMBERS)), xgboost.XGBRegressor(missing=3, **FEW)), None
    narrow = chain(one_hot(dtype=np.float32), pre.StandardScaler(with_mean=False))
    yield "float32", "two", chain(columns((narrow, LEVELS)), logistic()), None
    yield "array", "two", filled(pre.StandardScaler(), logistic()), numbers_only
    yield "text-alone", "two", chain(TfidfVectorizer(), logistic()), lambda X: X.note
    yield "none", "two", chain(columns((OF_LEVELS["commonest"](), ["city"])), logistic()), lambda X: with_none(X)
    yield "filled-text", "two", chain(columns((filled(one_hot(), strategy="constant", fill_value="?"), ["city"])), logistic()), None
    imputed_text = filled(function(np.ravel), TfidfVectorizer(), strategy="constant", fill_value="")
    yield "imputed-text", "two", chain(columns((imputed_text, ["city"])), logistic()), None
    by_type = compose.make_column_selector(dtype_include="float")
    remainder = columns((filled(), by_type), (one_hot(), ["city"]), ("drop", ["note"]), remainder="passthrough")
    yield "remainder", "value", chain(remainder, linear.Ridge()), None
    shared = columns((pre.StandardScaler(), NUMBERS), ("passthrough", ["size"]), (pre.KBinsDiscretizer(3, encode="ordinal"), [0, 1]))
    second = columns((pre.MinMaxScaler(), ["passthrough__size"]), remainder=pre.RobustScaler())
    yield "shared", "value", chain(shared, second, linear.Ridge()).set_output(transform="pandas"), None
    search = model_selection.GridSearchCV(chain(usual(), logistic()), {"logisticregression__C": [0.01, 1]}, cv=2)
    yield "search", "two", search, None
    yield "calibrated-pipeline", "many", calibration.CalibratedClassifierCV(chain(usual(), CLASSIFIERS["forest"]()), cv=3), None
    X, targets = table(5, 200)
    fitted = frozen.FrozenEstimator(chain(usual(), CLASSIFIERS["lightgbm"]()).fit(X, targets["two"]))
    yield "frozen", "two", calibration.CalibratedClassifierCV(fitted), None


def random_case(seed):
    rng = np.random.default_rng(seed)
    names = []

    def pick(choices):
        names.append(rng.choice(list(choices)))
        return choices[names[-1]]()

    target = rng.choice(["value", "two", "many"])
    of_numbers = {name: make for name, make in OF_NUMBERS.items() if name != "best" or target != "value"}
    branches = [
        (pick(of_numbers), NUMBERS),
        (chain(pick(OF_GAPS), pick(of_numbers)), GAPPY + ["size"]),
        (pick(OF_LEVELS), LEVELS),
        (pick(OF_TEXT), "note"),
    ]
    kept = [branches[i] for i in rng.permutation(4)[: rng.integers(2, 5)]]
    model = pick(REGRESSORS if target == "value" else CLASSIFIERS)
    is_sparse = names[-1] not in ("histogram", "discriminant") and rng.random() < 0.5
    steps = [columns(*kept, sparse_threshold=int(is_sparse)), *[pre.MaxAbsScaler()][: rng.integers(2)]]
    return f"random-{seed}-{'-'.join(names)}", target, chain(*steps, model), None


def save(folder, case, rows, new_rows):
    name, target, pipeline, shape = case
    shape = shape or (lambda X: X)
    X, targets = table(1, rows)
    y = targets[target]
    last = pipeline[-1] if hasattr(pipeline, "steps") else pipeline
    if isinstance(last, xgboost.XGBClassifier):
        y = np.unique(y, return_inverse=True)[1]
    pipeline.fit(shape(X), y)
    munge_export.save(pipeline, shape(X), folder / f"{name}.json", rows=new_rows // 4)

    # XGBoost refuses a category that it has not seen.
    new = shape(table(2, new_rows, new=name != "categories-in-xgboost")[0])
    frame = pd.DataFrame(new).add_prefix("x") if isinstance(new, np.ndarray) else pd.DataFrame(new)
    cases = {"rows": frame.astype(object).where(frame.notna(), None).to_dict("records")}
    if target == "value":
        cases["values"] = pipeline.predict(new).tolist()
    elif hasattr(pipeline, "predict_proba"):
        cases |= {"labels": pipeline.classes_.tolist(), "probabilities": pipeline.predict_proba(new).tolist()}
    else:
        cases["classes"] = pipeline.predict(new).tolist()
    (folder / f"{name}.cases.json").write_text(json.dumps(cases, ensure_ascii=False), encoding="utf-8")


FIXTURES = """logistic-two forest-many histogram-value svc-probability-many isotonic-two log-target-value
linear-svc-two numbers-yeo-johnson numbers-polynomial numbers-whitened numbers-bins gaps-indicator
levels-infrequent levels-target text-pairs categories-in-histogram categories-in-lightgbm sparse-xgboost
shared array""".split()

if __name__ == "__main__":
    if len(sys.argv) > 1:
        for case in [*named_cases(), *map(random_case, range(int(sys.argv[2])))]:
            save(pathlib.Path(sys.argv[1]), case, 400, 200)
    else:
        folder = ROOT / "packages/importers/src/fixtures/sklearn"
        folder.mkdir(exist_ok=True)
        for case in named_cases():
            if case[0] in FIXTURES and not (folder / f"{case[0]}.json").exists():
                save(folder, case, 48, 16)
