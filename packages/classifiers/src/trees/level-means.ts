// Text with many levels is also given to the trees as a number: the mean target of each level. A training
// row gets the mean of the rows before it alone, as in CatBoost, so that its own target cannot leak in.
import { quote, Random } from "@munge/base/internal";
import { scoredClasses } from "../probabilities.ts";
import { indicatorOf } from "../statistics.ts";
import type { Feature, TrainingSet } from "../training-set.ts";
import { type BinnedFeature, binNumbers, lookupLevels } from "./binning.ts";
import { countUpTo, MOST_BINS } from "./cuts.ts";
import { gatherUnits, type Shuffle, type Units } from "./shuffle.ts";
import { standardise } from "./standardise.ts";

/** A mean is shrunk as if its level had this many more rows, all average. The best of these is used. */
const SMOOTHINGS = Array.from({ length: 17 }, (_, i) => 2 ** (i - 8));
/** Means are left out unless they lower the squared error by this many variances, which noise seldom does. */
const LEAST_GAIN = 4;
/** Means are rounded to this share of a deviation, so that those which differ only by rounding are equal. */
const PRECISION = 2 ** -24;

/** For each row or each level, a sum of weights, and a sum of weighted targets. */
interface Sums {
  readonly weights: Float64Array;
  readonly targets: Float64Array;
}

interface Context {
  readonly shuffle: () => Shuffle;
  readonly seed: number;
  /** 1 for each row whose target no training row may see. */
  readonly isHeldOut?: Uint8Array;
  /** Whether to average the target's ranks, for a loss that an outlier must not sway. */
  readonly byRank?: boolean;
  readonly warn: (message: string) => void;
}

/** A feature for each column of many levels and each output, where the levels tell something of that output. */
export function levelMeans(data: TrainingSet, context: Context): BinnedFeature[] {
  const wide = [...data.features.entries()].filter(
    ([, { levels = [] }]) => levels.length > MOST_BINS,
  );
  if (wide.length === 0) return [];
  const units = unitsInTurn(context);
  const { classes, weights } = data;
  const y = context.byRank ? ranksOf(data.y) : data.y;
  const outputs = classes ? scoredClasses(classes).map((k) => indicatorOf(y, k)) : [y];
  const targets = outputs.map((output) => standardise(output, weights));

  return wide.flatMap(([column, feature]) => {
    const found: BinnedFeature[] = [];
    for (const target of targets) {
      const { earlier, whole, noise } = sumInTurn(
        feature,
        target,
        weights,
        units,
        context.isHeldOut,
      );
      if (earlier.weights.every((weight) => weight === 0)) {
        context.warn(
          `no level of column ${quote(feature.column.name)} recurs in another group or at a later time, so the trees learn nothing from it.`,
        );
        break;
      }
      const smoothing = bestSmoothing(earlier, target, weights, noise);
      if (smoothing === undefined) continue;
      const { bins, size, cuts } = binMeans(meansOf(earlier, smoothing), weights);
      // The plan looks up a level's bin, which is shorter to write than its mean.
      const levelBins = meansOf(whole, smoothing).map((mean) => countUpTo(cuts, mean));
      const operand = lookupLevels(feature, levelBins);
      found.push({ column, bins, size, cuts: cuts.map((_, bin) => bin + 1), operand });
    }
    return found;
  });
}

/** Equal values share the middle of their ranks. */
function ranksOf(values: Float64Array): Float64Array {
  const ascending = values.toSorted();
  const negated = values.map((value) => -value).sort();
  return values.map((value) => countUpTo(ascending, value) - countUpTo(negated, -value));
}

/** The units in order of time, or else at random. */
function unitsInTurn({ shuffle, seed }: Context): Units {
  const { rows, layout } = shuffle();
  const { units, times } = layout;
  if (times) {
    const distinct = Float64Array.from(new Set(times)).sort();
    return gatherUnits(
      rows,
      Int32Array.from(times, (time) => countUpTo(distinct, time) - 1),
    );
  }
  if (!units) return gatherUnits(rows);
  // Units are numbered by their first rows, which would put the large ones first.
  const turns = Random.permutation(units.reduce((a, b) => Math.max(a, b)) + 1, seed);
  return gatherUnits(
    rows,
    units.map((unit) => turns[unit]),
  );
}

/**
 * For each row, the sums over its level in earlier units. For each level, the sums over all its rows.
 * `noise` is the factor by which copies and unequal weights make a sum of errors noisier.
 */
function sumInTurn(
  { values, levels = [] }: Feature,
  target: Float64Array,
  weights: Float64Array,
  { rows, starts }: Units,
  isHeldOut?: Uint8Array,
) {
  const [earlier, whole] = [rows.length, levels.length].map(
    (length): Sums => ({ weights: new Float64Array(length), targets: new Float64Array(length) }),
  );
  function read(row: number): void {
    if (Number.isNaN(values[row])) return;
    earlier.weights[row] = whole.weights[values[row]];
    earlier.targets[row] = whole.targets[values[row]];
  }
  function add(row: number): void {
    if (Number.isNaN(values[row])) return;
    whole.weights[values[row]] += weights[row];
    whole.targets[values[row]] += weights[row] * target[row];
  }
  let noise = 0;
  for (let unit = 0; unit + 1 < starts.length; unit++) {
    const own = rows.subarray(starts[unit], starts[unit + 1]);
    if (isHeldOut?.[own[0]]) continue;
    own.forEach(read);
    own.forEach(add);
    for (const row of own) {
      if (Number.isNaN(values[row])) continue;
      const weightInUnit = whole.weights[values[row]] - earlier.weights[row];
      noise += (weights[row] * weightInUnit) / rows.length;
    }
  }
  const heldOut = rows.filter((row) => isHeldOut?.[row]);
  heldOut.forEach(read);
  heldOut.forEach(add);
  return { earlier, whole, noise };
}

/** The smoothing at which earlier rows best foretell each row's target, if any beats the overall mean. */
function bestSmoothing(earlier: Sums, target: Float64Array, weights: Float64Array, noise: number) {
  let bestGain = LEAST_GAIN * noise;
  let best: number | undefined;
  for (const smoothing of SMOOTHINGS) {
    let gain = 0;
    for (let row = 0; row < target.length; row++) {
      const mean = earlier.targets[row] / (earlier.weights[row] + smoothing);
      gain += weights[row] * mean * (2 * target[row] - mean);
    }
    if (gain > bestGain) [bestGain, best] = [gain, smoothing];
  }
  return best;
}

/** The first row of a level has no mean. So the trees learn from such rows what to do with an unseen level. */
function meansOf({ weights, targets }: Sums, smoothing: number): Float64Array {
  return targets.map((sum, i) =>
    weights[i] > 0 ? Math.round(sum / (weights[i] + smoothing) / PRECISION) : Number.NaN,
  );
}

/** Bins are narrower in the tails, where the means of neighbouring levels differ most. */
function binMeans(means: Float64Array, weights: Float64Array) {
  const masses = means.map((mean, row) => weights[row] * (1 + (mean * PRECISION) ** 2));
  return binNumbers(means, masses);
}
