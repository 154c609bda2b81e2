import { readTable } from "@munge/adapters";
import { lm, logistic } from "@munge/classifiers";
import { auc } from "@munge/evaluate";
import { compileRow, munge } from "@munge/munge";
import { serialize, toModule, tundraContainer } from "@munge/tundra";
import { describe, expect, test, vi } from "vitest";
import { columnOf, expected, fixture, rowsOf } from "#testing";
import { madeUpReviews } from "../../../../tooling/testing/reviews.ts";
import * as std from "../index.ts";

const { stringEncoder, textCleaner, tfidf } = std;

describe("tfidf on real reviews", async () => {
  const reviews = (await readTable(fixture("reviews.csv"))).select("text", "liked").objects();
  const training = reviews.filter((_, i) => i % 4 !== 0);
  const heldOut = reviews.filter((_, i) => i % 4 === 0);
  const shown = heldOut.filter((_, i) => i % 75 === 0);

  test.each([
    ["words", {}],
    ["pairs", { ngrams: 2, minCount: 2 }],
  ])("%s have scikit-learn's values, and with logistic its scores", async (name, options) => {
    const peer = expected("text-sklearn")[name];
    const model = tundraContainer({ ...logistic, mungeProcedure: [tfidf("text", options)] });
    await model.train(training, { target: "liked" });
    const munged = model.munge(shown.map(({ text }) => ({ text })));
    expect(munged.numCols()).toBe(peer.terms);
    const terms = munged
      .objects()
      .map((row) => Object.entries(row).filter(([, value]) => value !== 0));
    const named = terms.map((row) =>
      Object.fromEntries(row.map(([column, value]) => [column.slice(5), value])),
    );
    expect(named).toBeNear(peer.values);
    expect([...model.predict(shown)]).toBeNear(peer.scores, 1e-3);
    expect(
      auc(
        heldOut.map(({ liked }) => liked),
        model.predict(heldOut),
      ),
    ).toBeNear(peer.auc, 1e-3);
  });
});

describe("tfidf", () => {
  const NOTES = rowsOf({ note: ["late, LATE fee", "paid fee", "paid", null] });

  test("keeps the terms that most rows have, and gives zeros for text with none", () => {
    const munged = munge(NOTES, [tfidf("note", { terms: 2 })]);
    expect(munged.columnNames()).toEqual(["note_fee", "note_paid"]);
    expect(columnOf(munged, "note_fee")).toBeNear([1, Math.SQRT1_2, 0, 0]);
    expect(compileRow(munged)({ note: "unseen" })).toEqual({ note_fee: 0, note_paid: 0 });
  });

  test("a term whose name is taken is left out, with a warning", () => {
    const onWarning = vi.fn();
    const steps = [std.newVariable("note_fee", "7"), tfidf("note")];
    expect(columnOf(munge(NOTES, steps, { onWarning }), "note_fee")).toEqual([7, 7, 7, 7]);
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('"note_fee" already')]]);
  });

  test("later steps take its columns as they take any", () => {
    const steps = [
      tfidf("note"),
      std.orderer("note_paid", { descending: true }),
      std.newVariable("both", "note_fee + note_paid"),
      std.scaler("note_paid", { method: "minmax" }),
    ];
    const munged = munge(NOTES, steps);
    expect(columnOf(munged, "note_paid")).toBeNear([1, Math.SQRT1_2, 0, 0]);
    expect(columnOf(munged, "both").slice(0, 2)).toBeNear([1, Math.SQRT2]);
  });

  test.each([
    [{ ngrams: [2, 1] }, "BAD_ARGUMENT"],
    [{ terms: 0 }, "BAD_ARGUMENT"],
    [{ minCount: 9 }, "NOTHING_TO_LEARN"],
  ])("%j is refused", (options, code) => {
    expect(() => munge(NOTES, [tfidf("note", options)])).toFailWith(code);
  });

  describe("with more cells than could be written in full", () => {
    const rows = madeUpReviews(30_000, { vocabulary: 200_000, words: 8 });

    test("a linear model trains, and its module has no line for each term", async () => {
      const weighted = rows.map((row) => ({ ...row, y: Number(row.liked), weight: row.id % 9 }));
      const model = tundraContainer({ ...lm, mungeProcedure: [tfidf("text")] });
      await model.train(weighted, { target: "y", weights: "weight", carry: ["id", "liked"] });
      expect(Object.keys(model.output.coefficients)).toHaveLength(20_001);
      expect(
        auc(
          rows.map(({ liked }) => liked),
          model.predict(rows),
        ),
      ).toBeGreaterThan(0.9);
      expect(toModule(model).js.split("\n").length).toBeLessThan(1000);
      expect(model.predict(model.munge(rows.slice(0, 50)))).toBeNear(
        model.predict(rows.slice(0, 50)),
      );
    });

    test("a step that needs them in full is refused", () => {
      const steps = { Terms: tfidf("text"), Clip: std.truncator(std.isNumeric) };
      expect(() => munge(rows, steps)).toFailWith(
        "LIMIT_EXCEEDED",
        /"Clip".*Make tfidf the last step/,
      );
    });
  });
});

