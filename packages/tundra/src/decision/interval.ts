import { add, type Expr, exp, expm1, greatest, log1p, MungeError, multiply } from "@munge/plan";
import type { Node } from "@munge/plan/internal";

type N = Expr<"number">;

/** How far an interval reaches on each side of the score, on some scale. */
export interface Band {
  readonly scale: "linear" | "log" | "log1p";
  readonly radius: number;
  /** A bound that the target cannot pass. */
  readonly least?: number;
}

/** Held-out rows of a regression. */
export interface Estimated {
  readonly actual: Float64Array;
  readonly scores: Float64Array;
  readonly weights: Float64Array;
}

interface Scale {
  to(value: number): number;
  from(value: number): number;
  /** `from(to(score) + by)`. */
  shift(score: N, by: number): N;
}

const SCALES: Record<Band["scale"], Scale> = {
  linear: { to: (value) => value, from: (value) => value, shift: add },
  log: { to: Math.log, from: Math.exp, shift: (score, by) => multiply(score, exp(by)) },
  log1p: { to: Math.log1p, from: Math.expm1, shift: (score, by) => expm1(add(log1p(score), by)) },
};

/** The low and the high end of each row's interval. */
export function boundsOf(score: N, { scale, radius, least }: Band): N[] {
  const ends = [-radius, radius].map((by) => SCALES[scale].shift(score, by));
  return least === undefined ? ends : ends.map((end) => greatest(end, least));
}

/** The error for `type: "interval"` where the model has none. */
export function noInterval(): MungeError {
  const problem = `this model has no interval. Train a regression with { interval: 0.9 }, or leave out "type".`;
  return new MungeError("BAD_ARGUMENT", problem);
}

/** Refuses a level that the largest of so many errors would not reach. */
export function checkEnoughRows(rows: number, level: number): void {
  const needed = Math.ceil(level / (1 - level) - 1e-9);
  if (rows >= needed) return;
  const problem = `an "interval" of ${level} needs ${needed} held-out rows or more, and there are ${rows}. Give more rows, or a lower level.`;
  throw new MungeError("NOTHING_TO_LEARN", problem, { option: "interval" });
}

/**
 * The conformal band of these rows. Where `score` is an exponential, as after a `targetTransform` or a log
 * link, it is on the scale of logarithms if that does better than the target's own.
 */
export function fitBand(rows: Estimated, level: number, score: N | undefined): Band {
  checkEnoughRows(rows.actual.length, level);
  const link = (score as Node | undefined)?.kind;
  const on = (scale: Band["scale"]) => ({ scale, radius: radiusOf(rows, level, SCALES[scale]) });
  if (link !== "exp" && link !== "expm1") return on("linear");
  const lowest = rows.actual.reduce((a, b) => Math.min(a, b));
  const least = [0, -1].find((bound) => lowest >= bound);
  if (least === undefined) return on("linear");
  const own = { ...on(link === "exp" && lowest > 0 ? "log" : "log1p"), least };
  const linear = { ...on("linear"), least };
  return intervalScore(rows, level, own) <= intervalScore(rows, level, linear) ? own : linear;
}

/** Of n errors, that of rank ⌈(n + 1) × level⌉. With weights, the new row counts as one of the mean weight. */
function radiusOf({ actual, scores, weights }: Estimated, level: number, { to }: Scale): number {
  const errors = actual.map((value, i) => Math.abs(to(value) - to(scores[i])));
  const order = Uint32Array.from(errors.keys()).sort((a, b) => errors[a] - errors[b]);
  const meanWeight = weights.reduce((a, b) => a + b) / weights.length;
  const wanted = (errors.length + 1) * level - 1e-9;
  let rank = 0;
  for (const row of order) {
    rank += weights[row] / meanWeight;
    if (rank >= wanted) return errors[row];
  }
  return errors[order[order.length - 1]];
}

/** Winkler's score: the width, plus a penalty for each miss by its distance. Lower is better. */
function intervalScore(
  { actual, scores, weights }: Estimated,
  level: number,
  band: Required<Band>,
) {
  const { to, from } = SCALES[band.scale];
  return actual.reduce((sum, value, i) => {
    const low = Math.max(band.least, from(to(scores[i]) - band.radius));
    const high = Math.max(band.least, from(to(scores[i]) + band.radius));
    const miss = Math.max(low - value, value - high, 0);
    return sum + weights[i] * (high - low + (2 * miss) / (1 - level));
  }, 0);
}
