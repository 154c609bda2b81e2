import { Random } from "@munge/base/internal";
import { munge } from "@munge/munge";
import { balanceClasses, tfidf } from "@munge/mungebits-stdlib";
import { tundraContainer } from "@munge/tundra";
import { describe, expect, test } from "vitest";
import { madeUpReviews } from "../../../../tooling/testing/reviews.ts";
import { svm } from "../index.ts";

async function fit(rows, args, mungeProcedure) {
  const warnings = [];
  const model = await tundraContainer({ ...svm, mungeProcedure }).train(rows, {
    ...args,
    onWarning: (message) => warnings.push(message),
  });
  return { model, warnings };
}

const line = (slope) =>
  Array.from({ length: 100 }, (_, i) => ({ x: i / 99, dep_var: (slope * i) / 99 }));

function rSquared(model, rows) {
  const squares = (guess) => rows.reduce((sum, row) => sum + (row.dep_var - guess(row)) ** 2, 0);
  const mean = rows.reduce((sum, row) => sum + row.dep_var / rows.length, 0);
  return 1 - squares((row) => model.predictRow(row)) / squares(() => mean);
}

describe.each(["rbf", "linear"])("a regression with the %s kernel", (kernel) => {
  test.each([1e-200, 0.01, 1, 100_000])("fits y = %d x by default", async (slope) => {
    const { model } = await fit(line(slope), { kernel });
    expect(Math.abs(model.predictRow({ x: 0.25 }) / slope - 0.25)).toBeLessThan(0.05);
  });

  test("takes an epsilon in the target's units", async () => {
    const { model } = await fit(line(0.01), { kernel, epsilon: 0.1 });
    expect(model.predictRow({ x: 0 })).toBeNear(model.predictRow({ x: 1 }));
    expect(model.output.epsilon).toBe(0.1);
  });
});

test("a cost that is given bounds each row's pull, in the target's units", async () => {
  const { model } = await fit(line(100_000), { cost: 1 });
  const rise = model.predictRow({ x: 1 }) - model.predictRow({ x: 0 });
  expect(rise).toBeGreaterThan(1);
  expect(rise).toBeLessThan(100);
});

test("one wild target does not flatten the fit", async () => {
  const { model } = await fit([...line(1), { x: 0.5, dep_var: 1e9 }]);
  expect(rSquared(model, line(1))).toBeGreaterThan(0.9);
});

test("the default gamma is 1 over the sum of the weighted variances", async () => {
  const rows = [
    { a: 1000, b: 0, w: 3, dep_var: 0.5 },
    { a: 1004, b: 8, w: 1, dep_var: 1.5 },
  ];
  expect((await fit(rows, { weights: "w" })).model.output.gamma).toBeNear(1 / (3 + 12));
});

test.each([
  [{ kernel: "linear", gamma: 1 }, '"gamma" has no effect'],
  [{ epsilon: 1 }, '"epsilon" has no effect'],
])("%o warns", async (args, words) => {
  const rows = line(1).map(({ x }) => ({ x, dep_var: x > 0.5 }));
  expect((await fit(rows, args)).warnings).toEqual([expect.stringContaining(words)]);
});

test("the linear kernel says once that it cannot see a duration between two times", async () => {
  const random = Random.seeded(1);
  const rows = Array.from({ length: 200 }, () => {
    const [start, gap] = [Math.round(1.6e12 + 9.5e10 * random()), Math.floor(30 * random())];
    return { start, end: start + gap, dep_var: gap > 15 };
  });
  const { warnings } = await fit(rows, { kernel: "linear" });
  expect(warnings).toEqual([expect.stringMatching(/nearly all of "(start|end)"/)]);
});

describe("on noise, which a narrow kernel learns by heart", () => {
  const random = Random.seeded(4);
  const noise = (length, share) =>
    Array.from({ length }, (_, id) => ({
      id,
      a: random(),
      b: random(),
      c: random(),
      dep_var: random() < share,
    }));
  const BY_HEART = { gamma: 100, cost: 10, carry: "id" };
  const nearCopies = noise(150, 0.5).flatMap((row) =>
    [0, 1, 2, 3].map((k) => ({ ...row, a: row.a + k / 1e4 })),
  );
  /** The mean score of the positive training rows. */
  function confidence(model, rows) {
    const scores = model.predict(rows.filter((row) => row.dep_var));
    return scores.reduce((sum, score) => sum + score / scores.length, 0);
  }

  test("the copies of a row do not vouch for it", async () => {
    const rows = noise(300, 0.2);
    const { model } = await fit(rows, BY_HEART, [balanceClasses({ method: "up" })]);
    expect(confidence(model, rows)).toBeLessThan(0.8);
  });

  test.each(["group", "time"])("nor do the rows of its %s", async (role) => {
    const leaky = await fit(nearCopies, BY_HEART);
    const { model, warnings } = await fit(nearCopies, { ...BY_HEART, [role]: "id" });
    expect(confidence(leaky.model, nearCopies)).toBeGreaterThan(0.95);
    expect(confidence(model, nearCopies)).toBeLessThan(0.8);
    expect(warnings).toEqual([]);
  });

  test("a class that is all in one group is calibrated without folds, with a warning", async () => {
    const rows = noise(60, 0.3).map((row) => ({ ...row, id: row.dep_var ? -1 : row.id }));
    const { warnings } = await fit(rows, { group: "id" });
    expect(warnings).toEqual([expect.stringContaining("calibrated on the training rows")]);
  });
});

describe("on the terms of a text", () => {
  const ARGS = { target: "liked", idVar: "id" };
  /** 110,000 rows of 2,400 terms: too large to write in full, yet few enough terms for a Hessian. */
  const large = Array.from({ length: 110_000 }, (_, id) => ({
    id,
    text: `w${id % 2400}`,
    liked: id % 2 === 0,
  }));

  test("the linear kernel fits what it does on the same columns written in full", async () => {
    const rows = madeUpReviews(400, { vocabulary: 40 });
    const written = munge(rows, [tfidf("text")]).objects();
    const sparse = await fit(rows, { ...ARGS, kernel: "linear" }, [tfidf("text")]);
    const full = await fit(written, { ...ARGS, kernel: "linear" });
    expect([...sparse.model.predict(rows)]).toBeNear([...full.model.predict(written)], 1e-3);
  });

  test("the linear kernel takes a table too large to write in full", async () => {
    const { model } = await fit(large, { ...ARGS, kernel: "linear" }, [tfidf("text")]);
    expect(model.predict(large.slice(0, 2), { type: "class" })).toEqual([true, false]);
  });

  test("the radial kernel refuses many, and names the linear one", async () => {
    await expect(fit(large.slice(0, 5000), ARGS, [tfidf("text")])).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
      message: expect.stringContaining('Use { kernel: "linear" }'),
    });
  });
});
