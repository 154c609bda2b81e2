import { join } from "node:path";
import { readTable } from "@munge/adapters";
import { gbm, lm, logistic } from "@munge/classifiers";
import { munge, trainOnly } from "@munge/munge";
import * as std from "@munge/mungebits-stdlib";
import { tundraContainer } from "@munge/tundra";
import { expect, test, vi } from "vitest";
import { ROOT, seededRandom } from "#testing";
import { crossValidate, holdOut, search } from "../index.ts";

const rows = Array.from({ length: 60 }, (_, i) => ({
  x: i,
  g: `g${i % 7}`,
  t: Math.floor((59 - i) / 4),
  dep_var: i % 6 === 0,
}));
const line = rows.map(({ x }) => ({ x, dep_var: 2 * x }));
const maker = (classifier, mungeProcedure?, defaultArgs?) => () =>
  tundraContainer({ ...classifier, mungeProcedure, defaultArgs });

/** The rows on each side of each split, as a classifier sees them. */
async function splitsOf(validate, options) {
  const splits = [];
  const spy = {
    train: (data) => splits.push({ train: data.objects() }),
    predict: (data) => Object.assign(splits.at(-1), { test: data.objects() }).test.map(() => 0.5),
  };
  await validate(maker(spy), rows, options);
  return splits;
}

test("stratified folds test each row once, and have the classes in proportion", async () => {
  const splits = await splitsOf(crossValidate, {});
  expect(splits.flatMap(({ test }) => test.map(({ x }) => x)).sort((a, b) => a - b)).toEqual([
    ...rows.keys(),
  ]);
  expect(
    splits.map(({ train, test }) => [train.length, test.filter((row) => row.dep_var).length]),
  ).toEqual(Array(5).fill([48, 2]));
  expect((await splitsOf(holdOut, { share: 0.3 })).map(({ test }) => test.length)).toEqual([18]);
});

test("no group is on both sides, and no row is tested by a model that saw its time or later", async () => {
  for (const { train, test } of await splitsOf(crossValidate, { group: "g" })) {
    expect(train.filter(({ g }) => test.some((row) => row.g === g))).toEqual([]);
  }
  for (const { train, test } of await splitsOf(crossValidate, { time: "t" })) {
    expect(Math.max(...train.map(({ t }) => t))).toBeLessThan(Math.min(...test.map(({ t }) => t)));
  }
  await expect(splitsOf(crossValidate, { group: "g", folds: 8 })).toFailWith(
    "NOTHING_TO_LEARN",
    '"g"',
  );
});

test("with a target of pure noise, encoding and screening give an AUC near a half", async () => {
  const random = seededRandom(9);
  const noise = Array.from({ length: 400 }, () => ({
    ...Object.fromEntries(
      Array.from({ length: 300 }, (_, j) => [
        `x${j}`,
        j < 5 ? `l${Math.floor(random() * 150)}` : random(),
      ]),
    ),
    dep_var: random() < 0.5,
  }));
  const steps = [
    std.targetEncoder(std.isCategorical),
    std.sureIndependenceScreen(std.isNumeric, { keep: 20 }),
  ];
  expect(
    Math.abs((await crossValidate(maker(logistic, steps), noise)).metrics.auc - 0.5),
  ).toBeLessThan(0.07);
  // The same steps, trained before the rows are divided, do leak.
  expect(
    (await crossValidate(maker(logistic), munge(noise, steps).objects())).metrics.auc,
  ).toBeGreaterThan(0.65);
});

test("boosting gets XGBoost's AUC on the bird strikes, whose target a step makes", async () => {
  const strikes = await readTable(join(ROOT, "docs/examples/birdstrikes/data/birdstrikes.csv"));
  const steps = [
    std.newVariable("dep_var", 'col("Effect Amount of damage") != "None"'),
    std.dropVariables(/^Cost|^Effect/),
    std.dateFeatures("Flight Date", { features: ["year", "month"] }),
  ];
  expect((await crossValidate(maker(gbm, steps), strikes)).metrics.auc).toBeGreaterThan(0.805);
});

test("trained steps are refused", async () => {
  const munged = munge(line, [std.scaler("x")]);
  await expect(crossValidate(maker(lm, munged), line)).toFailWith("ALREADY_TRAINED");
  await expect(crossValidate(maker(lm), munged)).toFailWith("ALREADY_TRAINED");
});

test("rows that training samples away are still tested, and a target that only training makes is traced", async () => {
  expect(
    (
      await crossValidate(
        maker(logistic, [std.balanceClasses()], { carry: ["g", "t"], lambda: 1 }),
        rows,
      )
    ).actual,
  ).toHaveLength(60);
  const steps = [trainOnly(std.replaceVariable("dep_var", "dep_var + 1000"))];
  expect((await crossValidate(maker(lm, steps), line, { onWarning() {} })).metrics.rmse).toBeNear(
    0,
  );
});

test("rows without a score are counted, and a class that a fold lacks has no chance there", async () => {
  const onWarning = vi.fn();
  const gappy = await crossValidate(
    maker(lm, [std.dropMissingRows("x")]),
    [...line, { x: null, dep_var: 1 }],
    { onWarning },
  );
  expect([gappy.unscored, onWarning.mock.calls.length]).toEqual([1, 1]);
  const rare = line.map(({ x }) => ({ x, dep_var: x === 0 ? "rare" : x < 30 ? "low" : "high" }));
  const { predicted, indices } = await crossValidate(maker(gbm), rare);
  expect(predicted[indices.indexOf(0)].rare).toBe(0);
});

test("a search tries a grid, or draws from ranges by its seed", async () => {
  const { best, trials } = await search(maker(lm), line, {
    grid: { lambda: [5, 0.001], alpha: [0, 1] },
  });
  expect([best.lambda, trials.length]).toEqual([0.001, 4]);
  const drawn = async (seed) =>
    (
      await search(maker(lm), line, {
        grid: { lambda: { from: 1, to: 100, log: true } },
        samples: 3,
        seed,
      })
    ).trials.map(({ args }) => args.lambda);
  const lambdas = await drawn(1);
  expect(lambdas).toEqual((await drawn(1)).toSorted((a, b) => a - b));
  expect(lambdas.filter((lambda) => lambda >= 1 && lambda <= 100)).toHaveLength(3);
});
