/** The count, sum and extremes of the values that are present. */
export interface Extent {
  readonly count: number;
  readonly sum: number;
  readonly minimum: number;
  readonly maximum: number;
}

export function extentOf(values: Float64Array): Extent {
  let count = 0;
  let sum = 0;
  let minimum = Number.POSITIVE_INFINITY;
  let maximum = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < values.length; i++) {
    const x = values[i];
    if (Number.isNaN(x)) continue;
    count++;
    sum += x;
    if (x < minimum) minimum = x;
    if (x > maximum) maximum = x;
  }
  // Adding 0 turns −0 into 0, which would otherwise depend on the order of the rows.
  return { count, sum, minimum: minimum + 0, maximum: maximum + 0 };
}

/** The extent of a column that is 0 in all of its `length` rows but those of its `values`. */
export function extentOfEntries({
  values,
  length,
}: {
  values: Float64Array;
  length: number;
}): Extent {
  const { sum, minimum, maximum } = extentOf(values);
  if (values.length === length) return { count: length, sum, minimum, maximum };
  return { count: length, sum, minimum: Math.min(0, minimum), maximum: Math.max(0, maximum) };
}

/** A power of two that brings numbers of this size to where their squares are safe; mostly 1. */
export function safeScale(size: number): number {
  if (size === 0 || (size > 1e-100 && size < 1e100)) return 1;
  return 2 ** Math.min(1000, -Math.floor(Math.log2(size)));
}

export interface Moments {
  readonly mean: number;
  readonly variance: number;
  readonly deviation: number;
}

/** The mean and spread, by the corrected two-pass method. There must be a value, and all must be finite. */
export function momentsOf(values: Float64Array, extent: Extent): Moments {
  const { count, minimum, maximum } = extent;
  if (minimum === maximum) return { mean: minimum, variance: 0, deviation: 0 };
  const scale = safeScale(Math.max(-minimum, maximum));
  const scaledExtent = scale === 1 ? extent : extentOf(values.map((x) => x * scale));
  const roughMean = scaledExtent.sum / count;
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < values.length; i++) {
    const distance = values[i] * scale - roughMean;
    if (Number.isNaN(distance)) continue;
    sum += distance;
    squares += distance * distance;
  }
  const scaledVariance = Math.max(0, squares - (sum * sum) / count) / (count - 1);
  // A correction below the rounding of the distances is noise, and would spoil an exact mean.
  const isCorrected = Math.abs(sum / count) > Number.EPSILON * Math.sqrt(scaledVariance);
  return {
    mean: (isCorrected ? roughMean + sum / count : roughMean) / scale,
    variance: scaledVariance / scale / scale,
    deviation: Math.sqrt(scaledVariance) / scale,
  };
}
