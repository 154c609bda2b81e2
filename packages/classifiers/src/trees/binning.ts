import { type Expr, lookup } from "@munge/plan";
import type { Feature, TrainingSet } from "../training-set.ts";
import type { Bins } from "./bins.ts";
import { chooseCuts, cutBetween, MOST_BINS } from "./cuts.ts";
import { gatherUnits } from "./shuffle.ts";
import { standardise } from "./standardise.ts";

/** In a column with more levels than bins, a level needs this many rows, and units, to have a bin to itself. */
const FEWEST_LEVEL_ROWS = 10;
/** Such a column is spread over up to this many features, whose levels then fit one operand of `treeSum`. */
const MOST_PAGES = 4;
/** Each of those features keeps a bin for the levels that it does not hold. */
const PAGE_LEVELS = MOST_BINS - 1;
/** A mean of standardised values that is nearer to 0 than this may be rounding. */
const ROUNDING = 1e-7;

export interface BinnedFeature extends Bins {
  /** What the trained trees test: the number, or the code of the level. */
  readonly operand: Expr<"number">;
  /** Whether the bins and cuts of a number run from high to low. */
  readonly isDescending?: boolean;
}

export function binFeatures({ features, y, weights, layout }: TrainingSet): BinnedFeature[] {
  const target = standardise(y, weights);
  return features.flatMap((feature, column) => {
    const { levels, entries, expression: operand } = feature;
    if (entries) return { column, operand, ...binEntries(entries, weights) };
    const { values } = feature;
    if (!levels) return { column, operand, ...orient(binNumbers(values, weights), target) };
    if (levels.length > MOST_BINS) return binCommonLevels(feature, column, layout().units);
    const size = levels.length;
    return { column, operand, size, bins: binLevels(values, size, (level) => level) };
  });
}

export function binNumbers(values: Float64Array, weights: Float64Array) {
  const cuts = chooseCuts(values, weights);
  return { bins: assignBins(values, cuts), size: cuts.length + 1, cuts };
}

/**
 * Gives 0 a bin to itself, and the entries about as many bins as the square root of their count. Most terms
 * of a text are rare, so the histograms of a whole vocabulary stay small.
 */
function binEntries({ rows, values }: NonNullable<Feature["entries"]>, weights: Float64Array) {
  if (rows.length === 0)
    return { rows, bins: new Uint8Array(0), size: 1, cuts: new Float64Array(0) };
  const mostBins = Math.min(MOST_BINS - 1, Math.ceil(Math.sqrt(rows.length)));
  const entryWeights = values.map((_, k) => weights[rows[k]]);
  const least = values.reduce((a, b) => Math.min(a, b));
  const cuts = Float64Array.of(cutBetween(0, least), ...chooseCuts(values, entryWeights, mostBins));
  return { rows, bins: assignBins(values, cuts), size: cuts.length + 1, cuts };
}

/**
 * Numbers the bins in the direction that the target picks. A feature and its negative then have the same
 * bins, so ties between splits and random draws fall alike for both.
 */
function orient({ bins, size, cuts }: ReturnType<typeof binNumbers>, target: Float64Array) {
  let moment = 0;
  for (let row = 0; row < bins.length; row++) {
    // The offset lets the feature's own skew decide, where it has no correlation with the target.
    if (bins[row] < size) moment += (2 * bins[row] - (size - 1)) * (target[row] + Math.E);
  }
  const isDescending = moment < -ROUNDING * bins.length;
  if (!isDescending) return { bins, size, cuts };
  for (let row = 0; row < bins.length; row++) {
    if (bins[row] < size) bins[row] = size - 1 - bins[row];
  }
  return { bins, size, cuts: cuts.reverse(), isDescending };
}

/**
 * The levels that may have a bin, the commonest first. Neither weights nor copies count, since they often
 * follow the target: having a bin would then give the target away.
 */
function commonLevels({ levels = [], values }: Feature, units?: Int32Array): number[] {
  const { rows, starts } = gatherUnits(Uint32Array.from(values.keys()), units);
  const unitCount = starts.length - 1;
  const counts = new Int32Array(levels.length);
  const lastUnits = new Int32Array(levels.length).fill(-1);
  for (let unit = 0; unit < unitCount; unit++) {
    for (let i = starts[unit]; i < starts[unit + 1]; i++) {
      const level = values[rows[i]];
      if (Number.isNaN(level) || lastUnits[level] === unit) continue;
      lastUnits[level] = unit;
      counts[level]++;
    }
  }
  // Where there are only a few groups or times, most of them are enough.
  const fewestUnits = Math.min(FEWEST_LEVEL_ROWS, Math.floor(unitCount / 2) + 1);
  return [...levels.keys()]
    .filter((level) => counts[level] >= fewestUnits && levels[level].count >= FEWEST_LEVEL_ROWS)
    .sort((a, b) => counts[b] - counts[a] || levels[b].count - levels[a].count)
    .slice(0, MOST_PAGES * PAGE_LEVELS);
}

/** Codes the common levels, and gives a feature for each page of codes. Rare levels share the last code. */
function binCommonLevels(feature: Feature, column: number, units?: Int32Array): BinnedFeature[] {
  const { levels = [], values } = feature;
  const common = commonLevels(feature, units);
  const codes = new Int32Array(levels.length).fill(common.length);
  for (const [code, level] of common.entries()) codes[level] = code;
  const operand = lookupLevels(feature, codes);

  const pages = Math.max(1, Math.ceil(common.length / PAGE_LEVELS));
  return Array.from({ length: pages }, (_, page) => {
    const firstCode = page * PAGE_LEVELS;
    const held = Math.min(PAGE_LEVELS, common.length - firstCode);
    const binOf = (level: number) =>
      codes[level] < firstCode ? held : Math.min(codes[level] - firstCode, held);
    return { column, operand, firstCode, size: held + 1, bins: binLevels(values, held + 1, binOf) };
  });
}

/** The expression that gives each level its number. An unseen level counts as missing. */
export function lookupLevels({ column, levels = [] }: Feature, numbers: ArrayLike<number>) {
  const table = new Map(levels.map(({ level }, i) => [level, numbers[i]]));
  return lookup(column, table, null) as Expr<"number">;
}

function binLevels(levels: Float64Array, size: number, binOf: (level: number) => number) {
  const bins = new Uint8Array(levels.length);
  for (let row = 0; row < bins.length; row++) {
    bins[row] = Number.isNaN(levels[row]) ? size : binOf(levels[row]);
  }
  return bins;
}

/** A value's bin is the number of cuts at or below it. */
function assignBins(values: Float64Array, cuts: Float64Array): Uint8Array {
  // With the cuts padded to a power of two, a binary search needs no branch on the data.
  const span = 1 << (32 - Math.clz32(cuts.length));
  const padded = new Float64Array(span).fill(Number.POSITIVE_INFINITY);
  padded.set(cuts);
  const missingBin = cuts.length + 1;
  const bins = new Uint8Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const x = values[row];
    let bin = 0;
    for (let step = span >> 1; step > 0; step >>= 1) bin += step * +(padded[bin + step - 1] <= x);
    bins[row] = Number.isNaN(x) ? missingBin : bin;
  }
  return bins;
}
