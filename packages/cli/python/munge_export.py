"""Saves a fitted scikit-learn pipeline as JSON, for `munge import`.

    import munge_export
    munge_export.save(pipeline, X, "pipeline.json")

It reads fitted attributes and pickles nothing. It needs only what the pipeline needs.
"""

from __future__ import annotations

import json
import math
import os
import tempfile
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sklearn
from scipy import sparse
from sklearn import utils
from sklearn.feature_selection import SelectorMixin

__all__ = ["Unsupported", "save"]

Json = dict[str, Any]

MOST_BYTES = 500 * 2**20
MOST_VECTOR_CELLS = 20_000_000
# Rows that are searched for missing values, extremes and rare levels to record.
MOST_SEARCHED_ROWS = 100_000
MOST_RECORDED_LEVELS = 200
# numpy computes with these types in less than double precision.
WIDER = {"float16": "float64", "float32": "float64", "Float32": "Float64"}
WIDER |= dict.fromkeys(["int8", "int16", "uint8", "uint16"], "int64")


class Unsupported(ValueError):
    """A part of the pipeline that Munge has no translation for."""


def save(pipeline: Any, X: Any, path: str | os.PathLike[str], *, rows: int = 1000) -> None:
    """Writes a fitted pipeline, search or bare estimator to `path`.

    `X` is raw data as the pipeline takes it, such as the training rows. About `rows` of them
    are written too, with the pipeline's predictions, so that the import can prove itself.
    """
    if rows < 1 or _length(X) == 0:
        raise ValueError("The import checks itself on rows of X, so it needs some.")
    sample = _sample(_in_fitted_order(X, pipeline), rows)
    columns = [_column(name, values, sample) for name, values in _columns(sample).items()]
    with warnings.catch_warnings():
        # Unknown levels and the like: training has warned of them already.
        warnings.simplefilter("ignore")
        root = Part(pipeline, "", sample, set())
        model = root.model()
        recorded = _predictions(pipeline, sample)
    document = {
        "format": "munge-sklearn",
        "version": 1,
        "sklearn": sklearn.__version__,
        "columns": columns,
        "labels": getattr(pipeline, "classes_", None),
        "takesInfinity": any(name.startswith(("Hist", "LGBM")) for name in root.seen),
        "hasFloat32": "float32" in root.seen,
        "model": model,
        "recorded": recorded,
    }
    _write(json.dumps(_plain(document), allow_nan=False, separators=(",", ":")), path)


# The file


