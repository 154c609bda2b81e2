import { audit } from "@munge/audit";
import { defineClassifier, gbm, lm, logistic, randomForest } from "@munge/classifiers";
import { crossValidate } from "@munge/evaluate";
import { munge } from "@munge/munge";
import {
  balanceClasses,
  dropVariables,
  oneHotEncoder,
  targetEncoder,
} from "@munge/mungebits-stdlib";
import { literal } from "@munge/plan";
import { describe, expect, test } from "vitest";
import { seededRandom } from "#testing";
import { deserialize, serialize, toModule, tundraContainer } from "../index.ts";

function rowsOf(length, seed, make) {
  const random = seededRandom(seed);
  return Array.from({ length }, (_, i) => make(random(), random, i));
}
// A tenth are positive.
const rare = (x, random) => ({ x, y: random() < 0.4 * x ** 3 ? "yes" : "no" });
const RARE = rowsOf(2000, 11, rare);
const THREE = rowsOf(600, 12, (x, random) => ({ x, y: "aabc"[Math.floor(2 * x + 2 * random())] }));
const growing = (x, random) => ({ x, y: Math.exp(3 * x + random()) });
const GROWING = rowsOf(1000, 13, growing);
const FRESH = [0, 0.3, 0.55, 0.7, 0.9, 1, null].map((x) => ({ x }));

const mean = (values) => [...values].reduce((a, b) => a + b) / values.length;
const RATE = mean(RARE.map(({ y }) => +(y === "yes")));
const train = (classifier, rows, args, mungeProcedure) =>
  tundraContainer({ ...classifier, mungeProcedure }).train(rows, {
    target: "y",
    onWarning: expect.unreachable,
    ...args,
  });
const byX = { train: () => ({}), predict: (data) => data.array("x") };

describe.each([
  ["a threshold", logistic, RARE, { threshold: "f1" }, "class"],
  ["a sigmoid", randomForest, RARE, { calibrate: "sigmoid", trees: 5 }, "probabilities"],
  ["isotonic", gbm, RARE, { calibrate: "isotonic", threshold: 0.2, trees: 9 }, "class"],
  ["three classes", logistic, THREE, { calibrate: "isotonic" }, "probabilities"],
  ["an interval", lm, GROWING, { interval: 0.9, targetTransform: "log" }, "interval"],
])("%s", (_, classifier, rows, args, type) => {
  test("is the same for a batch, a row, a file and a module, and at each training", async () => {
    const model = await train(classifier, rows, args);
    const wanted = model.predict(FRESH, { type });
    const { predict } = await import(
      `data:text/javascript,${encodeURIComponent(toModule(model).js)}`
    );
    const loaded = deserialize(serialize(model));
    expect(FRESH.map((row) => model.predictRow(row, { type }))).toEqual(wanted);
    expect(FRESH.map((row) => predict(row, { type }))).toEqual(wanted);
    expect(loaded.predict(FRESH, { type })).toEqual(wanted);
    expect(loaded.decision).toEqual(model.decision);
    expect(audit(model, FRESH).findings).toEqual([]);
    expect(serialize(await train(classifier, rows, args))).toBe(serialize(model));
  });
});

describe("threshold", () => {
  test("gives the positive class from that score on, and a number trains once", async () => {
    let fits = 0;
    const model = await train({ ...byX, train: () => fits++ }, RARE, { threshold: 0.3 });
    const classes = ["no", "yes", "yes", "yes", "yes", "yes", null];
    expect(model.predict(FRESH, { type: "class" })).toEqual(classes);
    expect(fits).toBe(1);
  });

  test("of costs is where the probability is their ratio", async () => {
    const model = await train(byX, RARE, { threshold: { falsePositive: 1, falseNegative: 9 } });
    // 0.4x³ is 0.1 at 0.63.
    expect(Math.abs(model.decision.threshold - 0.63)).toBeLessThan(0.1);
  });

  test("of each fold decides the F1 and the confusion of a validation", async () => {
    const make = () => tundraContainer({ ...byX, defaultArgs: { target: "y", threshold: 0.8 } });
    const { confusion, folds, metrics } = await crossValidate(make, RARE);
    const count = (y, isAbove) =>
      RARE.filter((row) => row.y === y && row.x >= 0.8 === isAbove).length;
    const [hits, alarms, misses] = [count("yes", true), count("no", true), count("yes", false)];
    expect(confusion.counts).toEqual([
      [count("no", false), alarms],
      [misses, hits],
    ]);
    expect(metrics.f1).toBeCloseTo((2 * hits) / (2 * hits + alarms + misses), 1);
    expect(folds[0].threshold).toBe(0.8);
  });
});

