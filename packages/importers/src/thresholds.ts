// A plan's trees ask whether a double is below a cut. Each library's own test has a cut that is the same.

const bits = new DataView(new ArrayBuffer(8));

/** The cut for `x <= threshold`: the next double. */
export function cutAtMost(threshold: number): number {
  if (threshold === 0) return Number.MIN_VALUE;
  if (!(threshold < Number.POSITIVE_INFINITY)) return threshold;
  bits.setFloat64(0, threshold);
  bits.setBigInt64(0, bits.getBigInt64(0) + (threshold > 0 ? 1n : -1n));
  return bits.getFloat64(0);
}

/** The cut for `fround(x) < fround(threshold)`: the least double that rounds to the threshold. */
export function cutBelowFloat32(threshold: number): number {
  const upper = Math.fround(threshold);
  if (!(upper > Number.NEGATIVE_INFINITY)) return upper;
  const lower = nextFloat32(upper, -1);
  // Rounding takes an infinity for the power of two that comes after the largest float32.
  const middle = (Math.min(upper, 2 ** 128) + Math.max(lower, -(2 ** 128))) / 2;
  // A tie rounds to whichever of the two is even.
  return Math.fround(middle) === upper ? middle : cutAtMost(middle);
}

/** The cut for `fround(x) <= threshold`, where the threshold is a double. */
export function cutAtMostFloat32(threshold: number): number {
  if (!(threshold < Number.POSITIVE_INFINITY)) return threshold;
  const nearest = Math.fround(threshold);
  return cutBelowFloat32(nearest > threshold ? nearest : nextFloat32(nearest, 1));
}

function nextFloat32(value: number, direction: 1 | -1): number {
  if (value === 0) return direction * 2 ** -149;
  bits.setFloat32(0, value);
  bits.setInt32(0, bits.getInt32(0) + direction * Math.sign(value));
  return bits.getFloat32(0);
}
