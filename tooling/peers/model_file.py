"""A second reader of the model file, which shares no code with the packages.

It writes what each saved model of the tests must give for its rows. It cannot run plain functions, so
it leaves the models that have any, and those in BY_HAND, whose results were calculated by hand.

Run from the repository's root, with Python alone: python tooling/peers/model_file.py [folder]
"""

import json
import math
import re
import string
import struct
import sys
from datetime import datetime, timezone
from pathlib import Path
from zoneinfo import ZoneInfo

FOLDER = Path(sys.argv[1] if len(sys.argv) > 1 else "packages/tundra/src/file/fixtures")
BASE_64 = string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/"

# Missing is None. A boolean is 0 or 1, and a date is milliseconds since 1970.


def constant(saved):
    value = float(saved["value"]) if isinstance(saved, dict) else saved
    return None if value != value else value


def milliseconds(date):
    return round(date.replace(tzinfo=date.tzinfo or timezone.utc).timestamp() * 1000)


def iso_date(text):
    try:
        return milliseconds(datetime.fromisoformat(text))
    except ValueError:
        return None


def written_date(text, form):
    form, _, first_year = form.partition(" from ")
    for month in ["%b", "%B"]:
        codes = {"YYYY": "%Y", "YY": "%y", "MMM": month, "MM": "%m", "DD": "%d"}
        try:
            date = datetime.strptime(text, re.sub("Y+|M+|D+", lambda m: codes[m[0]], form))
            if first_year and "YYYY" not in form:
                date = date.replace(year=int(first_year) + (date.year - int(first_year)) % 100)
            return milliseconds(date)
        except ValueError:
            pass
    return None