describe("calibrate", () => {
  describe.each([
    ["classWeight", { classWeight: "balanced" }, []],
    ["down-sampling", {}, [balanceClasses()]],
    ["up-sampling", {}, [balanceClasses({ method: "up" })]],
  ])("after %s", (_, args, steps) => {
    test.each(["sigmoid", "isotonic"])("%s goes back to the true rate", async (calibrate) => {
      const model = await train(logistic, RARE, { ...args, calibrate }, steps);
      expect(Math.abs(mean(model.predict(RARE)) - RATE)).toBeLessThan(0.01);
      expect(model.decision).toEqual({ calibration: calibrate, isProbability: true });
    });

    test("is asked for, once", async () => {
      const warnings = [];
      const onWarning = (text) => warnings.push(text);
      const model = await train(logistic, RARE, { ...args, threshold: "f1", onWarning }, steps);
      expect(warnings).toEqual([expect.stringMatching(/not probabilities.*calibrate: "sigmoid"/)]);
      expect(deserialize(serialize(model)).decision.isProbability).toBe(false);
    });
  });

  test("takes the rate under the rows' own weights", async () => {
    const rows = RARE.map((row) => ({ ...row, w: row.y === "yes" ? 3 : 1 }));
    const model = await train(logistic, rows, {
      weights: "w",
      classWeight: "balanced",
      calibrate: "sigmoid",
    });
    const weighted = model.predict(rows).map((p, i) => p * rows[i].w);
    expect(Math.abs(mean(weighted) - 3 * RATE)).toBeLessThan(0.01);
  });

  test("finds nothing in noise that a step copies and encodes by the target", async () => {
    const rows = rowsOf(600, 14, (x, _, i) => ({ c: `l${i % 200}`, y: x < 0.2 }));
    const steps = [balanceClasses({ method: "up" }), targetEncoder("c")];
    const model = await train(
      gbm,
      rows,
      { calibrate: "sigmoid", trees: 10, onWarning() {} },
      steps,
    );
    expect(Math.max(...model.predict(rows))).toBeLessThan(0.35);
  });

  test("keeps a forest's order, and takes its 0 and 1 inside", async () => {
    const before = (await train(randomForest, RARE, { trees: 5 })).predict(RARE);
    const after = (await train(randomForest, RARE, { trees: 5, calibrate: "sigmoid" })).predict(
      RARE,
    );
    const order = (scores) => [...scores.keys()].sort((a, b) => scores[a] - scores[b]);
    expect(before).toContain(0);
    expect(order(after.map(Math.fround))).toEqual(order(before.map(Math.fround)));
    expect(after.every((p) => p > 0 && p < 1)).toBe(true);
  });

  test("leaves the explanations as they were", async () => {
    const model = deserialize(serialize(await train(logistic, RARE, { calibrate: "isotonic" })));
    expect(model.explain(FRESH)).toBeNear((await train(logistic, RARE, {})).explain(FRESH));
  });

  test("mends a plain classifier of three classes, in its file too", async () => {
    const predict = (data) => Array.from(data.array("x"), () => ({ a: 0, b: 0.1, c: 0.9 }));
    const trained = await train({ predict }, THREE, { calibrate: "sigmoid" });
    const model = deserialize(serialize(trained), { trustCode: true });
    const share = (label) => mean(THREE.map(({ y }) => +(y === label)));
    const found = model.predictRow({ x: 0 }, { type: "probabilities" });
    expect(found).toBeNear({ a: share("a"), b: share("b"), c: share("c") }, 0.01);
  });

  test("is refused where only rebalanced rows are at hand", async () => {
    const munged = munge(RARE, { Balance: balanceClasses() }, { target: "y" });
    const training = train(logistic, munged, { calibrate: "sigmoid" }, munged);
    await expect(training).toFailWith("BAD_ARGUMENT", 'Step "Balance": "calibrate" needs rows');
  });
});

