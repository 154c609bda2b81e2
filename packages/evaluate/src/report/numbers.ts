// How the report writes numbers.

/** A number to about three digits, or whole from 1,000 up. A dash stands for NaN or none. */
export function formatNumber(value = Number.NaN): string {
  if (Number.isNaN(value)) return "–";
  const size = Math.abs(value);
  if (size < 0.01) return significant(value, 2);
  if (size < 1) return value.toFixed(3);
  if (size >= 1e15) return Number(value.toPrecision(4)).toExponential();
  if (size >= 1000) return Math.round(value).toLocaleString("en");
  return significant(value, 4);
}

/** A number with its sign, as a contribution is shown. */
export function formatSigned(value: number): string {
  return `${value > 0 ? "+" : ""}${formatNumber(value)}`;
}

/** A threshold, with no trailing zeros. */
export function formatThreshold(value: number): string {
  return significant(value, 3);
}

/** A share as a percentage, with one decimal if it is under 10%. Some is never rounded to none, or to all. */
export function formatPercent(share: number): string {
  if (share > 0 && share < 0.001) return "<0.1%";
  if (share > 0.99 && share < 1 - 1e-9) return ">99%";
  const decimals = share > 0 && share < 0.1 ? 1 : 0;
  return `${(100 * share).toFixed(decimals)}%`;
}

/** A label for an axis, such as `0.25` or `12.5K`. Ticks are round numbers, so each keeps all its digits. */
export function formatTick(value: number): string {
  const size = Math.abs(value);
  if (size < 1e4) return significant(value, 14);
  if (size >= 1e15) return Number(value.toPrecision(14)).toExponential();
  return value.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 14 });
}

/** Rounds to so many significant digits, and drops trailing zeros. */
function significant(value: number, digits: number): string {
  return String(Number(value.toPrecision(digits)));
}