def _plain(value: Any) -> Any:
    """The value in JSON's own types."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        is_plain = value.dtype.kind in "biuf" and np.isfinite(value).all()
        return value.tolist() if is_plain else _plain(value.tolist())
    if isinstance(value, (list, tuple)):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic):
        return _plain(value.item())
    if value is not None and _is_missing(value):
        return {"number": "NaN"}
    if isinstance(value, float) and math.isinf(value):
        return {"number": "Infinity" if value > 0 else "-Infinity"}
    if value is None or isinstance(value, (bool, int, float, str)):
        return value
    raise Unsupported(f"A value of type {type(value).__name__} cannot be exported: {value!r}.")


def _write(text: str, path: str | os.PathLike[str]) -> None:
    if len(text) > MOST_BYTES:
        size = len(text) // 2**20
        raise Unsupported(f"The file would take {size} MiB, and may take 500. Grow smaller trees.")
    folder = os.path.dirname(os.path.abspath(path))
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        partial = os.path.join(scratch, "partial")
        with open(partial, "w", encoding="ascii") as file:
            file.write(text)
        os.replace(partial, path)


# The recorded rows


def _length(X: Any) -> int:
    return int(X.shape[0]) if hasattr(X, "shape") else len(X)


def _is_missing(value: Any) -> bool:
    is_nan = isinstance(value, (float, np.floating)) and math.isnan(value)
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")


def _columns(X: Any) -> dict[str, list[Any]]:
    if hasattr(X, "columns"):
        columns = {str(name): X[name] for name in X.columns}
        if len(columns) < len(X.columns):
            raise Unsupported("Two columns of X have the same name.")
        return {name: column.to_list() for name, column in columns.items()}
    array = X.toarray() if sparse.issparse(X) else np.asarray(X, dtype=object)
    if array.ndim == 1:
        return {str(getattr(X, "name", None) or "text"): array.tolist()}
    return {f"x{i}": values for i, values in enumerate(array.T.tolist())}


def _type_of(values: Sequence[Any]) -> str:
    present = [value for value in values if not _is_missing(value)]
    if present and all(isinstance(value, (bool, np.bool_)) for value in present):
        return "boolean"
    if all(isinstance(value, (int, float, np.number)) for value in present):
        return "number"
    return "string" if all(isinstance(value, str) for value in present) else "other"


def _column(name: str, values: list[Any], X: Any) -> Json:
    kind = _type_of(values)
    is_polars = type(X).__module__.startswith("polars")
    if name in getattr(X, "columns", []) and all(map(_is_missing, values)):
        is_text = str(X[name].dtype).lower() in ("object", "str", "string", "category")
        kind = "string" if is_text else kind
    # Munge has one missing value. An imputer of NaN passes over None and empty text.
    absent = [value for value in values if _is_missing(value) or (kind == "string" and value == "")]
    forms = {repr(value): value for value in absent}
    if len(forms) > 1 and kind == "string":
        problem = f"Column {name!r} has {' and '.join(forms)}, which are all missing in Munge."
        warnings.warn(problem, stacklevel=4)
    missing_as = None if is_polars and kind != "number" else math.nan
    if len(forms) == 1:
        missing_as = absent[0]
    recorded = [None if kind == "other" or _is_missing(value) else value for value in values]
    return {"name": name, "type": kind, "missingAs": missing_as, "values": recorded}


def _telling_rows(values: list[Any]) -> list[int]:
    """The first rows with each kind of missing value, and with the extremes or the levels."""
    firsts: dict[Any, int] = {}
    missing: dict[str, int] = {}
    kind = _type_of(values)
    for row, value in enumerate(values):
        if _is_missing(value) or (kind == "string" and value == ""):
            missing.setdefault(repr(value), row)
        elif kind != "other":
            firsts.setdefault(value, row)
    if len(firsts) > MOST_RECORDED_LEVELS:
        firsts = {value: firsts[value] for value in (min(firsts), max(firsts))}
    return [*missing.values(), *firsts.values()]


def _in_fitted_order(X: Any, pipeline: Any) -> Any:
    """A ColumnTransformer finds columns by name, and so takes them in any order."""
    names = [str(name) for name in getattr(pipeline, "feature_names_in_", [])]
    present = [name for name in names if name in getattr(X, "columns", [])]
    if present and len(present) < len(names):
        absent = ", ".join(repr(name) for name in names if name not in present)
        raise ValueError(f"X must have every column that the pipeline was fitted on: {absent}.")
    return X[names] if present else X


def _sample(X: Any, rows: int) -> Any:
    """Some rows at random, and those that try rare paths. Numbers become doubles, as in Munge."""
    if sparse.issparse(X):
        X = X.tocsr()
    width = X.shape[1] if len(getattr(X, "shape", ())) == 2 else 1
    searched = max(rows, min(MOST_SEARCHED_ROWS, 5_000_000 // max(1, width)))
    order = np.random.default_rng(0).permutation(_length(X))[:searched]
    columns = _columns(utils._safe_indexing(X, order)).values()
    telling = {row for values in columns for row in _telling_rows(values)}
    chosen = {*range(min(rows, len(order))), *sorted(telling)[-4 * rows :]}
    sample = utils._safe_indexing(X, np.sort(order[sorted(chosen)]))
    if hasattr(sample, "iloc") and hasattr(sample, "columns"):
        wider = {name: WIDER.get(str(dtype)) for name, dtype in sample.dtypes.items()}
        return sample.astype({name: dtype for name, dtype in wider.items() if dtype})
    dtype = WIDER.get(str(getattr(sample, "dtype", "")))
    return sample.astype(dtype) if dtype else sample


def _predictions(pipeline: Any, X: Any) -> Json:
    def by_column(method: str) -> Any:
        results = np.asarray(getattr(pipeline, method)(_copy(X)), dtype=np.float64)
        return results.reshape(_length(X), -1).T

    if not hasattr(pipeline, "classes_"):
        return {"scores": by_column("predict")}
    if hasattr(pipeline, "predict_proba"):
        return {"scores": by_column("predict_proba")}
    return {"margins": by_column("decision_function"), "classes": pipeline.predict(_copy(X))}


def _copy(X: Any) -> Any:
    """A step that was made with `copy=False` writes to its input."""
    return X.copy() if hasattr(X, "copy") else X


# Walking the pipeline


class Part:
    """An estimator, with its place in the pipeline and the recorded rows as they reach it."""

    def __init__(self, estimator: Any, place: str, X: Any, seen: set[str]) -> None:
        self.estimator = estimator
        self.place = place
        self.X = X
        self.seen = seen
        self.name = type(estimator).__name__
        seen.add(self.name)
        dtypes = X.dtypes if hasattr(X, "columns") else [getattr(X, "dtype", "")]
        if any(str(dtype).lower() == "float32" for dtype in dtypes):
            seen.add("float32")

    def child(self, estimator: Any, name: str = "", X: Any = None) -> Part:
        place = "__".join(filter(None, [self.place, name]))
        return Part(estimator, place, self.X if X is None else X, self.seen)

    def refuse(self, detail: str = "") -> Unsupported:
        place = f' at "{self.place}"' if self.place else ""
        return Unsupported(f"{self.name}{place} cannot be exported{detail and ': '}{detail}.")

    def transformer(self) -> Json:
        if self.estimator is None or isinstance(self.estimator, str):
            return {"kind": "sequence", "steps": []}
        is_selector = isinstance(self.estimator, SelectorMixin)
        return self._export(_selector if is_selector else TRANSFORMERS.get(self.name))

    def model(self) -> Json:
        if self.name == "Booster":
            raise self.refuse("save it with its own save_model, and import that file")
        if self.name not in MODELS and hasattr(self.estimator, "transform"):
            raise self.refuse("a pipeline must end in a model that Munge knows")
        return self._export(MODELS.get(self.name))

    def _export(self, export: Callable[[Any, Part], Json] | None) -> Json:
        # A class of the user's own may share a name with one of these, and differ from it.
        library = type(self.estimator).__module__.partition(".")[0]
        if export is None or library not in ("sklearn", "xgboost", "lightgbm"):
            raise self.refuse()
        if self.name not in ("Pipeline", "FeatureUnion", "FunctionTransformer"):
            utils.validation.check_is_fitted(self.estimator)
        return {"type": self.name, "place": self.place} | export(self.estimator, self)


def _steps(steps: Sequence[tuple[str, Any]], part: Part) -> tuple[list[Json], Any]:
    """The exports of some steps, and the rows as they leave the last."""
    exports: list[Json] = []
    X = part.X
    for name, step in steps:
        child = part.child(step, name, X)
        if child.name == "TfidfTransformer":
            _weigh_terms(exports[-1] if exports else {}, child)
        else:
            exports.append(child.transformer())
        if hasattr(step, "transform"):
            X = step.transform(_copy(X))
    return exports, X


def _sequence(pipeline: Any, part: Part) -> Json:
    return {"kind": "sequence", "steps": _steps(pipeline.steps, part)[0]}


def _pipeline(pipeline: Any, part: Part) -> Json:
    steps, X = _steps(pipeline.steps[:-1], part)
    name, last = pipeline.steps[-1]
    return {"kind": "pipeline", "steps": steps, "model": part.child(last, name, X).model()}


def _branch(union: Any, name: str, child: Part, columns: Any) -> Json:
    weight = (union.transformer_weights or {}).get(name)
    return {"columns": columns, "transformer": child.transformer(), "weight": weight}


def _column_transformer(union: Any, part: Part) -> Json:
    branches = []
    for name, step, selection in union.transformers_:
        columns = union._transformer_to_input_indices[name]
        if step == "drop" or len(columns) == 0:
            continue
        # A single name, and not a list of one, gives the step a flat array.
        is_flat = np.isscalar(selection)
        X = part.X if hasattr(part.X, "shape") else np.asarray(part.X, dtype=object)
        X = utils._safe_indexing(X, int(columns[0]) if is_flat else columns, axis=1)
        branches.append(_branch(union, name, part.child(step, name, X), columns))
    return {"kind": "branches", "branches": branches}


def _feature_union(union: Any, part: Part) -> Json:
    kept = [(name, step) for name, step in union.transformer_list if step != "drop"]
    branches = [_branch(union, name, part.child(step, name), None) for name, step in kept]
    return {"kind": "branches", "branches": branches}


def _selector(selector: Any, _: Part) -> Json:
    return {"kind": "select", "columns": selector.get_support(indices=True)}


# Transformers of numbers


def _imputer(imputer: Any, _: Part) -> Json:
    fills = []
    for column, value in enumerate(imputer.statistics_):
        # A column that training never saw a value in is dropped.
        if value is None or not _is_missing(value) or imputer.keep_empty_features:
            dtype = getattr(imputer, "_fill_dtype", imputer.statistics_.dtype)
            fills.append({"column": column, "value": np.array([value]).astype(dtype)[0]})
    return {
        "kind": "impute",
        "missing": imputer.missing_values,
        "fills": fills,
        "indicators": imputer.indicator_.features_ if imputer.add_indicator else [],
    }


def _missing_indicator(indicator: Any, _: Part) -> Json:
    missing = indicator.missing_values
    return {"kind": "impute", "missing": missing, "fills": [], "indicators": indicator.features_}


def _scaling(part: Part, center: Any, scale: Any, bounds: Any = None) -> Json:
    """The library's own operations in its own order, since a last bit can decide a split."""
    operations = [] if center is None else [{"operator": "subtract", "by": center}]
    if scale is not None and sparse.issparse(part.X):
        operations.append({"operator": "multiply", "by": 1 / scale})
    elif scale is not None:
        operations.append({"operator": "divide", "by": scale})
    return {"kind": "scale", "operations": operations, "bounds": bounds}


