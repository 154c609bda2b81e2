import { audit } from "@munge/audit";
import { lm } from "@munge/classifiers";
import { crossValidate } from "@munge/evaluate";
import { compileRow, munge, mungepieces, predictOnly, trainOnly } from "@munge/munge";
import { columnTransformation, defineColumnMungebit } from "@munge/mungebit";
import { mean, pastValue, subtract } from "@munge/plan";
import { deserialize, historyStore, serialize, toModule, tundraContainer } from "@munge/tundra";
import { describe, expect, test, vi } from "vitest";
import { columnOf, rowsOf, seededRandom } from "#testing";
import { addedColumns, HISTORY_CASES, randomEvents } from "../../../../tooling/testing/history.ts";
import * as std from "../index.ts";

const { lag, rolling, sinceLast } = std;
const PAST = randomEvents(700, 1);
const FRESH = randomEvents(100, 2);

const moduleOf = (trained) =>
  import(`data:text/javascript,${encodeURIComponent(toModule(trained).js)}`);

describe.each(HISTORY_CASES)("$name", ({ steps, expected }) => {
  const trained = munge(PAST, steps);
  const wanted = expected(FRESH, PAST);

  test("in training, the history is the table", () => {
    expect(addedColumns(trained.objects())).toBeNear(expected(PAST, PAST));
  });

  test("a batch, a row, a file and a module are as defined, and have the same bits", async () => {
    const batch = addedColumns(munge(FRESH, trained, { history: PAST }).objects());
    expect(batch).toBeNear(wanted);
    const store = historyStore(trained, { lateness: Infinity });
    for (const row of PAST.toReversed()) store.add([row]);
    const prepare = compileRow(trained);
    const { predict } = await moduleOf(trained);
    const loaded = deserialize(serialize(trained));
    expect(addedColumns(FRESH.map((row) => prepare(row, { history: store })))).toEqual(batch);
    expect(addedColumns(loaded.munge(FRESH, undefined, { history: store }).objects())).toEqual(
      batch,
    );
    for (const history of [store, PAST]) {
      expect(addedColumns(FRESH.map((row) => predict(row, { history })))).toEqual(batch);
    }
  });
});

const DAYS = rowsOf({ day: [1, 2, 3, 4], sales: [10, 20, 40, 80] });
const LAG = lag("sales", { time: "day" });

describe("at replay", () => {
  const trained = munge(DAYS, { Lag: LAG });

  test("leaving the history out is an error that says what to pass", async () => {
    const advice = /Step "Lag": .*Pass \{ history \}.*"sales".*"day"/;
    expect(() => munge(DAYS, trained)).toFailWith("BAD_ARGUMENT", advice);
    expect(() => compileRow(trained)(DAYS[0])).toFailWith("BAD_ARGUMENT", advice);
    const { predict } = await moduleOf(trained);
    expect(() => predict(DAYS[0])).toThrow(advice);
  });

  test("the rest of the batch is no history, unless it is passed", () => {
    expect(columnOf(munge(DAYS, trained, { history: [] }), "sales_lag1")).toEqual([
      NaN,
      NaN,
      NaN,
      NaN,
    ]);
    expect(columnOf(munge(DAYS, trained, { history: DAYS }), "sales_lag1")).toEqual([
      NaN,
      10,
      20,
      40,
    ]);
  });

  test.each([
    [[{ day: 1 }], "ABSENT_COLUMN", /in the history: .*"sales"/],
    [[DAYS[0], { day: 2, sales: "many" }], "BAD_VALUE", /in the history: column "sales", row 2/],
    ["days.csv", "BAD_ARGUMENT", '"history" must be'],
  ])("a bad history is named as that (%#)", (history, code, words) => {
    expect(() => munge(DAYS, trained, { history })).toFailWith(code, words);
  });

  test("some of the steps take the same raw history", () => {
    const all = munge(DAYS, [std.replaceVariable("sales", "sales / 10"), LAG]);
    const model = deserialize(serialize(all));
    expect(
      columnOf(model.munge([{ day: 9, sales: 0 }], 2, { history: DAYS }), "sales_lag1"),
    ).toEqual([8]);
  });
});

