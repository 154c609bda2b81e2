"""Answers calls from python.mjs: one line of JSON in, one out."""

import json
import sys
from importlib.metadata import version


def versions():
    return {name: version(name) for name in ["scikit-learn", "pandas", "polars", "xgboost-cpu"]}


def serve(functions):
    for line in sys.stdin:
        name, *args = json.loads(line)
        print(json.dumps({**functions, "versions": versions}[name](*args)), flush=True)
