import { gbm, logistic } from "@munge/classifiers";
import { munge } from "@munge/munge";
import { stringEncoder, textCleaner, tfidf } from "@munge/mungebits-stdlib";
import { mungeOn, trainOn } from "@munge/sql";
import { serialize, tundraContainer } from "@munge/tundra";
import { describe, expect, test } from "vitest";
import { rowsOf } from "#testing";
import { madeUpReviews } from "../../testing/reviews.ts";
import { bothWays, byId, selected, tableOf } from "../comparing.ts";

const NOTES = rowsOf({
  x: [
    "Late, late and LATE again",
    "paid late",
    "l'été 2024: ça_va 😀 𐐀𐐷 \\ $\u007bx} 'q'",
    "東京 tower—東京、タワー",
    "a",
    "?!",
    "__proto__ constructor",
    null,
    "paid late",
  ],
});

export function termsAgree(engineOf) {
  describe("terms", () => {
    test.each([
      ["words", tfidf("x")],
      ["pairs, cut short at a tie", tfidf("x", { ngrams: 2, terms: 9 })],
      ["triples alone", tfidf("x", { ngrams: [3, 3] })],
      ["common words", tfidf("x", { minCount: 2 })],
      ["runs of characters", stringEncoder("x", { components: 3, ngrams: [2, 4] })],
      ["cleaned text", textCleaner("x")],
    ])("%s are learned and computed alike", async (_, step) => {
      const engine = engineOf();
      const trained = await mungeOn(engine, await tableOf(engine, NOTES), [step]);
      expect(serialize(trained)).toBe(serialize(munge(NOTES, [step])));
      const [found, wanted] = await bothWays(engine, NOTES, [step]);
      expect(found).toBeNear(wanted);
    });

    test("a linear model of 20,000 terms is trained, and scores alike", async () => {
      const engine = engineOf();
      const rows = madeUpReviews(1000, { vocabulary: 50_000, words: 40 });
      const from = await tableOf(engine, rows);
      const fields = { ...logistic, mungeProcedure: [tfidf("text", { ngrams: 2 })] };
      const roles = { target: "liked", idVar: "id" };
      const model = await trainOn(engine, from, fields, roles);
      expect(Object.keys(model.output.coefficients)).toHaveLength(20_001);
      const inMemory = await tundraContainer(fields).train(rows, roles);
      const scores = byId(await selected(engine, model, from)).map((row) => row.prediction);
      expect(scores).toBeNear([...model.predict(rows)]);
      expect(scores).toBeNear([...inMemory.predict(rows)], 1e-3);
    });

    test("trees on terms score alike", async () => {
      const engine = engineOf();
      const rows = madeUpReviews(600);
      const from = await tableOf(engine, rows);
      const fields = { ...gbm, mungeProcedure: [tfidf("text")] };
      const model = await trainOn(engine, from, fields, {
        target: "liked",
        idVar: "id",
        trees: 20,
      });
      const scores = byId(await selected(engine, model, from)).map((row) => row.prediction);
      expect(new Set(scores).size).toBeGreaterThan(20);
      expect(scores).toBeNear([...model.predict(rows)]);
    });
  });
}