describe("in training", () => {
  test("steps that drop or copy rows do not change the history, and the others apply to it", () => {
    const rows = DAYS.map((row, i) => ({ ...row, kind: i === 0 ? "rare" : "usual" }));
    const steps = {
      Drop: std.selectRows("day != 2"),
      Copy: std.balanceClasses("kind", { method: "up" }),
      Shrink: std.replaceVariable("sales", "sales / 10"),
      Sum: rolling("sales", { time: "day", window: 9, statistics: "sum" }),
    };
    expect(columnOf(munge(rows, steps), "sales_sum_9")).toEqual([0, 0, 3, 7]);
    const runner = munge(rows, steps, { stagerunner: true });
    return runner
      .run()
      .then(() => expect(columnOf(runner.context.data, "sales_sum_9")).toEqual([0, 0, 3, 7]));
  });

  test("a value that was filtered out before a step could refuse it is missing in the history", () => {
    const rows = rowsOf({ day: [1, 2, 3], size: ["s", "?", "l"] });
    const steps = [
      std.selectRows('size != "?"'),
      std.valueReplacer("size", { s: 1, l: 3 }),
      lag("size", { time: "day", steps: [1, 2] }),
    ];
    expect(munge(rows, steps).objects()[1]).toEqual({
      day: 3,
      size: 3,
      size_lag1: NaN,
      size_lag2: 1,
    });
  });

  test("a dropped row that stops a function or has no readable time gets advice, which works", () => {
    const rows = rowsOf({ t: ["2025-01-01", "2025-01-02", "2025-01-03"], s: ["ab", null, "c"] });
    const lengths = (fn) =>
      munge(rows, [
        std.dropMissingRows("s"),
        std.newVariable("n", fn),
        lag("n", { time: "t", steps: 2 }),
      ]);
    expect(() => lengths((d) => d.s.length)).toFailWith(
      "FUNCTION_FAILED",
      /still history.*return null/,
    );
    expect(
      columnOf(
        lengths((d) => d.s?.length ?? null),
        "n_lag2",
      ),
    ).toEqual([NaN, 2]);

    const undated = rows.with(1, { t: "n/a", s: "x" });
    const steps = [std.selectRows('t != "n/a"'), lag("s", { time: "t" })];
    expect(() => munge(undated, steps)).toFailWith("REFUSED_VALUE", /still history.*time missing/);
    const mended = steps.toSpliced(1, 0, std.replaceVariable("t", 't == "n/a" ? null : t'));
    expect(columnOf(munge(undated, mended), "s_lag1")).toEqual([null, "ab"]);
  });

  test("steps that go on from a munged table are told to pass the raw rows", () => {
    const munged = munge(DAYS, [std.selectRows("day > 2")]);
    expect(() => munge(munged, [LAG])).toFailWith("BAD_ARGUMENT", "Pass { history }");
    expect(columnOf(munge(munged, [LAG], { history: DAYS }), "sales_lag1")).toEqual([20, 40]);
  });

  test("a bit can learn from what it reads of history", () => {
    const change = (x, scope) => subtract(x, pastValue(x, 1, { time: scope.column("day") }));
    const surprise = defineColumnMungebit({
      name: "surprise",
      learn: (x, _, scope) => ({ usual: mean(change(x, scope)) }),
      apply: (x, { usual }, _, scope) => subtract(change(x, scope), usual),
    });
    expect(columnOf(munge(DAYS.slice(0, 3), [surprise("sales")]), "sales")).toEqual([NaN, -5, 5]);
  });

  test("sums and deviations keep their digits beside large values", () => {
    const x = [1e18, 1.7e12 + 1, 1.7e12 + 2, 1.7e12 + 3, 0];
    const rows = rowsOf({ t: [0, 1, 2, 3, 4], x });
    const step = rolling("x", { time: "t", window: 3, statistics: ["sum", "deviation"] });
    expect(munge(rows, [step]).objects()[4]).toMatchObject({
      x_sum_3: 5.1e12 + 6,
      x_deviation_3: 1,
    });
  });

  test.each([
    [[LAG, lag("sales_lag1", { time: "day" })], "BAD_STEP", "made from history"],
    [{ Mend: (table) => table, LAG }, "BAD_STEP", '"Mend", which is a function of the whole table'],
    [[lag("sales")], "BAD_ARGUMENT", '"time"'],
    [[lag("sales", { time: "day", steps: 0 })], "BAD_ARGUMENT", '"steps"'],
    [[lag("sales", { time: "day", by: "stor" })], "UNKNOWN_COLUMN", '"stor"'],
    [[rolling("sales", { time: "day" })], "BAD_ARGUMENT", '"window"'],
    [[rolling("sales", { time: "day", window: "7d" })], "BAD_ARGUMENT", "the time is a number"],
    [[rolling("sales", { time: "at", window: 7 })], "BAD_ARGUMENT", "the time is a date"],
    [[rolling("at", { time: "day", window: 7 })], "WRONG_TYPE", 'column "at"'],
    [[sinceLast("written")], "REFUSED_VALUE", "dateParser"],
  ])("what cannot be meant is refused (%#)", (steps, code, words) => {
    const rows = DAYS.map((row) => ({ ...row, at: new Date(0), written: "3/1/2025" }));
    expect(() => munge(rows, steps)).toFailWith(code, words);
  });
});

