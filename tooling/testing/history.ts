// History by its definition, which looks at every pair of rows, and random data to try it on.
import { lag, rolling, sinceLast } from "@munge/mungebits-stdlib";
import { seededRandom } from "./index.ts";

const HOUR = 3_600_000;

/** Events with ties, gaps and missing values. `at` is a date, and `t` a number with a fraction. */
export function randomEvents(count, seed) {
  const random = seededRandom(seed);
  const below = (n) => Math.floor(random() * n);
  const gappy = (value) => (random() < 0.08 ? null : value);
  return Array.from({ length: count }, (_, id) => {
    const tick = below(60) + 200 * below(2);
    return {
      id,
      card: gappy(["a", "b", "é", "1:a"][below(4)]),
      shop: gappy(below(2)),
      at: gappy(new Date(1.7e12 + tick * HOUR)),
      t: gappy(tick * 0.1),
      amount: gappy(below(4) ? below(9) - 2 : random() * 100),
      note: gappy(["x", "Y", "😀", "\uffee"][below(4)]),
      paid: gappy(random() < 0.5),
    };
  });
}

const STATISTICS = {
  count: (xs) => xs.length,
  sum: (xs) => xs.reduce((a, b) => a + b, 0),
  mean: (xs) => (xs.length ? STATISTICS.sum(xs) / xs.length : Number.NaN),
  minimum: (xs) => (xs.length ? Math.min(...xs) : Number.NaN),
  maximum: (xs) => (xs.length ? Math.max(...xs) : Number.NaN),
  deviation(xs) {
    const squares = xs.map((x) => (x - STATISTICS.mean(xs)) ** 2);
    return xs.length ? Math.sqrt(STATISTICS.sum(squares) / Math.max(1, xs.length - 1)) : Number.NaN;
  },
};

const rank = (x) => (x === null ? -Infinity : typeof x === "string" ? x.codePointAt(0) : Number(x));

function historyCase(by, time, window, delay) {
  const length = (n) => (time === "at" ? n * HOUR : n);
  const written = (n) => (time === "at" ? `${n}h` : n);
  const common = { by, delay: written(delay) };
  const steps = [
    lag(["amount", "note", "paid"], { ...common, time, steps: [1, 3] }),
    rolling("amount", {
      ...common,
      time,
      window: written(window),
      statistics: Object.keys(STATISTICS),
    }),
    rolling("note", { ...common, time, window: written(2 * window), statistics: "count" }),
    sinceLast(time, common),
  ];

  function expectedOf(row, history) {
    const isPlaced = (one) => [time, ...by].every((name) => one[name] !== null);
    const end = row[time] - length(delay);
    const earlier = history.filter(
      (other) =>
        isPlaced(row) &&
        isPlaced(other) &&
        by.every((name) => other[name] === row[name]) &&
        other[time] < row[time] &&
        other[time] <= end,
    );
    const result = {};
    for (const name of ["amount", "note", "paid"]) {
      const latestFirst = earlier.toSorted(
        (a, b) => b[time] - a[time] || rank(b[name]) - rank(a[name]) || 0,
      );
      for (const k of [1, 3]) {
        result[`${name}_lag${k}`] =
          latestFirst[k - 1]?.[name] ?? (name === "amount" ? Number.NaN : null);
      }
    }
    const within = (name, size) =>
      earlier
        .filter((other) => other[time] < end && other[time] >= end - length(size))
        .flatMap((other) => other[name] ?? []);
    const ifPlaced = (value) => (isPlaced(row) ? value : Number.NaN);
    for (const [name, statistic] of Object.entries(STATISTICS)) {
      result[`amount_${name}_${written(window)}`] = ifPlaced(statistic(within("amount", window)));
    }
    result[`note_count_${written(2 * window)}`] = ifPlaced(within("note", 2 * window).length);
    const gap = row[time] - Math.max(...earlier.map((other) => other[time]));
    result[`${time}_since_last`] = earlier.length ? gap / (time === "at" ? 1000 : 1) : Number.NaN;
    return result;
  }

  return {
    name: `by [${by}], ${time}, window ${window}, delay ${delay}`,
    steps,
    /** The new columns of each row. */
    expected: (rows, history) => rows.map((row) => expectedOf(row, history)),
  };
}

export const HISTORY_CASES = [
  historyCase(["card"], "at", 24, 0),
  historyCase(["card", "shop"], "at", 5, 3),
  historyCase([], "at", 230, 0),
  historyCase([], "t", 0.3, 0),
  historyCase(["shop"], "t", 2.1, 0.2),
];

/** The columns that the steps of a case add, with NaN for a missing number. */
export function addedColumns(rows) {
  const isAdded = ([name]) => name.includes("_");
  const filled = ([name, value]) => [
    name,
    value ?? (/^(?:note|paid)_lag/.test(name) ? null : Number.NaN),
  ];
  return rows.map((row) => Object.fromEntries(Object.entries(row).filter(isAdded).map(filled)));
}
