// How cost grows: each job at ten times the size, beside itself.
import { munge } from "@munge/munge";
import * as std from "@munge/mungebits-stdlib";
import { table } from "arquero";
import { Results, timed } from "./rounds.mjs";
import { makeColumns, STEPS, seededRandom } from "./workload.mjs";

function numbers(rows, width) {
  const random = seededRandom(7);
  const column = () =>
    Float64Array.from({ length: rows }, () => (random() < 0.1 ? Number.NaN : random()));
  return table(Object.fromEntries(Array.from({ length: width }, (_, j) => [`x${j}`, column()])));
}

const round = () => [
  std.imputer(),
  std.winsorizer(),
  std.scaler(),
  std.dropSingleValueVariables(),
  std.truncator(),
];
const SIZES = {
  "1,000,000 rows": (times) => [table(makeColumns(100_000 * times)), STEPS],
  "2,000 columns": (times) => [numbers(2000, 200 * times), round()],
  "200 steps": (times) => [numbers(10_000, 10), Array.from({ length: 4 * times }, round).flat()],
};

export async function scaling() {
  const results = new Results();
  for (const [size, make] of Object.entries(SIZES)) {
    const [large, small] = [10, 1].map((times) => {
      const [data, steps] = make(times);
      const trained = munge(data, steps);
      return { train: timed(() => munge(data, steps)), replay: timed(() => munge(data, trained)) };
    });
    for (const job of ["train", "replay"])
      await results.add(`${job}, ${size}`, large[job], { "a tenth": [small[job], 12] }, 7);
  }
  results.print("Ten times the work");
}