describe("classWeight", () => {
  const rows = [
    { y: "a", w: 1 },
    { y: "a", w: 5 },
    { y: "b", w: 2 },
  ];
  const probe = { train: (data, { weights }) => [...data.array(weights)], predict: () => [] };

  test.each([
    [{ classWeight: "balanced" }, [0.75, 0.75, 1.5]],
    [{ classWeight: "balanced", weights: "w" }, [2 / 3, 10 / 3, 4]],
    [{ classWeight: { b: 10 }, weights: "w" }, [1, 5, 20]],
  ])("%j gives the weights %j", async (args, weights) => {
    expect((await train(probe, rows, { ...args, onWarning() {} })).output).toBeNear(weights);
  });
});

describe("interval", () => {
  const NEW = rowsOf(4000, 15, growing);

  test.each([
    ["lm", lm, {}],
    ["lm of a logarithm", lm, { targetTransform: "log" }],
    ["a Poisson gbm", gbm, { loss: "poisson", trees: 30, depth: 2 }],
  ])("covers 90%% of new rows for %s", async (_, classifier, args) => {
    const model = await train(classifier, GROWING, { interval: 0.9, ...args });
    const ranges = model.predict(NEW, { type: "interval" });
    const covered = ranges.map(({ low, high }, i) => +(low <= NEW[i].y && NEW[i].y <= high));
    expect(Math.abs(mean(covered) - 0.9)).toBeLessThan(0.03);
    if (args.loss || args.targetTransform) expect(ranges.every(({ low }) => low > 0)).toBe(true);
  });

  test("of a plain classifier is measured by a validation", async () => {
    const rows = rowsOf(50, 16, (x, _, i) => ({ x: i, y: i + (x < 0.5 ? 2 : -2) }));
    const make = () => tundraContainer({ ...byX, defaultArgs: { target: "y", interval: 0.9 } });
    expect((await crossValidate(make, rows)).intervals).toEqual({ coverage: 1, meanWidth: 4 });
  });

  test("must have been trained for", async () => {
    for (const classifier of [lm, byX]) {
      const model = await train(classifier, GROWING, {});
      expect(() => model.predict(FRESH, { type: "interval" })).toFailWith(
        "BAD_ARGUMENT",
        "{ interval: 0.9 }",
      );
    }
  });
});

describe("folds", () => {
  /** For each fold, the values of `x` that it trained on and those that it scored. */
  async function foldsOf(rows, args, steps) {
    const folds = [];
    const predict = (data, seen) => {
      folds.push({ seen, held: [...data.array("x")] });
      return data.array("x");
    };
    await train(
      { train: (data) => [...data.array("x")], predict },
      rows,
      { interval: 0.5, ...args },
      steps,
    );
    expect(folds).toHaveLength(5);
    return folds;
  }
  const ROWS = rowsOf(60, 17, (y, _, x) => ({ x, y, g: x % 10, t: x, w: +(x !== 7) }));

  test("keep a group whole, though a step drops its column", async () => {
    for (const { seen, held } of await foldsOf(ROWS, { group: "g" }, [dropVariables("g")])) {
      expect(held.filter((x) => seen.some((other) => other % 10 === x % 10))).toEqual([]);
    }
  });

  test("learn from earlier rows only", async () => {
    for (const { seen, held } of await foldsOf(ROWS, { time: "t" })) {
      expect(Math.max(...seen)).toBeLessThan(Math.min(...held));
    }
  });

  test("leave out a row of weight 0, and one that a step refuses", async () => {
    const rows = ROWS.map((row) => ({ ...row, c: row.x === 9 ? "lone" : "usual" }));
    const held = [];
    const predict = (data) => {
      held.push(...data.array("x"));
      return data.array("x");
    };
    await train({ predict }, rows, { interval: 0.5, weights: "w" }, [
      oneHotEncoder("c", { unseen: "error" }),
    ]);
    expect(ROWS.map(({ x }) => x).filter((x) => !held.includes(x))).toEqual([7, 9]);
  });

  test("report one rising progress, and can be cancelled", async () => {
    const shares = [];
    const args = { calibrate: "sigmoid", trees: 5 };
    await train(gbm, RARE, { ...args, onProgress: ({ done, total }) => shares.push(done / total) });
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.at(-1)).toBe(1);
    const control = new AbortController();
    const onProgress = ({ done, total }) => done > total / 2 && control.abort();
    await expect(train(byX, RARE, { ...args, onProgress, signal: control.signal })).toFailWith(
      "ABORTED",
    );
  });
});

