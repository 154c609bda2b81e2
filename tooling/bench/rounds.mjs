// Times our side of a job in turn with its peers, so that all meet the same machine.
import { printTable } from "./tables.mjs";

function quantile(values, p) {
  const [sorted, at] = [values.toSorted((a, b) => a - b), (values.length - 1) * p];
  return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
}

/** A side that runs here. It gives milliseconds, for one of `calls`. */
export const timed =
  (work, calls = 1) =>
  async () => {
    // The second waits for the first to finish freeing, which would otherwise run beside the work.
    globalThis.gc();
    globalThis.gc();
    const start = performance.now();
    await work();
    return (performance.now() - start) / calls;
  };

const written = (time) =>
  time < 0.1
    ? `${(1000 * time).toPrecision(3)} µs`
    : time < 1000
      ? `${time.toPrecision(3)} ms`
      : `${(time / 1000).toPrecision(3)} s`;
const ratio = (value) => (value <= 0.01 ? `1/${Math.round(1 / value)}` : value.toFixed(2));

/** The lines of one table. A ratio is our time over the peer's. */
export class Results {
  lines = [];

  /** `peers` has, for each name, its side and the ratio to reach. Short jobs get a round to warm up. */
  async add(job, ours, peers, rounds = 9) {
    const sides = [ours, ...Object.values(peers).map(([side]) => side)];
    const times = sides.map(() => []);
    for (let round = rounds > 3 ? -2 : 0; round < rounds; round++) {
      for (const [k, side] of sides.entries()) times[k][round] = await side();
    }
    Object.entries(peers).forEach(([name, [, reach]], k) => {
      const ratios = times[0].map((time, round) => time / times[k + 1][round]);
      const [low, middle, high] = [0.25, 0.5, 0.75].map((p) => quantile(ratios, p));
      const verdict =
        reach === undefined ? "" : `≤ ${ratio(reach)}${middle <= reach ? "" : ", **missed**"}`;
      this.lines.push([
        job,
        written(quantile(times[0], 0.5)),
        name,
        `${ratio(middle)} (${ratio(low)}–${ratio(high)})`,
        verdict,
      ]);
    });
  }

  print(title) {
    printTable(title, [["job", "Munge", "peer", "ratio (quartiles)", "aim"], ...this.lines]);
  }
}
