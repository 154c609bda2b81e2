import { type Expr, lookup } from "@munge/plan";
import { binIndex } from "@munge/plan/internal";
import { asNumber } from "../columns.ts";
import type { Feature } from "../problem.ts";

/** Bins of values. One more, for missing, makes a byte. */
const MOST_BINS = 255;
/** Cuts are chosen from at most this many values, spread evenly over the rows. */
const MOST_SORTED = 100_000;

/** A feature as a byte for each row. */
export interface Bins {
  readonly bins: Uint8Array;
  /** How many bins of values there are, which is also the bin of a missing value. */
  readonly size: number;
  /** Between the bins of a number. Text has none. */
  readonly cuts?: Float64Array;
}

export interface Binned extends Bins {
  readonly name: string;
  /** What the trained trees test: the number, or the bin of the level. */
  readonly operand: Expr<"number">;
}

export function binFeature({ x, column, levels = [] }: Feature): Binned {
  const { name } = x;
  if (column.type !== "string") {
    const cuts = cutsFor(column.values);
    return {
      name,
      operand: asNumber(x),
      bins: assign(column.values, cuts),
      size: cuts.length + 1,
      cuts,
    };
  }
  // The rarest levels of a very wide column share the last bin. One that is unseen counts as missing.
  const ranked = levels.length > MOST_BINS ? levels.toSorted((a, b) => b.count - a.count) : levels;
  const places = new Map(ranked.map(({ level }, i) => [level, Math.min(i, MOST_BINS - 1)]));
  const size = Math.min(levels.length, MOST_BINS);
  const byCode = Uint8Array.from([
    size,
    ...column.dictionary.map((level) => places.get(level) ?? size),
  ]);
  const bins = new Uint8Array(column.codes.length);
  for (let i = 0; i < bins.length; i++) bins[i] = byCode[column.codes[i] + 1];
  return { name, operand: lookup(x, places, null) as Expr<"number">, bins, size };
}

/** Midway between neighbouring values: between all of them, or else so that the bins are about equal. */
function cutsFor(values: Float64Array): Float64Array {
  const few = fewDistinct(values);
  const sorted = (few ?? sampleOf(values)).sort();
  const cuts: number[] = [];
  let filled = 0;
  for (let i = 1; i < sorted.length && cuts.length < MOST_BINS - 1; i++) {
    const share = (sorted.length - filled) / (MOST_BINS - cuts.length);
    if (sorted[i] === sorted[i - 1] || (!few && i - filled < share)) continue;
    const middle = sorted[i - 1] / 2 + sorted[i] / 2;
    cuts.push((middle > sorted[i - 1] ? middle : sorted[i]) + 0);
    filled = i;
  }
  return Float64Array.from(cuts);
}

function fewDistinct(values: Float64Array): Float64Array | undefined {
  const seen = new Set<number>();
  // Indicators are the common case, and are spared the hashing.
  let [zero, one] = [false, false];
  for (let i = 0; i < values.length; i++) {
    const x = values[i];
    if (x * (x - 1) === 0 && zero && one) continue;
    zero ||= x === 0;
    one ||= x === 1;
    if (!Number.isNaN(x) && seen.add(x).size > MOST_BINS) return undefined;
  }
  return Float64Array.from(seen);
}

function sampleOf(values: Float64Array): Float64Array {
  const present = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++)
    if (!Number.isNaN(values[i])) present[count++] = values[i];
  if (count <= MOST_SORTED) return present.subarray(0, count);
  for (let i = 0; i < MOST_SORTED; i++) present[i] = present[Math.floor((i * count) / MOST_SORTED)];
  return present.subarray(0, MOST_SORTED);
}

function assign(values: Float64Array, cuts: Float64Array): Uint8Array {
  const bins = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++)
    bins[i] = Number.isNaN(values[i]) ? cuts.length + 1 : binIndex(cuts, values[i]);
  return bins;
}