def _standard_scaler(scaler: Any, part: Part) -> Json:
    return _scaling(part, scaler.mean_ if scaler.with_mean else None, scaler.scale_)


def _robust_scaler(scaler: Any, part: Part) -> Json:
    return _scaling(part, scaler.center_, scaler.scale_)


def _max_abs_scaler(scaler: Any, part: Part) -> Json:
    return _scaling(part, None, scaler.scale_, [-1, 1] if getattr(scaler, "clip", False) else None)


def _min_max_scaler(scaler: Any, _: Part) -> Json:
    operations = [
        {"operator": "multiply", "by": scaler.scale_},
        {"operator": "add", "by": scaler.min_},
    ]
    bounds = scaler.feature_range if scaler.clip else None
    return {"kind": "scale", "operations": operations, "bounds": bounds}


def _normalizer(normalizer: Any, _: Part) -> Json:
    return {"kind": "normalize", "norm": normalizer.norm}


def _discretizer(discretizer: Any, _: Part) -> Json:
    cuts = [edges[1:-1] for edges in discretizer.bin_edges_]
    return {"kind": "bins", "cuts": cuts, "isOneHot": discretizer.encode != "ordinal"}


def _power_transformer(power: Any, part: Part) -> Json:
    scaling = _standard_scaler(power._scaler, part) if power.standardize else None
    return {"kind": "power", "method": power.method, "lambdas": power.lambdas_, "scaling": scaling}


