"""Writes what scikit-learn and pandas give for each bit that they have.

Run from the repository's root, with scikit-learn and pandas installed: python tooling/peers/bits.py
"""

import json

import numpy as np
import pandas as pd
import sklearn
from sklearn import decomposition, feature_selection, impute
from sklearn import preprocessing as pre

FOLDER = "tooling/testing/fixtures"
EVERY = 7
SIZES = ["beak_length", "beak_depth", "flipper_length", "mass"]
penguins = pd.read_csv(f"{FOLDER}/penguins.csv")
complete = penguins.dropna().reset_index(drop=True)


def columns(names, values):
    """Every seventh row, by column, with None for missing."""
    frame = pd.DataFrame(np.asarray(values), columns=names).iloc[3::EVERY]
    return frame.astype(object).where(frame.notna(), None).to_dict("list")


def fitted(transformer, data, names, outputs=None, target=None):
    return columns(outputs or names, transformer.fit(data[names], target).transform(data[names]))


def kept(selector, names, target):
    return list(selector.fit(complete[names], complete[target]).get_feature_names_out())


def binned(strategy):
    cutter = pre.KBinsDiscretizer(5, encode="ordinal", strategy=strategy, quantile_method="linear")
    return fitted(cutter, complete, SIZES)


def lambdas(data):
    return list(pre.PowerTransformer(standardize=False).fit(data).lambdas_)


places = ["species", "island"]
one_hot = pre.OneHotEncoder(sparse_output=False).fit(complete[places])
pairs = [f"{a}_x_{b}" for i, a in enumerate(SIZES) for b in SIZES[i + 1 :]]
products = pre.PolynomialFeatures(interaction_only=True, include_bias=False)
kinds = [f"island_{name}" for name in sorted(set(complete.species))]
strikes = pd.read_csv("docs/examples/birdstrikes/data/birdstrikes.csv", nrows=500)
local = pd.to_datetime(strikes["Flight Date"], utc=True).dt.tz_convert("America/New_York").dt

results = {
    "version": sklearn.__version__,
    "imputer median": fitted(impute.SimpleImputer(strategy="median"), penguins, SIZES),
    "imputer mean": fitted(impute.SimpleImputer(), penguins, SIZES),
    "imputer mode": fitted(impute.SimpleImputer(strategy="most_frequent"), penguins, ["sex"]),
    "scaler minmax": fitted(pre.MinMaxScaler(), penguins, SIZES),
    "scaler robust": fitted(pre.RobustScaler(), penguins, SIZES),
    "discretizer frequency": binned("quantile"),
    "discretizer width": binned("uniform"),
    "quantileTransformer": fitted(pre.QuantileTransformer(n_quantiles=33), penguins, SIZES),
    "powerTransformer": fitted(pre.PowerTransformer(standardize=False), penguins, SIZES),
    "oneHotEncoder": fitted(one_hot, complete, places, list(one_hot.get_feature_names_out())),
    "targetEncoder": fitted(
        pre.TargetEncoder(smooth=10.0, target_type="continuous"), complete, places, None, complete.mass
    ),
    "targetEncoder two": fitted(pre.TargetEncoder(smooth=10.0), complete, places, None, complete.sex),
    "targetEncoder many": fitted(
        pre.TargetEncoder(smooth=10.0), complete, ["island"], kinds, complete.species
    ),
    "interactions": fitted(products, complete, SIZES, SIZES + pairs),
    "pca": fitted(decomposition.PCA(3, svd_solver="full"), complete, SIZES, ["PC1", "PC2", "PC3"]),
    "dateFeatures": columns(
        [f"at_{part}" for part in "year quarter month day weekday dayOfYear hour".split()],
        np.column_stack(
            [local.year, local.quarter, local.month, local.day, local.day_of_week + 1, local.day_of_year, local.hour]
        ),
    ),
    "lambdas": lambdas(penguins[SIZES]) + lambdas(penguins[["beak_length"]] - 40),
    "screen": kept(feature_selection.SelectKBest(feature_selection.f_regression, k=2), SIZES[:3], "mass"),
    "screen many": kept(feature_selection.SelectKBest(feature_selection.f_classif, k=2), SIZES, "species"),
}
with open(f"{FOLDER}/bits-sklearn.json", "w") as file:
    json.dump(results, file, separators=(",", ":"))
