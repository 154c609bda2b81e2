// How cost grows: each job at ten times the size, beside itself.
import { munge } from "@munge/munge";
import * as std from "@munge/mungebits-stdlib";
import { table } from "arquero";
import { compare, printTable, verdict } from "./measure.mjs";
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
  "rows, 100,000 → 1 million": (times) => [table(makeColumns(100_000 * times)), STEPS],
  "columns, 200 → 2,000": (times) => [numbers(2000, 200 * times), round()],
  "steps, 20 → 200": (times) => [
    numbers(10_000, 10),
    Array.from({ length: 4 * times }, round).flat(),
  ],
};

const lines = Object.entries(SIZES).flatMap(([size, make]) => {
  const [large, small] = [10, 1].map((times) => {
    const [data, steps] = make(times);
    const trained = munge(data, steps);
    return { train: () => munge(data, steps), replay: () => munge(data, trained) };
  });
  return ["train", "replay"].map((job) => [
    size,
    job,
    ...verdict(compare(large[job], small[job], 7), 12),
  ]);
});
printTable("Ten times the work", [["size", "job", "ratio (quartiles)", "reach"], ...lines]);