def _polynomial(polynomial: Any, _: Part) -> Json:
    products = [np.repeat(np.arange(len(powers)), powers) for powers in polynomial.powers_]
    return {"kind": "polynomial", "products": products}


def _projection(pca: Any, _: Part) -> Json:
    components = pca.components_
    mean = getattr(pca, "mean_", np.zeros(components.shape[1]))
    scales = None
    if getattr(pca, "whiten", False):
        scales = np.sqrt(pca.explained_variance_)
        scales = np.maximum(scales, np.finfo(scales.dtype).eps)
    offsets = (mean.reshape(1, -1) @ components.T)[0]
    return {"kind": "project", "components": components, "offsets": offsets, "scales": scales}


FUNCTIONS = [
    *("absolute", "fabs", "cbrt", "ceil", "cos", "exp", "exp2", "expm1", "floor", "log", "log10"),
    *("log1p", "log2", "negative", "sign", "sin", "sqrt", "square", "tanh", "nan_to_num", "clip"),
]
# These change how the values are held, and not the values.
RESHAPINGS = ["asarray", "array", "ravel", "squeeze"]


def _function(function: Any, arguments: Json | None, part: Part) -> Json:
    names = [name for name in FUNCTIONS + RESHAPINGS if function is getattr(np, name)]
    if function is not None and not names:
        shown = getattr(function, "__name__", repr(function))
        raise part.refuse(f"its function, {shown}, is not one of numpy's {', '.join(FUNCTIONS)}")
    if function is np.clip:
        given = arguments or {}
        low, high = (given.get(f"a_{side}", given.get(side)) for side in ("min", "max"))
        if not all(bound is None or np.isscalar(bound) for bound in (low, high)):
            raise part.refuse("the bounds of clip must be single numbers")
        return {"kind": "scale", "operations": [], "bounds": [low, high]}
    if arguments:
        raise part.refuse(f"its function is given {', '.join(arguments)}")
    if function is None or names[0] in RESHAPINGS:
        return {"kind": "sequence", "steps": []}
    return {"kind": "function", "name": names[0]}


def _function_transformer(transformer: Any, part: Part) -> Json:
    return _function(transformer.func, transformer.kw_args, part)


# Transformers of categories and text


def _known(encoder: Any, part: Part) -> list[Any]:
    """The categories of each column."""
    names = getattr(encoder, "feature_names_in_", range(len(encoder.categories_)))
    for name, categories in zip(names, encoder.categories_):
        is_huge = categories.dtype.kind in "iu" and max(map(abs, categories.tolist())) > 2**53
        if is_huge or any(_type_of([each]) == "other" for each in categories):
            problem = f"the categories of column {name!r} are not text, booleans or doubles"
            raise part.refuse(f"{problem}. Convert it with astype(str)")
    return list(encoder.categories_)


