import { gzipSync } from "node:zlib";
import { munge } from "@munge/munge";
import { newVariable, renamer } from "@munge/mungebits-stdlib";
import { deserialize, serialize } from "@munge/tundra";
import { describe, expect, test } from "vitest";
import { BOOSTER_FIXTURES, boostersIn } from "../../../tooling/testing/boosters.ts";
import { importedPipeline, SAVED_PIPELINES } from "../../../tooling/testing/pipelines.ts";
import { importModel } from "./index.ts";

function booster(name) {
  const found = boostersIn(BOOSTER_FIXTURES).find(({ file }) => file === name);
  const load = (options) =>
    importModel(found.bytes, { ...found.options, onWarning() {}, ...options });
  const scored = found.rows.map((row, i) => ({ ...row, prediction: found.predictions[i][0] }));
  return { ...found, load, scored };
}

const binary = booster("lightgbm-binary.txt");
const many = booster("lightgbm-softmax.txt");
const poisson = booster("xgboost-poisson.json");

describe("the kind of file", () => {
  test.each([
    ["a pickle", Uint8Array.of(0x80, 4, 0x95, 1, 2), "pickle"],
    ["a compressed file", gzipSync(binary.bytes), "compressed"],
    ["an empty file", new Uint8Array(), "empty"],
    ["a table", "a,b\n1,2\n", "Munge imports"],
    ["other JSON", '{ "a": 1 }', "Munge imports"],
    ["LightGBM's dump", '{ "tree_info": [] }', "save_model"],
    ["a Munge model", serialize(binary.load()), "Munge model already"],
  ])("%s is refused as what it is", (_, bytes, words) => {
    expect(() => importModel(bytes)).toFailWith("BAD_MODEL_FILE", words);
  });

  test("is found in text, in a buffer and behind a byte-order mark, with Windows' line ends", () => {
    const text = binary.bytes.toString();
    const forms = [
      text,
      new Uint8Array(binary.bytes).buffer,
      `\ufeff${text.replaceAll("\n", "\r\n")}`,
    ];
    const load = (bytes) => importModel(bytes, { ...binary.options, onWarning() {} });
    for (const form of forms) expect(serialize(load(form))).toBe(serialize(binary.load()));
  });

  test("a path is not content, and a file past the limit is not read", () => {
    expect(() => importModel("models/booster.json")).toFailWith("BAD_ARGUMENT", "content");
    expect(() => importModel(new Uint8Array(501 * 2 ** 20))).toFailWith("LIMIT_EXCEEDED", "501");
  });
});

describe("options", () => {
  test("labels go in Python's order, whose second class is the score", () => {
    const model = binary.load({ labels: ["good", "bad"] });
    const [row, [p]] = [binary.rows[0], binary.predictions[0]];
    expect(model.predictRow(row)).toBeNear(p);
    expect(model.predictRow(row, { type: "probabilities" })).toBeNear({ bad: p, good: 1 - p });
    const flipped = binary.load({ labels: ["good", "bad"], positive: "good" });
    expect(deserialize(serialize(flipped)).predictRow(row)).toBeNear(1 - p);
  });

  test("features name the columns of an array", () => {
    const features = ["a", "b", "c", "d"];
    const { model, rows, type, expectPython } = importedPipeline("array", SAVED_PIPELINES, {
      features,
    });
    const named = rows.map((row) => Object.fromEntries(features.map((f, i) => [f, row[`x${i}`]])));
    expectPython(model.predict(named, { type }));
  });

  test.each([
    [binary, { labels: ["a", "b", "c"] }, "has 2 classes"],
    [binary, { labels: ["a", "a"] }, "different values"],
    [binary, { positive: "bad" }, "one of the classes"],
    [binary, { features: ["a"] }, '"features" names 1'],
    [binary, { missing: -999 }, "no use for"],
    [binary, { lables: [] }, 'Did you mean "labels"'],
    [poisson, { labels: [0, 1] }, "regression"],
  ])("a wrong one is refused: %#", ({ load }, options, words) => {
    expect(() => load(options)).toFailWith("BAD_ARGUMENT", words);
  });

  test("categories of a column that is not there are refused", () => {
    expect(() => poisson.load({ categories: { nowhere: ["a"] } })).toFailWith("UNKNOWN_COLUMN");
  });
});

describe("check", () => {
  test("reports the rows and the largest difference", () => {
    const { checkedRows, largestDifference } = poisson.load({ check: poisson.scored }).output;
    expect(checkedRows).toBe(poisson.rows.length);
    expect(largestDifference).toBeGreaterThan(0);
    expect(largestDifference).toBeLessThan(1e-5);
  });

  test.each([1.001, Number.NaN])("refuses a prediction that is %d times ours", (factor) => {
    const check = poisson.scored.with(2, {
      ...poisson.scored[2],
      prediction: factor * poisson.scored[2].prediction,
    });
    expect(() => poisson.load({ check })).toFailWith("SKEW", "In row 3");
  });

  test("takes classes, or lists of probabilities", () => {
    const labels = many.predictions[0].map((_, k) => `class ${k}`);
    const withEach = (f) =>
      many.rows.map((row, i) => ({ ...row, prediction: f(many.predictions[i]) }));
    const best = (list) => labels[list.indexOf(Math.max(...list))];
    const worst = (list) => labels[list.indexOf(Math.min(...list))];
    const proved = (f) => many.load({ labels, check: withEach(f) }).output;
    expect(proved((list) => list).largestDifference).toBeLessThan(1e-12);
    expect(proved(best)).not.toHaveProperty("largestDifference");
    expect(() => proved(worst)).toFailWith("SKEW");
    expect(() => proved((list) => list[0])).toFailWith("BAD_ARGUMENT", "each row's class");
  });

  test("needs rows and their predictions", () => {
    for (const check of [[], poisson.rows]) {
      expect(() => poisson.load({ check })).toFailWith("BAD_ARGUMENT", '"prediction"');
    }
  });
});

describe("mungeProcedure", () => {
  const [first] = poisson.columns;
  const raw = poisson.scored.map(({ [first]: value, ...rest }) => ({
    half: value === null ? null : value / 2,
    ...rest,
  }));
  const steps = [renamer({ half: "given" }), newVariable(first, "given * 2")];
  const munged = munge(raw, steps, { target: "prediction" });

  test("makes one model that takes raw rows", () => {
    const model = deserialize(serialize(poisson.load({ mungeProcedure: munged })));
    expect([...model.predict(raw)]).toBeNear(poisson.predictions.flat(), 1e-5);
  });

  test("is checked on raw rows or on munged ones", () => {
    for (const check of [raw, poisson.scored]) {
      expect(poisson.load({ mungeProcedure: munged, check }).output.checkedRows).toBe(raw.length);
    }
  });

  test("must give the columns that the model reads", () => {
    const mungeProcedure = munge(raw, [renamer({ half: "given" })]);
    expect(() => poisson.load({ mungeProcedure })).toFailWith("UNKNOWN_COLUMN", `"${first}"`);
  });
});
