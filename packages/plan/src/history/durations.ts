import { checkOption, type ValueType } from "@munge/base";

/** A length of time: for dates, such as `"90s"`, `"15m"`, `"24h"`, `"7d"` or `"2w"`, and else a number. */
export type Duration = number | `${number}${"ms" | "s" | "m" | "h" | "d" | "w"}`;

const MILLISECONDS: Record<string, number> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
  w: 604_800_000,
};

/** A duration in the units of a time of this type: milliseconds for dates. 0 needs no unit. */
export function durationIn(type: ValueType, name: string, duration: unknown): number {
  if (type === "number" || duration === 0) {
    const isLength = Number.isFinite(duration) && (duration as number) >= 0;
    checkOption(name, duration, isLength, "a number of 0 or more, since the time is a number");
    return duration as number;
  }
  const [, amount, unit] = /^(\d{1,12}(?:\.\d+)?)(ms|[smhdw])$/.exec(String(duration)) ?? [];
  const wanted = 'a length of time in ms, s, m, h, d or w, such as "24h", since the time is a date';
  checkOption(name, duration, unit !== undefined, wanted);
  return Math.round(Number(amount) * MILLISECONDS[unit]);
}

/** The lateness in the options of a store, whose times are of this type. */
export function latenessIn(
  type: ValueType,
  options: { lateness?: Duration } = {},
): number | undefined {
  // A module holds this code, and cannot hold that which guesses at a misspelt name.
  const isObject = typeof options === "object" && options !== null;
  const isKnown = isObject && Object.keys(options).every((name) => name === "lateness");
  checkOption("options", options, isKnown, 'an object with only "lateness"');
  const { lateness } = options;
  if (lateness === undefined || lateness === Number.POSITIVE_INFINITY) return lateness;
  return durationIn(type, "lateness", lateness);
}
