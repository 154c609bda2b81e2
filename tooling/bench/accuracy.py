"""The peers' side of accuracy.mjs."""

import numpy as np
import pandas as pd
import xgboost
from sklearn import datasets, ensemble, metrics, model_selection, svm
from sklearn.calibration import CalibratedClassifierCV

from serving import serve


def birdstrikes():
    raw = pd.read_csv("../../docs/examples/birdstrikes/data/birdstrikes.csv", keep_default_na=False, na_values="")
    date = pd.to_datetime(raw["Flight Date"])
    features = raw.filter(regex="^(?!Cost|Effect|Flight Date)").assign(year=date.dt.year, month=date.dt.month)
    return features.assign(target=(raw["Effect Amount of damage"] != "None") * 1)


def penguins():
    frame = pd.read_csv("../testing/fixtures/penguins.csv").dropna(subset="mass")
    return frame.assign(target=frame.mass / 1000).drop(columns="mass")


def standardised(frame):
    return frame.assign(target=frame.target / frame.target.std())


SETS = {
    "birdstrikes": birdstrikes,
    "birdstrikes, 2,000": lambda: birdstrikes().iloc[::5],
    "breast cancer": lambda: datasets.load_breast_cancer(as_frame=True).frame,
    "digits": lambda: datasets.load_digits(as_frame=True).frame,
    "diabetes": lambda: standardised(datasets.load_diabetes(as_frame=True).frame),
    "penguins": penguins,
}


def is_classified(frame):
    return frame.target.nunique() <= 10


def folds_of(frame):
    kind = model_selection.StratifiedKFold if is_classified(frame) else model_selection.KFold
    return list(kind(5, shuffle=True, random_state=1).split(frame, frame.target))


def write(name, path):
    frame = SETS[name]()
    frame.to_csv(path, index=False)
    return {"classified": bool(is_classified(frame)), "folds": [[a.tolist(), b.tolist()] for a, b in folds_of(frame)]}


def estimators(classified):
    boosting = dict(n_estimators=100, max_depth=6, learning_rate=0.1, tree_method="hist", enable_categorical=True)
    if classified:
        machine = CalibratedClassifierCV(svm.SVC(), ensemble=False)
        return xgboost.XGBClassifier(**boosting), ensemble.RandomForestClassifier(random_state=1, n_jobs=-1), machine
    return xgboost.XGBRegressor(**boosting), ensemble.RandomForestRegressor(random_state=1, n_jobs=-1), svm.SVR()


def score(name, classifier, native=False):
    """The mean AUC or RMSE over the folds. Text is one-hot encoded, unless it is `native`."""
    frame = SETS[name]()
    x, y = frame.drop(columns="target"), frame.target.to_numpy()
    numbers = x.select_dtypes("number").columns
    x = x.astype({column: "category" for column in x.columns.difference(numbers)})
    x = x if native else pd.get_dummies(x, dtype=float).rename(columns=lambda c: c.replace("[", "(").replace("<", "("))
    model = dict(zip(["gbm", "randomForest", "svm"], estimators(is_classified(frame))))[classifier]
    results = []
    for train, test in folds_of(frame):
        own = x.copy()
        if classifier == "svm":
            own[numbers] = own[numbers].fillna(own[numbers].iloc[train].median())
            seen = own[numbers].iloc[train]
            own[numbers] = (own[numbers] - seen.mean()) / seen.std().replace(0, 1)
        model.fit(own.iloc[train], y[train])
        if is_classified(frame):
            chances = model.predict_proba(own.iloc[test])
            results.append(metrics.roc_auc_score(y[test], chances[:, 1] if chances.shape[1] == 2 else chances, multi_class="ovr"))
        else:
            results.append(metrics.root_mean_squared_error(y[test], model.predict(own.iloc[test])))
    return float(np.mean(results))


serve({"write": write, "score": score})
