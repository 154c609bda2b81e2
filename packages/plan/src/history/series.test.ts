import { expect, test } from "vitest";
import { seededRandom } from "#testing";
import { Series } from "./series.ts";
import { Totals } from "./totals.ts";

function sumOf(series, start, end) {
  const totals = new Totals();
  series.summarize(start, end, totals);
  return totals.get("sum");
}

test("late rows take their places by time and value, and the totals follow", () => {
  const random = seededRandom(1);
  const series = new Series(-Infinity);
  const rows = [];
  for (let i = 0; i < 1000; i++) {
    const row = [Math.floor(i / 3 - 100 * random() ** 4), Math.floor(100 * random())];
    rows.push(row);
    series.add(...row);
    if (random() < 0.7) continue;
    series.settle();
    rows.sort(([t, x], [u, y]) => t - u || x - y);
    expect([series.times, series.values]).toEqual([0, 1].map((k) => rows.map((row) => row[k])));
    const half = rows.length >> 1;
    expect(sumOf(series, 0, half)).toBe(rows.slice(0, half).reduce((sum, [, x]) => sum + x, 0));
  }
});

test("the work for a late row goes with how late it is", () => {
  const series = new Series(-Infinity);
  for (let time = 0; time < 100_000; time++) series.add(time, 1);
  sumOf(series, 0, 100_000);
  let reads = 0;
  for (const name of ["times", "values"]) {
    series[name] = new Proxy(series[name], {
      get(array, key) {
        reads++;
        return array[key];
      },
    });
  }
  series.add(99_900.5, 7);
  series.settle();
  expect(sumOf(series, 0, 100_001)).toBe(100_007);
  expect(reads).toBeLessThan(1000);
});