describe("the target's history", () => {
  const rows = Array.from({ length: 120 }, (_, day) => ({ day, store: day % 4, y: 1 + day / 7 }));
  const make =
    (by = []) =>
    () =>
      tundraContainer({
        ...lm,
        mungeProcedure: [
          lag("y", { time: "day", by }),
          std.dropMissingRows("y_lag1"),
          std.selectVariables("y_lag1"),
        ],
        defaultArgs: { target: "y" },
      });

  test("a live row needs no target, and the file holds no history", async () => {
    const history = [...rows, { day: -1, store: 0, y: 0.123456789 }];
    const model = await make()().train(rows, { history });
    const { intercept, coefficients } = model.output;
    const score = model.predictRow({ day: 120 }, { history: rows });
    expect(score).toBeNear(intercept + coefficients.y_lag1 * rows[119].y);
    expect(serialize(model)).not.toContain("0.123456789");
    expect(audit(model, rows).findings).toEqual([]);
  });

  test("a row's own target is still a leak", () => {
    const steps = [lag("y", { time: "day" }), std.newVariable("change", "y - y_lag1")];
    expect(() => munge(rows, steps, { target: "y" })).toFailWith("TARGET_LEAK", '"change"');
  });

  test("in validation it is all the earlier rows, and random folds are warned of", async () => {
    const warningsOf = async (maker, options) => {
      const onWarning = vi.fn();
      const { metrics } = await crossValidate(maker, rows, { ...options, onWarning });
      return { metrics, warnings: onWarning.mock.calls.flat().join() };
    };
    const byTime = await warningsOf(make(), { time: "day" });
    expect(byTime.warnings).toBe("");
    // With only the training rows as history, the error would grow through each period.
    expect(byTime.metrics.rmse).toBeLessThan(1e-9);
    expect((await warningsOf(make(), {})).warnings).toMatch(/history of the target.*"time"/);
    expect((await warningsOf(make("store"), { group: "store", folds: 4 })).warnings).not.toMatch(
      "history",
    );
  });
});

