import { Graph } from "@munge/plan/internal";
import { tundraContainer } from "@munge/tundra";
import { expect, test } from "vitest";
import { rowsOf, seededRandom } from "#testing";
import { gbm } from "../index.ts";

const train = (rows, args) => tundraContainer(gbm).train(rows, args);

/** The target waves with `up` and `down`, so a free model is monotone in neither. */
function drawRow(random, toTarget = (y) => y) {
  const [up, down, free] = [random() ** 3, 1 - random() ** 3, random()];
  const level = Math.floor(5 * random());
  const y = 4 + Math.sin(9 * up + 4 * free) + Math.cos(7 * down + level) + up - down + random();
  const sometimes = (value) => (random() < 0.15 ? null : value);
  return {
    up: sometimes(up),
    down: sometimes(down),
    free: sometimes(free),
    level: sometimes(`l${level}`),
    flag: random() < 0.5,
    w: 0.1 + random(),
    dep_var: toTarget(y),
  };
}

/** Every cut of the model, a value just below each, and both ends. */
function gridOf(model) {
  const { forest } = [...Graph.postOrder(model.output.expression.scores)].find(
    ({ kind }) => kind === "trees",
  );
  const cuts = new Set(forest.tests.flatMap(({ below }) => below ?? []));
  return [-1e9, ...[...cuts].flatMap((cut) => [cut - 1e-12, cut]).sort((a, b) => a - b), 1e9];
}

/** How often the score rises, and falls, from one value of a column to the next. */
function movesOf(model, rows, column, values) {
  const moves = { rises: 0, falls: 0 };
  for (const row of rows) {
    const scores = model.predict(values.map((value) => ({ ...row, [column]: value })));
    moves.rises += scores.filter((score, i) => score > scores[i - 1]).length;
    moves.falls += scores.filter((score, i) => score < scores[i - 1]).length;
  }
  return moves;
}

const toClass = (y) => (y > 4 ? "yes" : "no");
test.each([
  [{}],
  [{ loss: "poisson" }],
  [{ loss: "tweedie" }],
  [{ loss: "absolute" }],
  [{ loss: "quantile", quantile: 0.9 }],
  [{ targetTransform: "log" }],
  [{ positive: "yes" }, toClass],
  [{ positive: "no" }, toClass],
])("with %o the score keeps each direction, at every cut", async (args, toTarget = undefined) => {
  for (const [seed, more] of [{}, { rowSample: 0.6, learningRate: 1, lambda: 0 }].entries()) {
    const random = seededRandom(seed + 1);
    const rows = Array.from({ length: 400 }, () => drawRow(random, toTarget));
    const monotone = { up: 1, down: -1, flag: 1, free: 0 };
    const model = await train(rows, { ...args, ...more, trees: 20, weights: "w", monotone });
    const others = Array.from({ length: 25 }, () => drawRow(random, toTarget));
    const [up, down, free] = ["up", "down", "free"].map((column) =>
      movesOf(model, others, column, gridOf(model)),
    );
    const flag = movesOf(model, others, "flag", [false, true]);
    expect([up.falls, down.rises, flag.falls]).toEqual([0, 0, 0]);
    expect(Math.min(up.rises, down.falls, free.rises, free.falls)).toBeGreaterThan(0);
  }
});

test("values that are out of order are pooled, and missing values are free", async () => {
  const rows = rowsOf({ x: [1, 2, 3, 4, null], dep_var: [0, 6, 4, 9, -20] });
  const args = { task: "regression", monotone: { x: 1 }, lambda: 0, learningRate: 1, trees: 1 };
  expect((await train(rows, args)).predict(rows)).toBeNear([0, 5, 5, 9, -20]);
});

test.each([
  [{ incme: 1 }, "UNKNOWN_COLUMN", 'Did you mean "income"?'],
  [{ job: 1 }, "WRONG_TYPE", '"job" is text'],
  [{ income: 2 }, "BAD_ARGUMENT", '"income" 1, -1 or 0, not 2'],
  [["income"], "BAD_ARGUMENT", '"monotone" must be an object'],
  [{ income: 1 }, "BAD_ARGUMENT", "not 3 classes"],
])("monotone: %j is refused", async (monotone, code, words) => {
  const rows = rowsOf({ income: [1, 2, 3], job: ["a", "b", "a"], dep_var: ["x", "y", "z"] });
  await expect(train(rows, { monotone })).toFailWith(code, words);
});