test.each([
  [{ threshold: 0.5 }, THREE, '"threshold" is for two classes, and this model has 3 classes.'],
  [{ threshold: 0.5 }, GROWING, "is a regression"],
  [{ classWeight: "balanced" }, GROWING, "is a regression"],
  [{ interval: 0.9 }, RARE, '"interval" is for a regression'],
  [{ interval: 90 }, GROWING, "between 0 and 1"],
  [{ threshold: { falsePositive: 1 } }, RARE, "falseNegative"],
  [{ calibrate: "platt" }, RARE, '"sigmoid" or "isotonic"'],
  [{ classWeight: { Yes: 2 } }, RARE, '"Yes", which is not a class'],
])("%j is refused where it does not fit", async (args, rows, words) => {
  await expect(train(gbm, rows, args)).toFailWith("BAD_ARGUMENT", words);
});

test("too few rows of a class are refused, with their count", async () => {
  const rows = rowsOf(50, 18, (x, _, i) => ({ x, y: i < 3 ? "yes" : "no" }));
  await expect(train(gbm, rows, { threshold: "f1" })).toFailWith("NOTHING_TO_LEARN", '"yes" has 3');
});

test("what a plain classifier cannot do is refused by name", async () => {
  const labelling = { predict: (data) => Array.from(data.array("x"), () => "no") };
  await expect(train(labelling, RARE, { calibrate: "sigmoid" })).toFailWith(
    "BAD_RESULT",
    '"calibrate"',
  );
  await expect(train(byX, RARE, { classWeight: "balanced" })).toFailWith(
    "BAD_ARGUMENT",
    "args.weights",
  );
});

describe("a classifier keeps an argument of its own", () => {
  test("that it declares", async () => {
    const constant = defineClassifier({
      keyword: "constant",
      defaults: { threshold: 0 },
      fit: (_, { threshold }) => ({ scores: [literal(threshold)] }),
    });
    const model = await train(constant, RARE, { threshold: 0.3 });
    expect(model.predictRow({})).toBe(0.3);
    expect(model.predictRow({}, { type: "class" })).toBe("no");
  });

  test("that its train function reads", async () => {
    const model = await train({ ...byX, train: (_, args) => args.threshold }, RARE, {
      threshold: 0.1,
    });
    expect(model.output).toBe(0.1);
    expect(model.predictRow({ x: 0.3 }, { type: "class" })).toBe("no");
  });

  test("that it takes before it calls a standard one", async () => {
    const wrapped = { ...lm, train: (data, { interval: _, ...args }) => lm.train(data, args) };
    expect((await train(wrapped, GROWING, { interval: 7 })).decision).toEqual({
      isProbability: true,
    });
  });

  test.each([
    [{ threshold: 12, calibrate: true, classWeight: [1, 2], interval: 0.5 }, RARE],
    [{ threshold: 0.5, interval: "7d" }, GROWING],
  ])("whose value or task is not a decision's: %j", async (args, rows) => {
    const model = await train({ ...byX, train: (_, given) => given }, rows, args);
    expect(model.output).toMatchObject(args);
    expect(model.decision).toEqual({ isProbability: true });
  });
});