describe("a store", () => {
  const steps = [
    rolling("x", { by: "card", time: "t", window: 50, statistics: ["count", "sum"] }),
    lag("x", { by: "shop", time: "t", steps: [1, 5], delay: 3 }),
  ];
  const random = seededRandom(4);
  // Rows come up to 10 late. A few cards are busy, and the rest are seen once.
  const stream = Array.from({ length: 20_000 }, (_, i) => ({
    t: Math.floor(i / 2 - 10 * random()),
    card: i % 2 ? i % 6 : -i,
    shop: i % 3,
    x: Math.floor(100 * random()),
  }));
  const trained = mungepieces(munge(stream.slice(0, 9), steps));
  const prepare = compileRow(trained);

  test("takes late rows, and forgets only what no window can need", async () => {
    const all = historyStore(trained, { lateness: Infinity });
    const stores = [historyStore(trained), (await moduleOf(trained)).historyStore()];
    const differing = stream.filter((row) => {
      const [wanted, ...others] = [all, ...stores].map((history) => {
        const result = JSON.stringify(prepare(row, { history }));
        history.add([row]);
        return result;
      });
      return others.some((result) => result !== wanted);
    });
    expect(differing).toEqual([]);
    expect(all.size).toBe(40_000);
    expect(stores[0].size).toBeLessThan(1600);
    const next = { t: 10_000, card: 1, shop: 1, x: 0 };
    expect(prepare(next, { history: stores[0] })).toEqual(prepare(next, { history: stream }));
  });

  test("refuses a row whose history it has forgotten", () => {
    const history = historyStore(trained).add(stream);
    for (const old of [
      { card: 1, shop: null },
      { card: -200, shop: null },
      { card: null, shop: 1 },
    ]) {
      expect(() => prepare({ t: 120, x: 0, ...old }, { history })).toFailWith(
        "BAD_VALUE",
        '"lateness"',
      );
    }
    const row = { t: 9000, card: 1, shop: 1, x: 0 };
    const patient = historyStore(trained, { lateness: 1000 }).add(stream);
    expect(prepare(row, { history: patient })).toEqual(prepare(row, { history: stream }));
  });

  test("of a module takes a lateness, in the units of its time", async () => {
    const row = { t: 120, card: 1, shop: 1, x: 0 };
    const { predict, historyStore: storeOf } = await moduleOf(trained);
    expect(() => predict(row, { history: storeOf().add(stream) })).toThrow('"lateness"');
    for (const lateness of [10_000, Infinity]) {
      const history = storeOf({ lateness }).add(stream);
      expect(predict(row, { history })).toEqual(prepare(row, { history: stream }));
    }
    expect(() => storeOf({ latenes: 1 })).toThrow('"lateness"');
    expect(toModule(trained).dts).toContain("lateness?:");

    const days = Array.from({ length: 200 }, (_, x) => ({ at: new Date(x * 86_400_000), x }));
    const dated = await moduleOf(munge(days, [lag("x", { time: "at" })]));
    const history = dated.historyStore({ lateness: "30w" }).add(days);
    expect(dated.predict(days[5], { history }).x_lag1).toBe(4);
    expect(() => dated.historyStore({ lateness: 30 })).toThrow("the time is a date");
  });

  test("a clock that is far ahead does not make it forget the present", () => {
    const history = historyStore(trained).add([...stream, { t: 1e12, card: 1, shop: 1, x: 0 }]);
    const row = { t: 10_000, card: 1, shop: 1, x: 0 };
    expect(prepare(row, { history })).toEqual(prepare(row, { history: stream }));
  });

  test("adds all of some rows or none", () => {
    const history = historyStore(trained);
    expect(() => history.add([stream[0], { ...stream[1], x: "?" }])).toFailWith(
      "BAD_VALUE",
      "row 2",
    );
    expect(history.size).toBe(0);
  });

  test("is refused by a model whose steps compute other values", () => {
    const other = munge(stream.slice(0, 9), [std.scaler("x"), ...steps]);
    const history = historyStore(trained);
    expect(() => munge(stream.slice(0, 1), other, { history })).toFailWith(
      "BAD_ARGUMENT",
      "another model",
    );
  });
});

describe("the history of a plain function", () => {
  const rows = rowsOf({ t: [1, 2, 3], x: [1, 2, 3] });
  const lagOf = (step) => munge(rows, { Make: step, Lag: lag("x", { time: "t" }) });
  const made = (fn) => lagOf(std.replaceVariable("x", fn));
  const times = (factor) => (d) => d.x * factor;

  test.each([
    ["sources", (d) => d.x * 2, (d) => d.x * 100],
    ["outer variables", times(2), times(100)],
  ])("is apart from that of one with the same columns and other %s", (_, first, second) => {
    const trained = munge(rows, [
      std.newVariable("z", first),
      lag("z", { time: "t" }),
      std.dropVariables("z"),
      std.newVariable("z", second),
      rolling("z", { time: "t", window: 3 }),
      lag("z", { time: "t", steps: 2 }),
    ]);
    const wanted = { z_lag1: 4, z_mean_3: 150, z_lag2: 100 };
    expect(munge(rows, trained, { history: rows }).objects()[2]).toMatchObject(wanted);
  });

  test("is refused by a model with another source, other arguments or another input", () => {
    const scale = columnTransformation((column, _, by) => column.map((x) => x * by.get("k")));
    const scaled = (k) => lagOf([scale, "x", new Map([["k", k]])]);
    const shift = columnTransformation((column, { input, trained }) => {
      if (!trained) input.first = column[0];
      return column.map((x) => x - input.first);
    });
    const shifted = (data) => munge(data, [[shift, "x"], lag("x", { time: "t" })]);
    for (const [one, other] of [
      [made((d) => d.x * 2), made((d) => d.x * 100)],
      [scaled(2), scaled(100)],
      [shifted(rows), shifted(rows.slice(1))],
    ]) {
      const history = historyStore(one).add(rows);
      expect(() => munge(rows, other, { history })).toFailWith("BAD_ARGUMENT", "another model");
      const loaded = deserialize(serialize(one), { trustCode: true });
      expect(munge(rows, loaded, { history }).objects()).toEqual(one.objects());
    }
  });

  const bundled = 'd => { const f = __name((x) => Math.max(x, "0") * 2, "f"); return f(d.x); }';
  const method = "({ double(d) { return d.x * 2; } }).double";
  const compile = (source) => new Function("__name", `return ${source}`)((fn) => fn);
  const named = times(2);
  test.each([
    ["as a method", compile(method), {}],
    ["from a bundle", compile(bundled), {}],
    ["by name", named, { named }],
  ])("is shared with the same function saved %s", (_, fn, functions) => {
    const trained = made(fn);
    const loaded = deserialize(serialize(trained, { functions }), { functions, trustCode: true });
    for (const [maker, user] of [
      [trained, loaded],
      [loaded, trained],
    ]) {
      const history = historyStore(maker).add(rows);
      expect(columnOf(munge(rows, user, { history }), "x_lag1")).toEqual([NaN, 2, 4]);
    }
  });
});

