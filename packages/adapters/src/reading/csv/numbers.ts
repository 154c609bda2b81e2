import type { Records } from "./records.ts";

const POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
/** Splits a double into two halves whose products are exact (Dekker). */
const SPLITTER = 2 ** 27 + 1;

/**
 * Reads plain decimals straight from the bytes into `values`, and says whether they all were. `cells` has
 * the cell of each row, which is `offset` before this column's.
 */
export function readNumbers(
  { bytes, words, bounds }: Records,
  cells: Int32Array,
  offset: number,
  point: number,
  values: Float64Array,
): boolean {
  for (let row = 0; row < cells.length; row++) {
    const cell = 2 * (cells[row] + offset);
    const start = bounds[cell] ^ (bounds[cell] >> 31);
    const end = bounds[cell + 1];
    if (
      start === end ||
      (end - start === 2 && bytes[start] === 0x4e && bytes[start + 1] === 0x41)
    ) {
      values[row] = Number.NaN;
      continue;
    }
    const first = bytes[start] === 0x2d ? start + 1 : start;
    // The first 15 digits, which a double holds exactly, and then up to 4 more.
    let high = 0;
    let low = 0;
    let digits = 0;
    let pointAt = -1;
    let at = first;
    for (; at < end; at++) {
      const digit = bytes[at] - 0x30;
      if (digit >= 0 && digit <= 9) {
        if (digits++ < 15) high = high * 10 + digit;
        else low = low * 10 + digit;
        continue;
      }
      if (bytes[at] !== point || pointAt >= 0) break;
      pointAt = at;
      // Fractions are long, so they are read four digits at a time.
      for (; at + 4 < end && digits <= 11; at += 4, digits += 4) {
        const four = words.getInt32(at + 1, true) ^ 0x30303030;
        if (((four | (four + 0x06060606)) & 0xf0f0f0f0) !== 0) break;
        const pairs = (Math.imul(four, 10) + (four >> 8)) & 0x00ff00ff;
        high = high * 10_000 + ((pairs & 0xff) * 100 + (pairs >> 16));
      }
    }
    const whole = (pointAt < 0 ? at : pointAt) - first;
    if (
      digits === 0 ||
      (whole > 1 && bytes[first] === 0x30) ||
      (pointAt < 0 && at === end && digits > 15)
    )
      return false;
    const places = digits - whole;
    let value =
      at < end || digits > 19
        ? Number.NaN
        : digits <= 15
          ? high / POWERS[places]
          : longQuotient(high, low, POWERS[digits - 15], POWERS[places]);
    if (Number.isNaN(value)) {
      const text = bytes.toString("latin1", first, end).replace(String.fromCharCode(point), ".");
      value =
        /^[\d.]+(?:e[-+]?\d+)?$/i.test(text) && (point === 0x2e || bytes[at] !== 0x2e)
          ? Number(text)
          : Number.NaN;
      if (!Number.isFinite(value)) return false;
    }
    values[row] = first > start ? -value : value;
  }
  return true;
}

/** `(high × shift + low) / divisor`, rightly rounded; or NaN where it is too near a tie to be sure. */
function longQuotient(high: number, low: number, shift: number, divisor: number): number {
  const scaled = high * shift;
  const guess = scaled / divisor;
  const back = guess * divisor;
  const correction =
    (scaled - back - productError(guess, divisor, back) + productError(high, shift, scaled) + low) /
    divisor;
  const value = guess + correction * (1 + 1e-9);
  return value === guess + correction * (1 - 1e-9) ? value : Number.NaN;
}

function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return (
    aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh)
  );
}
