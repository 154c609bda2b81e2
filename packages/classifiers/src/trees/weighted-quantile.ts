import { TIE } from "../statistics.ts";

/**
 * The number at which the pinball loss of these values is least: the middle, where a whole stretch is.
 * Both arrays are reordered.
 */
export function weightedQuantile(values: Float64Array, weights: Float64Array, share: number) {
  const wanted = share * weights.reduce((sum, weight) => sum + weight, 0);
  const low = select(values, weights, wanted * (1 - TIE));
  const high = select(values, weights, wanted * (1 + TIE));
  return low === high ? low : low / 2 + high / 2;
}

/** By quickselect, the least value that has `wanted` weight at or below it, or else the greatest. */
function select(values: Float64Array, weights: Float64Array, wanted: number): number {
  let start = 0;
  let end = values.length;
  let weightBefore = 0;
  for (;;) {
    const pivot = medianOf(values[start], values[(start + end) >> 1], values[end - 1]);
    // Lower values go before `lowEnd`, and higher ones from `highStart` on.
    let lowEnd = start;
    let highStart = end;
    let lowWeight = 0;
    let equalWeight = 0;
    for (let i = start; i < highStart; ) {
      if (values[i] > pivot) {
        highStart--;
        swap(values, weights, i, highStart);
        continue;
      }
      if (values[i] < pivot) {
        lowWeight += weights[i];
        swap(values, weights, i, lowEnd);
        lowEnd++;
      } else {
        equalWeight += weights[i];
      }
      i++;
    }
    if (lowEnd > start && weightBefore + lowWeight >= wanted) {
      end = lowEnd;
      continue;
    }
    weightBefore += lowWeight + equalWeight;
    if (weightBefore >= wanted || highStart === end) return pivot;
    start = highStart;
  }
}

function medianOf(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}

function swap(values: Float64Array, weights: Float64Array, i: number, j: number): void {
  const value = values[i];
  const weight = weights[i];
  values[i] = values[j];
  weights[i] = weights[j];
  values[j] = value;
  weights[j] = weight;
}