describe("a column that training computes in its own way", () => {
  const rows = Array.from({ length: 20 }, (_, t) => ({ t, shop: `s${t % 2}`, y: t * t }));
  const Past = lag("y", { by: "shop", time: "t" });
  const later = std.replaceVariable("t", "t + 0.5");
  const roles = { target: "y" };

  test.each([
    ["shop", std.targetEncoder("shop")],
    ["t", trainOnly(later)],
    ["t", predictOnly(later)],
    ["t", trainOnly([columnTransformation((t) => t.map((x) => x + 1)), "t"])],
    ["t", trainOnly((table) => table.objects().map((row) => ({ ...row, t: row.t + 1 })))],
  ])("is refused as an entity or a time (%#)", (column, Odd) => {
    const words = new RegExp(`Step "Past": .*column "${column}", which "Odd" computes in one way`);
    expect(() => munge(rows, { Odd, Past }, roles)).toFailWith("BAD_STEP", words);
    const first = munge(rows, { Odd }, roles);
    expect(() => munge(first, { Past }, { history: rows })).toFailWith("BAD_STEP", words);
    expect(columnOf(munge(rows, { Past, Odd }, roles), "y_lag1")[5]).toBe(9);
  });

  test("is followed through later steps", () => {
    const steps = {
      Odd: trainOnly(later),
      Twice: std.newVariable("u", "2 * t"),
      Rename: std.renamer({ u: "v" }),
      Past: lag("y", { time: "v" }),
    };
    expect(() => munge(rows, steps, roles)).toFailWith("BAD_STEP", '"t", which "Odd"');
  });

  test.each([
    std.newVariable("z", "y * 2"),
    (table) => table.objects().map((row) => ({ ...row, z: 1 })),
  ])("has no history if replay does not make it (%#)", (make) => {
    const steps = { Make: trainOnly(make), Past: lag("z", { time: "t" }) };
    expect(() => munge(rows, steps)).toFailWith(
      "BAD_STEP",
      /"z".*"Make" makes that only in training/,
    );
  });

  test.each([
    trainOnly((table) => table.objects().slice(1).reverse().slice(0, 15).reverse()),
    trainOnly((table) => table.objects().reverse()),
    trainOnly(std.replaceVariable("y", "y + 0")),
    [columnTransformation((t, _, by) => t.map((x) => x + by)), "t", 3],
    std.replaceVariable("t", (d) => d.t + 3),
    std.valueReplacer("shop", { s0: "a", s1: "b" }),
  ])("is not seen where there is none (%#)", (step) => {
    const weighted = rows.map((row) => ({ ...row, w: 1 }));
    const munged = munge(weighted, [step, Past], { weights: "w" });
    expect(munged.objects().find(({ y }) => y === 25).y_lag1).toBe(9);
  });

  test("is not seen in steps that were read from a file", () => {
    const loaded = deserialize(serialize(munge(rows, [later], roles)));
    const munged = munge(munge(rows, loaded), { Past }, { history: rows });
    expect(columnOf(munged, "y_lag1")[5]).toBe(9);
  });
});