def _groups(encoder: Any, column: int) -> tuple[list[list[int]], bool]:
    """The indices of the categories that share each code, and whether the last are infrequent."""
    rare = encoder._infrequent_indices[column] if encoder._infrequent_enabled else None
    members = set() if rare is None else set(rare.tolist())
    groups = [[i] for i in range(len(encoder.categories_[column])) if i not in members]
    return ([*groups, sorted(members)], True) if members else (groups, False)


def _one_hot_encoder(encoder: Any, part: Part) -> Json:
    columns = []
    for column, categories in enumerate(_known(encoder, part)):
        groups, has_rare = _groups(encoder, column)
        dropped = None if encoder.drop_idx_ is None else encoder.drop_idx_[column]
        takes_unknown = encoder.handle_unknown in ("infrequent_if_exist", "warn")
        indicators = []
        for members in groups:
            is_rare = has_rare and members is groups[-1]
            if dropped not in members:
                flags = {"isInfrequent": is_rare, "takesUnknown": is_rare and takes_unknown}
                indicators.append({"members": members} | flags)
        columns.append({"categories": categories, "indicators": indicators})
    is_strict = encoder.handle_unknown == "error"
    return {"kind": "oneHot", "columns": columns, "refusesUnknown": is_strict}


def _ordinal_encoder(encoder: Any, part: Part) -> Json:
    is_strict = encoder.handle_unknown == "error"
    columns = []
    for column, categories in enumerate(_known(encoder, part)):
        missing = encoder._missing_indices.get(column)
        codes = np.full(len(categories), encoder.encoded_missing_value, dtype=np.float64)
        groups = [members for members in _groups(encoder, column)[0] if members != [missing]]
        for code, members in enumerate(groups):
            codes[members] = code
        unknown = math.nan if is_strict else encoder.unknown_value
        columns.append(
            {"categories": categories, "codings": [{"values": codes, "unknown": unknown}]}
        )
    return {"kind": "recode", "columns": columns, "refusesUnknown": is_strict}


def _target_encoder(encoder: Any, part: Part) -> Json:
    means = np.atleast_1d(encoder.target_mean_)
    columns = []
    for column, categories in enumerate(_known(encoder, part)):
        codings = [
            {"values": encoder.encodings_[column * len(means) + k], "unknown": mean}
            | ({"suffix": str(encoder.classes_[k])} if len(means) > 1 else {})
            for k, mean in enumerate(means)
        ]
        columns.append({"categories": categories, "codings": codings})
    return {"kind": "recode", "columns": columns, "refusesUnknown": False}


PLAIN_WORDS = {
    "analyzer": "word",
    "input": "content",
    "preprocessor": None,
    "strip_accents": None,
    "token_pattern": r"(?u)\b\w\w+\b",
    "tokenizer": None,
}


def _vectorizer(vectorizer: Any, part: Part) -> Json:
    for option, default in PLAIN_WORDS.items():
        if getattr(vectorizer, option) != default:
            raise part.refuse(f"its {option} must be {default!r}")
    terms = vectorizer.get_feature_names_out()
    has_log = getattr(vectorizer, "sublinear_tf", False)
    return {
        "kind": "terms",
        "terms": terms,
        "weights": vectorizer.idf_
        if getattr(vectorizer, "use_idf", False)
        else np.ones(len(terms)),
        "ngrams": vectorizer.ngram_range,
        "stopWords": sorted(vectorizer.get_stop_words() or []),
        "lowercase": vectorizer.lowercase,
        "counts": "binary" if vectorizer.binary else "log" if has_log else None,
        "norm": getattr(vectorizer, "norm", None) or "none",
    }


def _weigh_terms(counted: Json, part: Part) -> None:
    """A TfidfTransformer and the CountVectorizer before it are one step."""
    if counted.get("type") != "CountVectorizer":
        raise part.refuse("it must come straight after a CountVectorizer")
    transformer = part.estimator
    if transformer.use_idf:
        counted["weights"] = transformer.idf_
    if transformer.sublinear_tf and counted["counts"] is None:
        counted["counts"] = "log"
    counted |= {"type": "CountVectorizer and TfidfTransformer", "norm": transformer.norm or "none"}


# Models


def _linear(model: Any, part: Part, link: str) -> Json:
    coefficients = model.coef_.toarray() if sparse.issparse(model.coef_) else model.coef_
    weights = np.atleast_2d(coefficients)
    if not hasattr(model, "classes_") and len(weights) > 1:
        raise part.refuse("it predicts several targets")
    intercepts = np.broadcast_to(model.intercept_, len(weights))
    return {"kind": "linear", "weights": weights, "intercepts": intercepts, "link": link}


def _linear_regressor(model: Any, part: Part) -> Json:
    link = type(getattr(getattr(model, "_base_loss", None), "link", None)).__name__
    return _linear(model, part, "exp" if link == "LogLink" else "identity")