def date_part(node, time):
    date = datetime.fromtimestamp(time / 1000, ZoneInfo(node["timeZone"]))
    others = {"quarter": (date.month + 2) // 3, "weekday": date.isoweekday(), "dayOfYear": date.timetuple().tm_yday}
    return others.get(node["part"]) or getattr(date, node["part"])


def unpacked(text):
    """A list of numbers of format 2: two counts, the entries, and if those are fewer, each item's place."""
    bits = "".join(f"{BASE_64.index(character):06b}" for character in text)

    def fields(start, width, count):
        return [int(bits[start + i * width : start + (i + 1) * width], 2) for i in range(count)]

    items, size = fields(0, 32, 2)
    entries = [struct.unpack(">d", field.to_bytes(8, "big"))[0] for field in fields(64, 64, size)]
    if size == items:
        return entries
    return [entries[place] for place in fields(64 + 64 * size, max(1, (size - 1).bit_length()), items)]


def unpacked_forest(forest):
    """A forest of format 2, as format 1 has it."""
    lists = {key: unpacked(text) for key, text in forest.items() if key not in ("base", "covers")}
    tests = []
    for operand, flags in zip(lists["operands"], map(int, lists["flags"])):
        test = {"operand": int(operand), "missingLeft": bool(flags & 1)}
        if flags & 2:
            test["below"] = lists["cuts"].pop(0)
        if flags & 4:
            test["among"] = [lists["codes"].pop(0) for _ in range(int(lists["codeCounts"].pop(0)))]
        tests.append(test)
    shape = [int(lists["splits"].pop(0)) if is_split else -1 for is_split in lists["isSplit"]]
    return {"base": forest["base"], "tests": tests, "shape": shape, "leaves": lists["leaves"]}


def trees(forest, operands):
    if "shape" not in forest:
        forest = unpacked_forest(forest)
    shape, leaves = list(forest["shape"]), list(forest["leaves"])

    def next_tree():
        entry = shape.pop(0)
        if entry == -1:
            return leaves.pop(0)
        test = forest["tests"][entry]
        left, right = next_tree(), next_tree()
        x = operands[test["operand"]]
        if x is None:
            return left if test["missingLeft"] else right
        if "below" in test:
            return left if x < test["below"] else right
        return left if "among" not in test or x in test["among"] else right

    total = forest["base"]
    while shape:
        total += next_tree()
    return total


def radial_sum(basis, point):
    flat = unpacked(basis["centers"]) if isinstance(basis["centers"], str) else basis["centers"]
    centers = [flat[i : i + len(point)] for i in range(0, len(flat), len(point))]
    bumps = [math.exp(-basis["gamma"] * math.dist(point, center) ** 2) for center in centers]
    return basis["intercept"] + sum(weight * bump for weight, bump in zip(basis["weights"], bumps))


def lookup(node, key, otherwise):
    table = dict(zip(map(constant, node["keys"]), map(constant, node["values"])))
    return None if key is None else table.get(key, otherwise)


def check(node, value, valid):
    assert valid != 0, node["problem"]
    return value


# These see missing operands.
TOLERANT = {
    "literal": lambda node: constant(node["value"]),
    "isMissing": lambda _, x: int(x is None),
    "coalesce": lambda _, a, b: b if a is None else a,
    "ifElse": lambda _, condition, yes, no: {1: yes, 0: no, None: None}[condition],
    "and": lambda _, *both: 0 if 0 in both else None if None in both else 1,
    "or": lambda _, *both: 1 if 1 in both else None if None in both else 0,
    "lookup": lookup,
    "check": check,
    "trees": lambda node, *operands: trees(node["forest"], operands),
}

# These are missing where an operand is, and where Python finds them undefined.
STRICT = {
    **{
        name: lambda node, x: getattr(math, node["kind"])(x)
        for name in "ceil cos exp expm1 floor log log10 log1p log2 sin sqrt".split()
    },
    "abs": lambda _, x: abs(x),
    "round": lambda _, x: math.floor(x + 0.5),
    "add": lambda _, a, b: a + b,
    "subtract": lambda _, a, b: a - b,
    "multiply": lambda _, a, b: a * b,
    "divide": lambda _, a, b: a / b,
    "remainder": lambda _, a, b: math.fmod(a, b),
    "power": lambda _, a, b: math.pow(a, b),
    "least": lambda _, a, b: min(a, b),
    "greatest": lambda _, a, b: max(a, b),
    "equal": lambda _, a, b: int(a == b),
    "less": lambda _, a, b: int(a < b),
    "lessOrEqual": lambda _, a, b: int(a <= b),
    "not": lambda _, x: 1 - x,
    "concat": lambda _, a, b: a + b,
    "toNumber": lambda _, x: x,
    "toDate": lambda _, text: iso_date(text),
    "parseDate": lambda node, text: written_date(text, node["format"]),
    "datePart": date_part,
    "matches": lambda node, text: int(bool(re.search(node["pattern"], text, re.I * ("i" in node["flags"])))),
    "bin": lambda node, x: sum(cut <= x for cut in node["cuts"]),
    "weightedSum": lambda node, *terms: constant(node["intercept"])
    + sum(constant(weight) * term for weight, term in zip(node["weights"], terms)),
    "radialSum": lambda node, *point: radial_sum(node["basis"], point),
}


def evaluate(nodes, row):
    values = []
    for node in nodes:
        kind, operands = node["kind"], [values[i] for i in node.get("args", [])]
        if kind == "column":
            values.append(row[node["name"]])
        elif kind in TOLERANT:
            values.append(TOLERANT[kind](node, *operands))
        else:
            try:
                values.append(None if None in operands else STRICT[kind](node, *operands))
            except (ValueError, ZeroDivisionError):
                values.append(None)
    return values


def shuffled(items, seed):
    """The order in which a sample draws rows is part of the format."""

    def mix(x):
        x = (x ^ x >> 16) * 0x85EBCA6B % 2**32
        x = (x ^ x >> 13) * 0xC2B2AE35 % 2**32
        return x ^ x >> 16

    items, state = list(items), mix(seed % 2**32)
    for i in range(len(items) - 1, 0, -1):
        state = (state + 0x9E3779B9) % 2**32
        other = mix(state) * (i + 1) >> 32
        items[i], items[other] = items[other], items[i]
    return items


def chosen(edits, values):
    """The places of the rows that stay, given the values of each row's nodes."""
    places = [i for i, own in enumerate(values) if "filter" not in edits or own[edits["filter"]] == 1]
    if "sample" in edits:
        groups, sample = {}, edits["sample"]
        for i in shuffled(places, sample["seed"]):
            groups.setdefault(values[i][sample["by"]], []).append(i)
        places = sorted(group[k % len(group)] for group in groups.values() for k in range(sample["size"]))
    for key in reversed(edits.get("order", [])):
        present = [i for i in places if values[i][key["by"]] is not None]
        present.sort(key=lambda i: values[i][key["by"]], reverse=key["descending"])
        places = present + [i for i in places if i not in present]
    return places


def replay(action, rows):
    values = [evaluate(action["nodes"], row) for row in rows]
    names = {pair["from"]: pair["to"] for pair in action["rename"]}
    return [
        {names.get(name, name): value for name, value in rows[i].items() if name not in action["drop"]}
        | {column["name"]: values[i][column["value"]] for column in action["set"]}
        for i in chosen(action.get("rows", {}), values)
    ]


def schemas(model):
    found = [[]]
    for saved in [step["schema"] for step in model["steps"]] + [model["output"]]:
        parts = [found[-1][part[0] : sum(part)] if isinstance(part, list) else [part] for part in saved]
        found.append(sum(parts, []))
    return found[1:]


def taken(value, field):
    if value is None or value == "":
        return None
    if field["type"] == "date":
        return iso_date(value) or written_date(value, field["format"])
    if field["type"] == "boolean":
        return int(value in (1, "true"))
    return float(value) if field["type"] == "number" else str(value)


def given(value, field):
    if value is not None and field["type"] == "date":
        date = datetime.fromtimestamp(value / 1000, timezone.utc)
        return date.isoformat(timespec="milliseconds").replace("+00:00", "Z")
    return bool(value) if value is not None and field["type"] == "boolean" else value


def predictions(classifier, rows):
    expression, classes = classifier["expression"], classifier.get("classes")
    scores = [[evaluate(expression["nodes"], row)[i] for i in expression["scores"]] for row in rows]
    if not classes:
        return {"scores": [own[0] for own in scores]}
    labels = classes["labels"]
    keys = [label if isinstance(label, str) else json.dumps(label) for label in labels]
    return {
        **({"scores": [own[classes["positive"]] for own in scores]} if len(labels) == 2 else {}),
        "classes": [None if None in own else labels[own.index(max(own))] for own in scores],
        "probabilities": [None if None in own else dict(zip(keys, own)) for own in scores],
    }


def results(model, raw):
    inputs, *_, outputs = schemas(model) * 2
    rows = [{field["name"]: taken(row.get(field["name"]), field) for field in inputs} for row in raw]
    for step in model["steps"]:
        rows = replay(step["action"], rows)
    if "expression" in model["classifier"]:
        return predictions(model["classifier"], rows)
    return {"munged": [{field["name"]: given(row[field["name"]], field) for field in outputs} for row in rows]}


def laid_out(value):
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        return "[\n" + ",\n".join(f"  {json.dumps(item)}" for item in value) + "\n ]"
    return json.dumps(value)


BY_HAND = ["term-options", "text-functions", "terms", "join", "history"]
BY_HAND += ["covers-of-leaves", "margins", "interval-linear", "interval-log", "interval-log1p"]

for file in sorted(FOLDER.rglob("*.model.json")):
    model = json.loads(file.read_text("utf8"))["model"]
    cases_file = file.with_name(file.name.replace(".model.", ".cases."))
    cases = json.loads(cases_file.read_text("utf8"))
    if not model["functions"] and file.name.split(".")[0] not in BY_HAND:
        cases |= results(model, cases["rows"])
    lines = [f" {json.dumps(key)}: {laid_out(value)}" for key, value in cases.items()]
    cases_file.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf8")
