import type { Node } from "@munge/plan/internal";
import type { Dialect } from "../dialects/dialect.ts";
import { numberSql } from "../dialects/literals.ts";
import { type Extent, extentOf } from "./extent.ts";
import type { Scans } from "./scans.ts";

type Quantiles = Dialect["quantiles"];

/** Up to this many values, or beyond this many quantiles, one sort is cheaper than brackets. */
const [MOST_SORTED, MOST_BRACKETS] = [200_000, 20];
/** A bracket reaches this far to each side, which is more than an approximate quantile is off. */
const REACH = 0.0003;

/** Quantiles of type 7, as in memory; or the engine's approximate ones, where that is asked. */
export async function quantilesOf(
  x: Node,
  shares: readonly number[],
  scans: Scans,
): Promise<number[]> {
  const { continuous, discrete, approximate, ranked } = scans.dialect.quantiles;
  const extent = extentOf(x, scans);
  if (scans.approximate && approximate) {
    return (await Promise.all([listOf(x, shares, approximate, scans), extent]))[0];
  }
  if (ranked) return byRanks(x, shares, await extent, ranked, scans);
  // Engines interpolate even where the answer is one of the values, and may miss it by a digit: then
  // all the rows with that value would fall on the wrong side of a cut. At quarters they are exact.
  const risky = shares.filter((share) => !Number.isInteger(4 * share));
  const [between, nearest] = await Promise.all([
    listOf(x, shares, continuous, scans),
    listOf(x, risky, discrete, scans),
    extent,
  ]);
  const { count } = await extent;
  return shares.map((share, i) => {
    const value = nearest[risky.indexOf(share)];
    if (value === undefined) return between[i];
    const tied = Math.abs(value - between[i]) <= 2 * Number.EPSILON * Math.abs(value);
    return tied || Number.isInteger(positionOf(share, count)) ? value : between[i];
  });
}

/** A third has no exact double, so a position within rounding of a rank is that rank. */
function positionOf(share: number, count: number): number {
  const position = (count - 1) * share;
  const whole = Math.round(position);
  return Math.abs(position - whole) <= 4 * Number.EPSILON * whole ? whole : position;
}

/** Sorts only the values near each quantile, which an approximate pass brackets. */
async function byRanks(
  x: Node,
  shares: readonly number[],
  { count, minimum, maximum }: Extent,
  ranked: NonNullable<Quantiles["ranked"]>,
  scans: Scans,
): Promise<number[]> {
  const { dialect } = scans;
  const positions = shares.map((share) => positionOf(share, count));
  const pairs = positions.map((position) => [Math.floor(position), Math.ceil(position)]);
  const select = async (ranks: number[], low: number, high: number) => {
    const [from, to] = [numberSql(dialect, low), numberSql(dialect, high)];
    return readList(await scans.total([x], (v) => asText(dialect, ranked(v, ranks, from, to))));
  };
  let values: number[];
  if (count <= MOST_SORTED || shares.length > MOST_BRACKETS) {
    values = shares.length > 0 ? await select(pairs.flat(), minimum, maximum) : [];
  } else {
    const around = shares.flatMap((share) => [
      Math.max(0, share - REACH),
      Math.min(1, share + REACH),
    ]);
    const bounds = (await listOf(x, around, dialect.quantiles.approximate, scans)).map(
      (bound, i) => (around[i] === 0 ? minimum : around[i] === 1 ? maximum : bound),
    );
    const found = pairs.map((pair, i) => select(pair, bounds[2 * i], bounds[2 * i + 1]));
    values = (await Promise.all(found)).flat();
  }
  return positions.map(
    (position, i) => values[2 * i] + (values[2 * i + 1] - values[2 * i]) * (position % 1),
  );
}

async function listOf(
  x: Node,
  shares: readonly number[],
  aggregate: Quantiles["discrete"],
  scans: Scans,
): Promise<number[]> {
  if (shares.length === 0 || !aggregate) return [];
  const { dialect } = scans;
  const list = shares.map((share) => numberSql(dialect, share));
  return readList(await scans.total([x], (v) => asText(dialect, aggregate(v, list))));
}

/** A table has no column of lists, so a list travels as text. Every engine writes all its digits. */
export function asText(dialect: Dialect, list: string): string {
  return `CAST(${list} AS ${dialect.types.string})`;
}

export function readList(text: unknown): number[] {
  return String(text)
    .slice(1, -1)
    .split(",")
    .map((digits) => Number(digits) + 0);
}
