"""Writes what scikit-learn gives for penalised models, and for the metrics.

Run from the repository's root, with scikit-learn and pandas installed: python tooling/peers/models.py
"""

import json

import numpy as np
import pandas as pd
import sklearn
from sklearn import linear_model, metrics, svm

FOLDER = "tooling/testing/fixtures"
birds = pd.read_csv(f"{FOLDER}/penguins.csv").dropna().reset_index(drop=True)
sizes = birds[["beak_length", "beak_depth", "flipper_length"]]
x = (sizes - sizes.mean()) / sizes.std()
weights = 1 + np.arange(len(birds)) % 3
kilos, male = birds.mass / 1000, birds.sex == "MALE"


def least_squares(strength, alpha):
    model = linear_model.ElasticNet(alpha=strength, l1_ratio=alpha, tol=1e-14, max_iter=10**6)
    return model.fit(x, kilos, weights).predict(x[:10]).tolist()


def logistic(target, strength, alpha):
    cost = 1 / (strength * weights.sum()) if strength else np.inf
    solver = "saga" if alpha else "newton-cholesky"
    model = linear_model.LogisticRegression(C=cost, l1_ratio=alpha, solver=solver, tol=1e-13, max_iter=10**5)
    return model.fit(x, target, weights).predict_proba(x[::34]).tolist()


# Rounded, so that there are ties.
chances = linear_model.LogisticRegression().fit(x, male).predict_proba(x)[:, 1].round(1).clip(0.01, 0.99)
several = linear_model.LogisticRegression().fit(x, birds.island).predict_proba(x)
guesses = linear_model.LinearRegression().fit(x, kilos).predict(x).round(3)
islands = np.array(sorted(set(birds.island)))
likeliest = islands[several.argmax(axis=1)]
squared = dict(loss="squared_epsilon_insensitive", dual=False, epsilon=0.1, tol=1e-12, intercept_scaling=1e4)

results = {
    "version": sklearn.__version__,
    "lm": {alpha: least_squares(0.1, float(alpha)) for alpha in ["0", "0.5", "1"]},
    "sex": {alpha: logistic(male, 0.03, float(alpha)) for alpha in ["0", "0.5", "1"]},
    "island": {alpha: logistic(birds.island, 0.03, float(alpha)) for alpha in ["0", "0.5", "1"]},
    "unpenalised": logistic(birds.island, 0, 0),
    "svr": svm.SVR(tol=1e-6).fit(x, kilos).predict(x[:10]).tolist(),
    "linearSvr": svm.LinearSVR(**squared).fit(x, kilos).predict(x[:10]).tolist(),
    "svc": svm.SVC(tol=1e-6).fit(x, male).decision_function(x[:40]).tolist(),
    "predictions": {"chances": chances.tolist(), "several": several.tolist(), "guesses": guesses.tolist()},
    "regression": {
        "rmse": metrics.root_mean_squared_error(kilos, guesses),
        "mae": metrics.mean_absolute_error(kilos, guesses),
        "r2": metrics.r2_score(kilos, guesses),
    },
    "two": {
        "auc": metrics.roc_auc_score(male, chances),
        "averagePrecision": metrics.average_precision_score(male, chances),
        "logLoss": metrics.log_loss(male, chances),
        "brier": metrics.brier_score_loss(male, chances),
        "accuracy": metrics.accuracy_score(male, chances > 0.5),
        "f1": metrics.f1_score(male, chances > 0.5),
        "counts": metrics.confusion_matrix(male, chances > 0.5).tolist(),
    },
    "many": {
        "auc": metrics.roc_auc_score(birds.island, several, multi_class="ovr"),
        "averagePrecision": metrics.average_precision_score(pd.get_dummies(birds.island), several),
        "logLoss": metrics.log_loss(birds.island, several),
        "brier": metrics.brier_score_loss(birds.island, several),
        "accuracy": metrics.accuracy_score(birds.island, likeliest),
        "f1": metrics.f1_score(birds.island, likeliest, average="macro"),
        "counts": metrics.confusion_matrix(birds.island, likeliest).tolist(),
    },
}
with open(f"{FOLDER}/models.json", "w") as file:
    json.dump(results, file, separators=(",", ":"))
