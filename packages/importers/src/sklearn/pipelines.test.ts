import { readFileSync } from "node:fs";
import { join } from "node:path";
import { MungeError } from "@munge/plan";
import { deserialize, serialize, toModule } from "@munge/tundra";
import { describe, expect, test } from "vitest";
import { seededRandom } from "#testing";
import {
  importedPipeline,
  pipelinesIn,
  SAVED_PIPELINES,
} from "../../../../tooling/testing/pipelines.ts";
import { importModel } from "../index.ts";

const textOf = (name) => readFileSync(join(SAVED_PIPELINES, `${name}.json`), "utf8");

/** Imports a saved pipeline after a change to its JSON. */
function changed(name, change) {
  const document = JSON.parse(textOf(name));
  change(document);
  return importModel(JSON.stringify(document), { onWarning() {} });
}

describe.each(pipelinesIn(SAVED_PIPELINES))("%s", (name) => {
  test("scores new rows as in Python, every way", async () => {
    const { model, rows, type, expectPython } = importedPipeline(name);
    const source = encodeURIComponent(toModule(model).js);
    const { predict } = await import(`data:text/javascript,${source}`);
    expectPython(model.predict(rows, { type }));
    expectPython(rows.map((row) => model.predictRow(row, { type })));
    expectPython(deserialize(serialize(model)).predict(rows, { type }));
    expectPython(rows.map((row) => predict(row, { type })));
  });

  test("with any value changed, gives a model that saves, or an error of ours", () => {
    const random = seededRandom(name.length);
    const pick = (list) => list[Math.floor(random() * list.length)];
    const others = [0, 1, -1, 0.5, 2 ** 31, 1e308, "", "constructor", null, true, [], {}, [[]]];
    let refused = 0;
    for (let i = 0; i < 60; i++) {
      try {
        const model = changed(name, (document) => {
          let [parent, key] = [document, pick(["model", "model", "model", "columns", "recorded"])];
          while (Object.keys(parent[key] ?? {}).length > 0 && random() < 0.93) {
            if (typeof parent[key] === "string") break;
            [parent, key] = [parent[key], pick(Object.keys(parent[key]))];
          }
          parent[key] = pick([...others, { number: "NaN" }, { number: "Infinity" }]);
        });
        deserialize(serialize(model));
      } catch (thrown) {
        if (!(thrown instanceof MungeError)) throw thrown;
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(20);
  });
});

test("each transformer is a step, named by its place, that says what it holds", () => {
  const { pipeline } = importedPipeline("logistic-two").model;
  expect(pipeline.pieces.map((piece) => [piece.name, piece.describe().split("\n")[0]])).toEqual([
    ["columntransformer", "ColumnTransformer"],
    ["columntransformer__pipeline__simpleimputer", "SimpleImputer"],
    ["columntransformer__pipeline__standardscaler", "StandardScaler"],
    ["columntransformer__onehotencoder", "OneHotEncoder"],
  ]);
  expect(pipeline.describe()).toContain("grade: 3 levels: 10, 20, 35");
});

test("a column that the pipeline drops is not asked for", () => {
  const { model, rows } = importedPipeline("logistic-two");
  const { note: _, ...needed } = rows[0];
  expect(model.predictRow(needed)).toBe(model.predictRow(rows[0]));
});

test("the proof is reported, and its rows are not kept", () => {
  const { columns } = JSON.parse(textOf("logistic-two"));
  const { model } = importedPipeline("logistic-two");
  expect(model.output.checkedRows).toBe(columns[0].values.length);
  expect(model.output.largestDifference).toBeLessThan(1e-12);
  const notes = columns.find(({ name }) => name === "note").values;
  const saved = serialize(model);
  expect(notes.filter((note) => note.length > 9 && saved.includes(note))).toEqual([]);
});

test("a model that disagrees with one recorded prediction is refused", () => {
  const nudge = ({ recorded }) => {
    recorded.scores[1][4] += 1e-8;
  };
  expect(() => changed("logistic-two", nudge)).toFailWith("SKEW", "on 1 of", "In row 5");
});

test("a model that disagrees in a class is refused", () => {
  const flip = ({ recorded: { classes } }) => {
    classes[0] = classes[0] === "yes" ? "no" : "yes";
  };
  expect(() => changed("linear-svc-two", flip)).toFailWith("SKEW", "In row 1");
});

test("a file whose recorded rows were removed is refused", () => {
  const strip = (document) => {
    document.recorded = {};
  };
  expect(() => changed("logistic-two", strip)).toFailWith("BAD_MODEL_FILE", "recorded rows");
});

test("a model with no probabilities says so", () => {
  const warnings = [];
  const model = importModel(textOf("linear-svc-two"), { onWarning: (text) => warnings.push(text) });
  expect(model.decision.isProbability).toBe(false);
  expect(warnings).toEqual([expect.stringContaining("are not probabilities")]);
});

const encoderOf = ({ model }) => model.steps[0].branches[1].transformer;

test('an encoder with handle_unknown="error" refuses a new category by name', () => {
  const model = changed("logistic-two", (document) => {
    encoderOf(document).refusesUnknown = true;
  });
  const row = { ...importedPipeline("logistic-two").rows[1], city: "Atlantis" };
  expect(() => model.predictRow(row)).toFailWith("REFUSED_VALUE", '"city"', '"Atlantis"');
});

test("what has no translation is refused by its name and its place", () => {
  const place = 'OneHotEncoder at "columntransformer__onehotencoder"';
  const rename = (document) => {
    encoderOf(document).kind = "hashing";
  };
  expect(() => changed("logistic-two", rename)).toFailWith("NOT_TRANSLATABLE", place);
  const addNone = (document) => encoderOf(document).columns[0].categories.push(null);
  expect(() => changed("logistic-two", addNone)).toFailWith("NOT_TRANSLATABLE", place, "None");
});

test("a column that Munge cannot hold is refused only if the model reads it", () => {
  const unreadable = (name) => (document) => {
    const column = document.columns.find((each) => each.name === name);
    Object.assign(column, { type: "other", values: column.values.map(() => null) });
  };
  expect(changed("logistic-two", unreadable("note")).trained).toBe(true);
  expect(() => changed("logistic-two", unreadable("city"))).toFailWith(
    "NOT_TRANSLATABLE",
    '"city"',
  );
});

test("a newer export, and parts nested without end, are refused", () => {
  const newer = (document) => Object.assign(document, { version: 2 });
  expect(() => changed("array", newer)).toFailWith("NEWER_FORMAT");
  const nest = (document) => {
    for (let i = 0; i < 60; i++) {
      document.model = { kind: "pipeline", steps: [], model: document.model };
    }
  };
  expect(() => changed("array", nest)).toFailWith("BAD_MODEL_FILE", "nested too deeply");
});
