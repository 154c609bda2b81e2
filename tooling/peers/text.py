"""Writes what scikit-learn gives for the terms of real reviews.

Run from the repository's root, with scikit-learn and pandas installed: python tooling/peers/text.py
"""

import json

import pandas as pd
from sklearn import feature_extraction, linear_model, metrics

FOLDER = "tooling/testing/fixtures"
reviews = pd.read_csv(f"{FOLDER}/reviews.csv")
held_out = reviews.index % 4 == 0
training, test = reviews[~held_out], reviews[held_out]


def results(**options):
    vectorizer = feature_extraction.text.TfidfVectorizer(**options)
    model = linear_model.LogisticRegression(tol=1e-8, max_iter=1000).fit(vectorizer.fit_transform(training.text), training.liked)
    terms, values = vectorizer.get_feature_names_out(), vectorizer.transform(test.text)
    scores = model.predict_proba(values)[:, 1]
    return {
        "terms": len(terms),
        "values": [dict(zip(terms[row.indices], row.data)) for row in values[::75]],
        "scores": list(scores[::75]),
        "auc": metrics.roc_auc_score(test.liked, scores),
    }


with open(f"{FOLDER}/text-sklearn.json", "w") as file:
    json.dump({"words": results(), "pairs": results(ngram_range=(1, 2), min_df=2)}, file, separators=(",", ":"))
