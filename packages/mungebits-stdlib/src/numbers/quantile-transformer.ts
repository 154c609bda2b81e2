import { defineColumnMungebit } from "@munge/mungebit";
import {
  add,
  bin,
  count,
  divide,
  greaterOrEqual,
  ifElse,
  lessOrEqual,
  lookup,
  multiply,
  quantiles,
  subtract,
  summarize,
} from "@munge/plan";
import { checkCount, columnError } from "../refusals.ts";
import { brief, counted } from "../wording.ts";

export interface QuantileTransformerOptions {
  /** How many quantiles to keep, up to 10,000, and never more than there are values. Default: 101. */
  quantiles: number;
}

const defaults: QuantileTransformerOptions = { quantiles: 101 };

/** A distinct quantile, and the first and last of the shares that have it. */
interface Knot {
  value: number;
  first: number;
  last: number;
}

/**
 * Replaces a value with its place among the training values, from 0 to 1. Between quantiles it
 * interpolates, and a tied value gets the middle of its ties.
 *
 * Counterparts: recipes' `step_percentile` (which makes a value out of range missing), and
 * scikit-learn's `QuantileTransformer` (1,000 quantiles, from a sample). Syberia has none.
 *
 * @example
 * ```ts
 * compileRow(munge([{ x: 10 }, { x: 20 }, { x: 90 }], [quantileTransformer("x")]))({ x: 15 });
 * // → { x: 0.25 }
 * ```
 */
export const quantileTransformer = /* @__PURE__ */ defineColumnMungebit({
  name: "quantileTransformer",
  accepts: ["number"],
  defaults,
  check: (options) => checkCount("quantiles", options.quantiles, 2, 10_000),
  *learn(x, options) {
    const gaps = Math.max(1, Math.min(options.quantiles, yield* summarize(count(x))) - 1);
    const values = yield* summarize(
      quantiles(
        x,
        Array.from({ length: gaps + 1 }, (_, i) => i / gaps),
      ),
    );
    const knots: Knot[] = [];
    values.forEach((value, i) => {
      if (value !== values[i - 1]) knots.push({ value, first: i / gaps, last: 0 });
      knots[knots.length - 1].last = i / gaps;
    });
    if (Number.isFinite(values[gaps] - values[0])) return { knots };
    throw columnError("INFINITE_VALUE", x, "is too large: its range overflows.");
  },
  apply(x, { knots }) {
    const place = bin(
      x,
      knots.map(({ value }) => value),
    );
    const each = (read: (knot: Knot, next: Knot) => number) =>
      lookup(
        place,
        knots.slice(1).map((next, i) => [i + 1, read(knots[i], next)] as const),
      );
    const beyond = subtract(
      x,
      each(({ value }) => value),
    );
    const share = divide(
      beyond,
      each((knot, next) => next.value - knot.value),
    );
    const between = add(
      each(({ last }) => last),
      multiply(
        share,
        each((knot, next) => next.first - knot.last),
      ),
    );
    const ties = knots.flatMap(({ value, first, last }) =>
      first < last ? [[value, (first + last) / 2] as const] : [],
    );
    const inside = ties.length > 0 ? lookup(x, ties, between) : between;
    return ifElse(
      lessOrEqual(x, knots[0].value),
      0,
      ifElse(greaterOrEqual(x, knots[knots.length - 1].value), 1, inside),
    );
  },
  describe: (_, { knots }) =>
    `${counted(knots.length, "quantile")}, from ${brief(knots[0].value)} to ${brief(knots[knots.length - 1].value)}`,
});
