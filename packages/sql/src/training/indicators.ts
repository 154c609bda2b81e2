import { weightedSum } from "@munge/plan";
import { makeNode, type Node, toNode, typed } from "@munge/plan/internal";
import type { Aggregate, Scans } from "./scans.ts";

// The indicators of one factor's levels would take an aggregate for each pair of terms. Grouping by
// the factor, and by each pair of factors, gives the same sums for far less.

/** With fewer indicators than this, a grouping costs more than it saves. */
const FEWEST = 4;

/** Terms that are each 1 for one level of the same expression. */
export interface Factor {
  /** The place of a row's level, or the number of places for any other level. */
  readonly code: Node;
  readonly size: number;
  /** For each of its terms, by index, the place of its level. */
  readonly places: ReadonlyMap<number, number>;
}

/** Reports the covariance of two terms, by index. */
type Report = (a: number, b: number, covariance: number) => void;

export function factorsAmong(terms: readonly Node[], { relation }: Scans): Factor[] {
  const found = new Map<Node, Map<number, string | number>>();
  terms.forEach((term, j) => {
    const { kind, args } = relation.resolve(term);
    const [key, level] = kind === "toNumber" && args[0].kind === "equal" ? args[0].args : [];
    if (level?.kind !== "literal" || level.value === null || Number.isNaN(level.value)) return;
    found.set(key, (found.get(key) ?? new Map()).set(j, level.value));
  });
  return [...found].flatMap(([key, levels]) => {
    const keys = [...new Set(levels.values())];
    if (keys.length < FEWEST) return [];
    const code = makeNode({ kind: "lookup", keys, values: [...keys.keys()] }, [
      key,
      toNode(keys.length),
    ]);
    const places = new Map([...levels].map(([j, level]) => [j, keys.indexOf(level)]));
    return [{ code, size: keys.length, places }];
  });
}

/** The weighted sums for each value of `code` below `size`: of 1, and then of each of `xs`. */
async function sumsBy(code: Node, size: number, weight: Node, xs: readonly Node[], scans: Scans) {
  const aggregates: Aggregate[] = [
    (w) => `sum(${w})`,
    ...xs.map(
      (_, k): Aggregate =>
        (w, ...names) =>
          `sum(${w} * ${names[k]})`,
    ),
  ];
  const sums = aggregates.map(() => new Float64Array(size));
  for (const { level, values } of await scans.groups(code, [weight, ...xs], aggregates)) {
    // A level with no complete row has no sums.
    for (const [k, value] of values.entries()) sums[k][Number(level)] = Number(value) || 0;
  }
  return sums;
}

const total = (values: Float64Array) => values.reduce((sum, value) => sum + value, 0);

/** Reports a factor's covariances with itself and with the `others`, and gives its terms' means. */
export async function withinFactor(
  { code, size, places }: Factor,
  weight: Node,
  others: ReadonlyMap<number, Node>,
  scans: Scans,
  report: Report,
): Promise<[term: number, mean: number][]> {
  const [weights, ...sums] = await sumsBy(code, size + 1, weight, [...others.values()], scans);
  const whole = total(weights);
  const totals = sums.map(total);
  return [...places].map(([a, place]) => {
    const share = weights[place] / whole;
    const rest = total(weights.filter((_, other) => other !== place)) / whole;
    for (const [b, other] of places)
      report(a, b, share * (other === place ? rest : -weights[other] / whole));
    for (const [k, b] of [...others.keys()].entries())
      report(a, b, (sums[k][place] - share * totals[k]) / whole);
    return [a, share];
  });
}

/** Reports the covariances between the terms of two factors. */
export async function betweenFactors(
  first: Factor,
  second: Factor,
  weight: Node,
  scans: Scans,
  report: Report,
): Promise<void> {
  const [height, width] = [first.size + 1, second.size + 1];
  const pair = weightedSum([typed(first.code), typed(second.code)], [width, 1]) as Node;
  const [cells] = await sumsBy(pair, height * width, weight, [], scans);
  const [rows, columns] = [new Float64Array(height), new Float64Array(width)];
  cells.forEach((cell, i) => {
    rows[Math.floor(i / width)] += cell;
    columns[i % width] += cell;
  });
  const whole = total(cells);
  for (const [a, row] of first.places) {
    for (const [b, column] of second.places) {
      report(
        a,
        b,
        cells[row * width + column] / whole - (rows[row] / whole) * (columns[column] / whole),
      );
    }
  }
}
