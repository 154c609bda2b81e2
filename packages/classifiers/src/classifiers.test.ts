import { imputer, isNumeric, scaler } from "@munge/mungebits-stdlib";
import { deserialize, serialize, tundraContainer } from "@munge/tundra";
import { describe, expect, test, vi } from "vitest";
import { penguins, rowsOf } from "#testing";
import { gbm, lm, logistic, randomForest, svm } from "./index.ts";

const birds = penguins.objects().filter(({ sex }) => sex !== null);
const [training, fresh] = [birds.filter((_, i) => i % 4 > 0), birds.filter((_, i) => i % 4 === 0)];
const prepared = { mungeProcedure: [imputer(), scaler(isNumeric)] };
const KINDS = {
  logistic: [{ ...logistic, ...prepared }, { lambda: 1e-4 }],
  gbm: [gbm, { rowSample: 0.8, columnSample: 0.8 }],
  randomForest: [randomForest, { trees: 30 }],
  "radial svm": [{ ...svm, ...prepared }, {}],
  "linear svm": [{ ...svm, ...prepared }, { kernel: "linear" }],
};

describe.each(Object.entries(KINDS))("%s", (name, [fields, own]) => {
  const train = (args, data = training) => tundraContainer(fields).train(data, { ...own, ...args });

  test.each(["sex", "species"])(
    "tells %s apart, the same on a batch, on a row and from its file",
    async (target) => {
      const model = await train({ target });
      const classes = model.predict(fresh, { type: "class" });
      expect(
        classes.filter((label, i) => label === fresh[i][target]).length / fresh.length,
      ).toBeGreaterThan(0.84);
      const rows = [...fresh, { ...fresh[0], island: "never seen", mass: null }];
      const chances = model.predict(rows, { type: "probabilities" });
      expect(chances.map((row) => Object.values(row).reduce((a, b) => a + b))).toBeNear(
        rows.map(() => 1),
      );
      expect(rows.map((row) => model.predictRow(row, { type: "probabilities" }))).toEqual(chances);
      expect(deserialize(serialize(model)).predict(rows, { type: "probabilities" })).toEqual(
        chances,
      );
    },
  );

  test.runIf(name !== "logistic")("regresses, and undoes a log target", async () => {
    const scores = (await train({ target: "mass", targetTransform: "log" })).predict(fresh);
    expect(
      scores.reduce((sum, score, i) => sum + Math.abs(score - fresh[i].mass), 0) / fresh.length,
    ).toBeLessThan(350);
  });

  test("gives the same bytes for the same seed", async () => {
    const text = serialize(await train({ target: "sex", seed: 3 }));
    expect(serialize(await train({ target: "sex", seed: 3 }))).toBe(text);
    expect(serialize(deserialize(text))).toBe(text);
  });

  test("ignores rows that have no weight", async () => {
    const flipped = training.map((row) => ({
      ...row,
      sex: row.sex === "MALE" ? "FEMALE" : "MALE",
      w: 0,
    }));
    const model = await train({ target: "sex", weights: "w" }, [
      ...training.map((row) => ({ ...row, w: 1 })),
      ...flipped,
    ]);
    expect(
      model.predict(fresh, { type: "class" }).filter((label, i) => label === fresh[i].sex).length /
        fresh.length,
    ).toBeGreaterThan(0.8);
  });

  test("reports progress, and stops when cancelled", async () => {
    const controller = new AbortController();
    const onProgress = vi.fn(() => controller.abort());
    await expect(train({ target: "sex", signal: controller.signal, onProgress })).toFailWith(
      "ABORTED",
    );
    expect(onProgress.mock.calls).toEqual([[{ done: 1, total: expect.any(Number) }]]);
  });

  test.each([
    [
      "no target",
      { target: "sex" },
      (row, i) => ({ ...row, sex: i > 0 ? row.sex : null }),
      "BAD_TARGET",
      "missing in 1",
    ],
    [
      "one class",
      { target: "sex" },
      (row) => ({ ...row, sex: "MALE" }),
      "BAD_TARGET",
      "single class",
    ],
    [
      "an id",
      { target: "sex" },
      (row, i) => ({ ...row, ring: `r${i}` }),
      "WRONG_TYPE",
      '"ring" has 249 different values',
    ],
    ["a wrong option", { target: "sex", seeed: 1 }, (row) => row, "BAD_ARGUMENT", '"seed"?'],
  ])("refuses %s", async (_, args, change, code, words) => {
    await expect(train(args, training.map(change))).toFailWith(code, words);
  });
});

test("a target of a few integers warns unless the task is said, and lm always regresses", async () => {
  const rows = rowsOf({ x: [1, 2, 3], dep_var: [1, 2, 3] });
  const onWarning = vi.fn();
  await tundraContainer(gbm).train(rows, { onWarning });
  await tundraContainer(lm).train(rows, { onWarning });
  const model = await tundraContainer(gbm).train(rows, { onWarning, task: "classification" });
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining("1, 2, 3")]]);
  expect(() => model.predict(rows)).toFailWith("BAD_ARGUMENT", "3 classes");
});

test("the radial kernel refuses too many rows at once", async () => {
  await expect(svm.train(Array(30_001).fill({ x: 1, dep_var: 1 }))).toFailWith(
    "LIMIT_EXCEEDED",
    "30,000",
    "linear",
  );
});
