import { mean, sum } from "../metrics/statistics.ts";

type Numbers = ArrayLike<number>;

/**
 * Parts rows into up to `count` bins of about equal weight, in the order of their values. Rows with one
 * value stay together, in the bin that their middle falls in.
 */
export function equalBins(
  rows: readonly number[],
  values: Numbers,
  weights: Numbers,
  count: number,
): number[][] {
  const total = weightOf(rows, weights);
  const ascending = rows.toSorted((a, b) => values[a] - values[b]);
  const bins = Array.from({ length: count }, (): number[][] => []);
  let below = 0;
  for (const ties of groupedBy(ascending, (i) => values[i]).values()) {
    const weight = weightOf(ties, weights);
    const bin = Math.floor((count * (below + weight / 2)) / total);
    bins[Math.min(bin, count - 1)].push(ties);
    below += weight;
  }
  return bins.filter((bin) => bin.length > 0).map((bin) => bin.flat());
}

/** The rows that have each key, in the order that the keys first come. */
export function groupedBy<Key>(
  rows: Iterable<number>,
  keyOf: (row: number) => Key,
): Map<Key, number[]> {
  const groups = new Map<Key, number[]>();
  for (const row of rows) {
    const key = keyOf(row);
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return groups;
}

/** The total weight of some rows. */
export function weightOf(rows: readonly number[], weights: Numbers): number {
  return sum(rows.map((i) => weights[i]));
}

/** The weighted mean of some rows' values. */
export function meanOf(rows: readonly number[], values: Numbers, weights?: Numbers): number {
  return mean(
    rows.map((i) => values[i]),
    weights && rows.map((i) => weights[i]),
  );
}