def _logistic(model: Any, part: Part) -> Json:
    # Before version 1.8, a model of several classes might be one of each against the rest.
    choice = getattr(model, "multi_class", "auto")
    is_binary = len(model.classes_) == 2
    if choice == "multinomial":
        return _linear(model, part, "doubledLogOdds" if is_binary else "logOdds")
    is_against_rest = choice == "ovr" or getattr(model, "solver", "") == "liblinear"
    return _linear(model, part, "againstRest" if is_against_rest else "logOdds")


def _linear_classifier(model: Any, part: Part) -> Json:
    links = {"log_loss": "againstRest", "modified_huber": "huber"}
    return _linear(model, part, links.get(getattr(model, "loss", ""), "margins"))


def _tree(tree: Any, values: Any, output: int = 0) -> Json:
    """`values` has a column for each output from `output` on."""
    is_leaf = tree.children_left < 0
    return {
        "left": tree.children_left,
        "right": tree.children_right,
        "features": np.where(is_leaf, 0, tree.feature),
        "thresholds": np.where(is_leaf, 0, tree.threshold),
        "missingLeft": getattr(tree, "missing_go_to_left", np.zeros(len(is_leaf), dtype=int)),
        "covers": tree.weighted_n_node_samples,
        "output": output,
        "values": np.where(is_leaf, values.T, 0),
    }


def _forest(model: Any, part: Part) -> Json:
    if model.n_outputs_ > 1:
        raise part.refuse("it predicts several targets")
    classes = len(getattr(model, "classes_", []))
    trees = []
    for member in getattr(model, "estimators_", [model]):
        values = member.tree_.value[:, 0, :]
        if classes > 0:
            values = values / values.sum(axis=1, keepdims=True)
        trees.append(_tree(member.tree_, values[:, 1:] if classes == 2 else values))
    return {
        "kind": "trees",
        "trees": trees,
        "bases": [0] * len(trees[0]["values"]),
        "isMean": True,
        "roundsToFloat32": True,
        "link": "shares" if classes > 0 else "identity",
        "importances": model.feature_importances_,
    }


def _gradient_boosting(model: Any, part: Part) -> Json:
    start = model.init_
    is_dummy = type(start).__name__.startswith("Dummy")
    if start != "zero" and not (is_dummy and start.strategy not in ("stratified", "uniform")):
        raise part.refuse("its init must give every row the same start")
    trees = [
        _tree(member.tree_, model.learning_rate * member.tree_.value[:, 0, :], output)
        for members in model.estimators_
        for output, member in enumerate(members)
    ]
    link = "doubledLogOdds" if model.loss == "exponential" else "logOdds"
    return {
        "kind": "trees",
        "trees": trees,
        "bases": model._raw_predict_init(np.zeros((1, model.n_features_in_)))[0],
        "isMean": False,
        "roundsToFloat32": True,
        "link": link if hasattr(model, "classes_") else "identity",
        "importances": model.feature_importances_,
    }


