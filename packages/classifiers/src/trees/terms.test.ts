// Trees on the terms of a text, from the step to the scores.
import { munge } from "@munge/munge";
import { tfidf } from "@munge/mungebits-stdlib";
import { tundraContainer } from "@munge/tundra";
import { describe, expect, test } from "vitest";
import { madeUpReviews } from "../../../../tooling/testing/reviews.ts";
import { gbm, randomForest } from "../index.ts";

const reviews = madeUpReviews(3000, { vocabulary: 100 });
const [training, fresh] = [reviews.slice(0, 1500), reviews.slice(1500)];
const ARGS = { target: "liked", idVar: "id", trees: 30 };

function accuracy(model, rows, target = "liked") {
  const classes = model.predict(rows, { type: "class" });
  return rows.filter((row, i) => row[target] === classes[i]).length / rows.length;
}

describe.each([
  ["gbm", gbm, { rowSample: 0.7, columnSample: 0.7, earlyStopping: 3 }],
  ["randomForest", randomForest, {}],
])("%s", (_, classifier, drawing) => {
  const train = (rows, args, step = tfidf("text")) =>
    tundraContainer({ ...classifier, mungeProcedure: [step] }).train(rows, { ...ARGS, ...args });

  test("is as accurate on terms as on the same columns written in full", async () => {
    const munged = munge(training, [tfidf("text")]);
    const full = await tundraContainer(classifier).train(munged.objects(), ARGS);
    const wanted = accuracy(full, munge(fresh, munged).objects());
    expect(accuracy(await train(training), fresh)).toBeGreaterThan(wanted - 0.015);
  });

  test("learns several classes from a term, a number and a level together", async () => {
    const rows = reviews.map(({ id, text, stars }) => {
      const shop = `s${id % 5}`;
      const signs = Number(/\bw2\b/.test(text)) + Number(stars > 0.5) + Number(shop === "s3");
      return { id, text, stars, shop, weight: 1 + (id % 3), kind: `k${signs}` };
    });
    const args = { target: "kind", weights: "weight", columnSample: 0.7 };
    const model = await train(rows.slice(0, 1500), args);
    expect(accuracy(model, rows.slice(1500), "kind")).toBeGreaterThan(0.98);
    const { text_w2, stars, shop } = model.output.importances;
    expect(Math.min(text_w2, stars, shop)).toBeGreaterThan(0.15);
  });

  test("the order of the rows changes no fit", async () => {
    const rows = training.map(({ stars, ...row }) => row);
    const scores = async (some) => [...(await train(some, drawing)).predict(fresh)];
    expect(await scores(rows.toReversed())).toBeNear(await scores(rows));
  });

  test("finds a rare term in a table too large to write in full", async () => {
    // 30,000 rows of 10,001 terms. The one that matters is in 3 rows, as the others are.
    const rows = Array.from({ length: 30_000 }, (_, id) => ({
      id,
      text: `all w${id % 10_000}`,
      y: id % 10_000 === 9999 ? 1.5 : 0,
    }));
    const model = await train(rows, { target: "y", task: "regression", trees: 3 });
    expect(Object.keys(model.output.importances)).toHaveLength(10_001);
    expect(model.output.importances.text_w9999).toBeNear(1);
  });
});

test.each([{ loss: "poisson" }, { loss: "absolute" }])(
  "gbm with %o learns from a term, and keeps it monotone",
  async (loss) => {
    const rows = training.map(({ id, text }) => ({ id, text, count: /\bw2\b/.test(text) ? 5 : 1 }));
    async function gap(monotone) {
      const model = tundraContainer({ ...gbm, mungeProcedure: [tfidf("text")] });
      await model.train(rows, { ...loss, monotone, target: "count", idVar: "id", depth: 1 });
      const [without, withTerm] = model.predict([{ text: "" }, { text: "w2" }]);
      return withTerm - without;
    }
    expect(await gap({ text_w2: 1 })).toBeNear(4, 0.02);
    expect(await gap({ text_w2: -1 })).toBe(0);
  },
);