describe("stringEncoder", () => {
  const JOBS = [
    "Police Officer",
    "Firefighter",
    "Bus Operator",
    "Office Clerk",
    "School Nurse",
    "Librarian",
  ];
  const rows = JOBS.flatMap((job, i) => Array(i + 1).fill({ job }));
  const munged = munge(rows, [stringEncoder("job")]);
  const encode = (job) => Object.values(compileRow(munged)({ job }));
  const distance = (a, b) => Math.hypot(...encode(a).map((x, k) => x - encode(b)[k]));

  test.each([
    ["police oficer III", "Police Officer"],
    ["Fire-fighter", "Firefighter"],
    ["operator, bus", "Bus Operator"],
    ["Libarian", "Librarian"],
  ])("%s lands nearest to %s", (misspelt, job) => {
    expect(JOBS.toSorted((a, b) => distance(misspelt, a) - distance(misspelt, b))[0]).toBe(job);
  });

  test("with a component for each level, it loses nothing of their length of 1", () => {
    expect(munged.columnNames()).toEqual([1, 2, 3, 4, 5, 6].map((k) => `job_${k}`));
    expect(JOBS.map((job) => Math.hypot(...encode(job)))).toBeNear(Array(6).fill(1), 1e-4);
  });

  test("the order of the rows does not change the file", () => {
    expect(serialize(munge(rows.toReversed(), [stringEncoder("job")]))).toBe(serialize(munged));
  });
});

test.each([
  [{}, "sao paulo"],
  [{ case: "upper" }, "SAO PAULO"],
  [{ case: "keep", accents: "keep" }, "Sa\u0303o PAULO"],
  [{ padding: "keep" }, "\tsao \u00a0paulo "],
])("textCleaner with %j", (options, cleaned) => {
  const rows = [{ town: "\tSa\u0303o \u00a0PAULO " }];
  expect(columnOf(munge(rows, [textCleaner("town", options)]), "town")).toEqual([cleaned]);
});

test("regexFactor and groupStatistic can name their output", () => {
  const rows = rowsOf({ job: ["chef", "nurse", "baker"], pay: [1, 5, 3] });
  const steps = [
    std.regexFactor("job", { cases: { food: /chef|baker/ }, name: "trade" }),
    std.groupStatistic("pay", { by: "trade", name: "usual" }),
  ];
  expect(munge(rows, steps).objects()[0]).toEqual({ job: "chef", pay: 1, trade: "food", usual: 2 });
  const taken = std.regexFactor("job", { cases: { food: /chef/ }, name: "pay" });
  expect(() => munge(rows, [taken])).toFailWith("NAME_COLLISION", '"pay"');
});

describe("after tfidf", () => {
  const rows = rowsOf({
    text: ["good tea", "bad tea", null, "good jam", "bad jam", "good good"],
    x: [1, null, 3, 5, 2, 9],
    y: [1, 0, 0, 1, 0, 1],
  });
  const scoresOf = async (mungeProcedure, data = rows, args = {}) => {
    const model = tundraContainer({ ...logistic, mungeProcedure });
    await model.train(data, { target: "y", ...args });
    return [...model.predict(rows)];
  };

  test("imputer leaves the terms alone, so they keep their ridge", async () => {
    const rename = std.renamer({ text_tea: "tea" });
    expect(await scoresOf([tfidf("text"), rename, std.imputer()])).toBeNear(
      await scoresOf([std.imputer("x"), tfidf("text")], rows, { lambda: 1 / 6 }),
    );
    const flagged = munge(rows, [tfidf("text"), std.imputer(/^text|x/, { indicator: true })]);
    expect(flagged.columnNames().filter((name) => name.endsWith("_missing"))).toEqual([
      "x_missing",
    ]);
  });

  test("the default ridge takes a weight of 3 as three copies of the row", async () => {
    const steps = [std.dropVariables("x"), tfidf("text")];
    const weighted = rows.map((row) => ({ ...row, w: 3 }));
    expect(await scoresOf(steps, weighted, { weights: "w" })).toBeNear(
      await scoresOf(steps, rows, { lambda: 1 / 18 }),
    );
  });

  test("imputer fills a term that a step has made missing", () => {
    const gaps = std.replaceVariable("text_tea", "text_tea > 0 ? 7 : null");
    const munged = munge(rows, [tfidf("text"), gaps, std.imputer()]);
    expect(columnOf(munged, "text_tea")).toEqual([7, 7, 7, 7, 7, 7]);
  });
});