def _histogram_tree(predictor: Any, output: int) -> Json:
    nodes = predictor.nodes
    is_leaf = nodes["is_leaf"] == 1
    sets = {}
    for node in np.flatnonzero((nodes["is_categorical"] == 1) & ~is_leaf):
        words = predictor.raw_left_cat_bitsets[nodes["bitset_idx"][node]].tolist()
        sets[str(node)] = [code for code in range(256) if words[code // 32] >> code % 32 & 1]
    return {
        "left": np.where(is_leaf, -1, nodes["left"].astype(int)),
        "right": np.where(is_leaf, -1, nodes["right"].astype(int)),
        "features": nodes["feature_idx"],
        "thresholds": nodes["num_threshold"],
        "missingLeft": nodes["missing_go_to_left"],
        "covers": nodes["count"],
        "sets": sets,
        "output": output,
        "values": [np.where(is_leaf, nodes["value"], 0)],
    }


def _histogram_boosting(model: Any, part: Part) -> Json:
    links = {"IdentityLink": "identity", "LogLink": "exp"}
    link = "logOdds" if hasattr(model, "classes_") else links.get(type(model._loss.link).__name__)
    if link is None:
        raise part.refuse("its loss is not one of scikit-learn's own")
    trees = {
        "kind": "trees",
        "trees": [
            _histogram_tree(predictor, output)
            for predictors in model._predictors
            for output, predictor in enumerate(predictors)
        ],
        "bases": np.ravel(model._baseline_prediction),
        "isMean": False,
        "roundsToFloat32": False,
        "link": link,
    }
    if model.is_categorical_ is None:
        return trees
    if not hasattr(model, "_preprocessor"):
        raise part.refuse("its categorical features need scikit-learn 1.4 or later")
    # The model codes its categories itself, and puts them before the numbers.
    encoder = part.child(model._preprocessor.named_transformers_["encoder"], "categories")
    numbers = part.child("passthrough")
    branches = [
        {"columns": np.flatnonzero(mask), "transformer": child.transformer(), "weight": None}
        for mask, child in [(model.is_categorical_, encoder), (~model.is_categorical_, numbers)]
    ]
    where = {"type": part.name, "place": part.place}
    steps = [where | {"kind": "branches", "branches": branches}]
    return {"kind": "pipeline", "steps": steps, "model": where | trees}


def _dense(matrix: Any) -> Any:
    return matrix.toarray() if sparse.issparse(matrix) else matrix


def _support_vectors(model: Any, part: Part) -> Json:
    if model.kernel not in ("linear", "poly", "rbf", "sigmoid"):
        raise part.refuse("its kernel must be linear, poly, rbf or sigmoid")
    count, width = model.support_vectors_.shape
    if model.kernel != "linear" and count * width > MOST_VECTOR_CELLS:
        raise part.refuse(f"its support vectors may hold {MOST_VECTOR_CELLS:,} numbers")
    duals = _dense(model._dual_coef_)
    is_classifier = hasattr(model, "classes_")
    machines = _pairs_of_classes(model, duals) if is_classifier else [(np.arange(count), duals[0])]
    vectors = model.support_vectors_
    if model.kernel == "linear":
        # All the vectors of a machine add up to one.
        vectors = np.array([vectors[members].T @ weights for members, weights in machines])
        machines = [(np.array([i]), np.ones(1)) for i in range(len(machines))]
    has_probabilities = hasattr(model, "predict_proba")
    return {
        "kind": "svm",
        "kernel": model.kernel,
        "gamma": model._gamma,
        "coef0": model.coef0,
        "degree": model.degree,
        "vectors": _dense(vectors),
        "machines": [
            {"members": members, "weights": weights, "intercept": model._intercept_[i]}
            for i, (members, weights) in enumerate(machines)
        ],
        "classes": len(model.classes_) if is_classifier else None,
        "sigmoids": np.stack([model._probA, model._probB], axis=1) if has_probabilities else None,
        "breaksTies": getattr(model, "break_ties", False),
        "givesPairs": getattr(model, "decision_function_shape", "") == "ovo",
    }


def _pairs_of_classes(model: Any, duals: Any) -> list[tuple[Any, Any]]:
    """For each two classes, the support vectors of their machine and the weights of those."""
    ends = np.cumsum(model.n_support_)
    members = [np.arange(end - count, end) for end, count in zip(ends, model.n_support_)]
    return [
        (np.r_[members[i], members[j]], np.r_[duals[j - 1, members[i]], duals[i, members[j]]])
        for i in range(len(members))
        for j in range(i + 1, len(members))
    ]


def _categories(X: Any) -> list[Any] | None:
    """For each column of a pandas frame, its categories if it has that type."""
    if not hasattr(X, "iloc"):
        return None
    return [dtype.categories.tolist() if str(dtype) == "category" else None for dtype in X.dtypes]


def _booster(model: Any, part: Part, kind: str, text: str, missing: list[float]) -> Json:
    if callable(model.objective):
        raise part.refuse("its objective is a function")
    return {"kind": kind, "text": text, "missing": missing, "categories": _categories(part.X)}


def _xgboost(model: Any, part: Part) -> Json:
    missing = [] if _is_missing(model.missing) else [model.missing]
    # XGBoost takes what a sparse matrix leaves out as missing, and not as 0.
    if sparse.issparse(part.X):
        missing.append(0)
    text = model.get_booster().save_raw("json").decode("utf-8")
    return _booster(model, part, "xgboost", text, missing)


def _lightgbm(model: Any, part: Part) -> Json:
    return _booster(model, part, "lightgbm", model.booster_.model_to_string(), [])


def _calibrator(calibrator: Any) -> Json:
    if hasattr(calibrator, "a_"):
        return {"method": "sigmoid", "slope": calibrator.a_, "intercept": calibrator.b_}
    if hasattr(calibrator, "beta_"):
        return {"method": "temperature", "slope": float(calibrator.beta_)}
    x, y = calibrator.X_thresholds_, calibrator.y_thresholds_
    return {"method": "isotonic", "x": x, "y": y}


def _calibrated(model: Any, part: Part) -> Json:
    members = []
    for i, member in enumerate(model.calibrated_classifiers_):
        if len(member.estimator.classes_) != len(model.classes_):
            raise part.refuse("one of its folds lacks a class")
        name = f"fold{i + 1}" if len(model.calibrated_classifiers_) > 1 else "estimator"
        members.append(
            {
                "model": part.child(member.estimator, name).model(),
                "usesMargins": hasattr(member.estimator, "decision_function"),
                "calibrators": [_calibrator(each) for each in member.calibrators],
            }
        )
    return {"kind": "calibrated", "members": members}


def _transformed_target(model: Any, part: Part) -> Json:
    transformer = model.transformer_
    child = part.child(transformer, "transformer")
    if child.name == "FunctionTransformer":
        inverse = _function(transformer.inverse_func, transformer.inv_kw_args, child)
    elif child.name == "StandardScaler":
        scale = 1 if transformer.scale_ is None else transformer.scale_[0]
        mean = transformer.mean_[0] if transformer.with_mean else 0
        operations = [{"operator": "multiply", "by": [scale]}, {"operator": "add", "by": [mean]}]
        inverse = {"kind": "scale", "operations": operations, "bounds": None}
    else:
        raise child.refuse("a target may go through a numpy function or a StandardScaler")
    regressor = part.child(model.regressor_, "regressor").model()
    return {"kind": "target", "model": regressor, "inverse": inverse}


def _search(search: Any, part: Part) -> Json:
    if not hasattr(search, "best_estimator_"):
        raise part.refuse("it was made with refit=False")
    return part.child(search.best_estimator_).model()


def _each(export: Callable[[Any, Part], Json], names: str) -> dict[str, Any]:
    return dict.fromkeys(names.split(), export)


TRANSFORMERS: dict[str, Callable[[Any, Part], Json]] = {
    "Pipeline": _sequence,
    "ColumnTransformer": _column_transformer,
    "FeatureUnion": _feature_union,
    "FrozenEstimator": lambda frozen, part: part.child(frozen.estimator).transformer(),
    "SimpleImputer": _imputer,
    "MissingIndicator": _missing_indicator,
    "StandardScaler": _standard_scaler,
    "RobustScaler": _robust_scaler,
    "MaxAbsScaler": _max_abs_scaler,
    "MinMaxScaler": _min_max_scaler,
    "Normalizer": _normalizer,
    "KBinsDiscretizer": _discretizer,
    "PowerTransformer": _power_transformer,
    "PolynomialFeatures": _polynomial,
    "FunctionTransformer": _function_transformer,
    "OneHotEncoder": _one_hot_encoder,
    "OrdinalEncoder": _ordinal_encoder,
    "TargetEncoder": _target_encoder,
    **_each(_projection, "PCA IncrementalPCA TruncatedSVD"),
    **_each(_vectorizer, "TfidfVectorizer CountVectorizer"),
}

MODELS: dict[str, Callable[[Any, Part], Json]] = {
    "Pipeline": _pipeline,
    "CalibratedClassifierCV": _calibrated,
    "TransformedTargetRegressor": _transformed_target,
    "FrozenEstimator": lambda frozen, part: part.child(frozen.estimator).model(),
    **_each(_search, "GridSearchCV RandomizedSearchCV HalvingGridSearchCV HalvingRandomSearchCV"),
    **_each(
        _linear_regressor,
        """LinearRegression Ridge RidgeCV Lasso LassoCV ElasticNet ElasticNetCV Lars LarsCV
        LassoLars LassoLarsCV LassoLarsIC OrthogonalMatchingPursuit OrthogonalMatchingPursuitCV
        BayesianRidge ARDRegression HuberRegressor QuantileRegressor TheilSenRegressor SGDRegressor
        PassiveAggressiveRegressor LinearSVR PoissonRegressor GammaRegressor TweedieRegressor""",
    ),
    **_each(_logistic, "LogisticRegression LogisticRegressionCV LinearDiscriminantAnalysis"),
    **_each(
        _linear_classifier,
        """SGDClassifier RidgeClassifier RidgeClassifierCV LinearSVC Perceptron
        PassiveAggressiveClassifier""",
    ),
    **_each(
        _forest,
        """DecisionTreeClassifier DecisionTreeRegressor ExtraTreeClassifier ExtraTreeRegressor
        RandomForestClassifier RandomForestRegressor ExtraTreesClassifier ExtraTreesRegressor""",
    ),
    **_each(_gradient_boosting, "GradientBoostingClassifier GradientBoostingRegressor"),
    **_each(_histogram_boosting, "HistGradientBoostingClassifier HistGradientBoostingRegressor"),
    **_each(_support_vectors, "SVC NuSVC SVR NuSVR"),
    **_each(_xgboost, "XGBClassifier XGBRegressor XGBRFClassifier XGBRFRegressor"),
    **_each(_lightgbm, "LGBMClassifier LGBMRegressor"),
}
