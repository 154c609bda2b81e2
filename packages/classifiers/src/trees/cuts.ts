// Where a number is cut into bins. The choice depends on the ranks and weights of its values alone, and
// treats both ends alike: so it is the same in any order of rows, in any units, and for either sign.

/** With one more bin, for missing values, a bin fits in a byte. */
export const MOST_BINS = 255;

/** The mass of a row of mean weight. Masses are whole numbers, so that sums are exact in any order. */
const ROW_MASS = 2 ** 16;
/** Enough halvings to find the mass of a bin to within a few parts in a thousand. */
const HALVINGS = 14;

/** Distinct values in ascending order. `before[i]` is the mass of those below the ith, and ends with the total. */
interface Distribution {
  readonly values: Float64Array;
  readonly before: Float64Array;
}

/** The values from `start` up to `end`, which share some bins equally. */
interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly bins: number;
}

/**
 * Cuts midway between neighbouring values: between all of them, if they are few. Otherwise each very
 * common value has a bin to itself, and the other bins have about equal weight.
 */
export function chooseCuts(
  column: Float64Array,
  weights: Float64Array,
  mostBins = MOST_BINS,
): Float64Array {
  const few = distinctIfFew(column, mostBins)?.sort();
  if (few) return few.subarray(1).map((high, i) => cutBetween(few[i], high));

  const { values, before } = distributionOf(column, weights);
  const cuts: number[] = [];
  for (const { start, end, bins } of finestStretches(before, mostBins)) {
    const mass = before[end] - before[start];
    let previous = Number.NaN;
    for (let i = start; i < end; i++) {
      // A value is in the bin that holds its middle. Bins are counted outwards from the stretch's centre.
      const offset = before[i] + before[i + 1] - before[start] - before[end];
      const bin = Math.sign(offset) * Math.round((bins * Math.abs(offset)) / (2 * mass));
      if (i > 0 && bin !== previous) cuts.push(cutBetween(values[i - 1], values[i]));
      previous = bin;
    }
  }
  return Float64Array.from(cuts);
}

/** The stretches for the least mass of a bin at which there are enough bins, found by bisection. */
function finestStretches(before: Float64Array, mostBins: number): Stretch[] {
  const count = before.length - 1;
  let low = Number.POSITIVE_INFINITY;
  for (let i = 0; i < count; i++) low = Math.min(low, before[i + 1] - before[i]);
  low *= count / (mostBins + 1);
  const candidates: number[] = [];
  for (let i = 0; i < count; i++) if (before[i + 1] - before[i] >= low) candidates.push(i);

  let high = before[count];
  for (let step = 0; step < HALVINGS; step++) {
    const middle = Math.sqrt(low * high);
    const needed = stretchesOf(before, candidates, middle).reduce((sum, { bins }) => sum + bins, 0);
    if (needed <= mostBins) high = middle;
    else low = middle;
  }
  return stretchesOf(before, candidates, high);
}

/** A stretch for each of the candidates that fills a bin alone, and one for the values between two of those. */
function stretchesOf(before: Float64Array, candidates: readonly number[], binMass: number) {
  const stretches: Stretch[] = [];
  let start = 0;
  function closeAt(end: number): void {
    if (end === start) return;
    // An odd number, so that one bin lies at the centre.
    const wanted = Math.ceil((before[end] - before[start]) / binMass) | 1;
    stretches.push({ start, end, bins: end - start === 1 ? 1 : wanted });
    start = end;
  }
  for (const i of candidates) {
    if (before[i + 1] - before[i] < binMass) continue;
    closeAt(i);
    closeAt(i + 1);
  }
  closeAt(before.length - 1);
  return stretches;
}

function distributionOf(column: Float64Array, weights: Float64Array): Distribution {
  // Missing values sort last.
  const sorted = column.toSorted();
  const before = new Float64Array(sorted.length + 1);
  let count = 0;
  for (let i = 0; i < sorted.length && !Number.isNaN(sorted[i]); i++) {
    if (count === 0 || sorted[i] !== sorted[count - 1]) {
      sorted[count] = sorted[i];
      count++;
    }
    before[count] += ROW_MASS;
  }
  const values = sorted.subarray(0, count);
  for (let row = 0; row < column.length; row++) {
    if (weights[row] === 1 || Number.isNaN(column[row])) continue;
    const mass = Math.max(1, Math.round(weights[row] * ROW_MASS));
    before[countUpTo(values, column[row])] += mass - ROW_MASS;
  }
  for (let i = 0; i < count; i++) before[i + 1] += before[i];
  return { values, before: before.subarray(0, count + 1) };
}

/** How many of some ascending values are at or below `x`. */
export function countUpTo(ascending: Float64Array | Int32Array, x: number): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The midpoint, or `high` where the two are adjacent doubles. */
export function cutBetween(low: number, high: number): number {
  const middle = low / 2 + high / 2;
  return middle > low ? middle : high;
}

/** The distinct values, unless there are more of them than bins. */
function distinctIfFew(values: Float64Array, mostBins: number): Float64Array | undefined {
  const seen = new Set<number>();
  let seenZero = false;
  let seenOne = false;
  for (let i = 0; i < values.length; i++) {
    const x = values[i];
    // Indicators are the common case, and are spared the hashing. The product tests for 0 or 1 with one branch.
    if (x * (x - 1) === 0 && seenZero && seenOne) continue;
    if (Number.isNaN(x)) continue;
    seenZero ||= x === 0;
    seenOne ||= x === 1;
    seen.add(x);
    if (seen.size > mostBins) return undefined;
  }
  return Float64Array.from(seen);
}
