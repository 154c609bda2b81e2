// The effect of a column of numbers or dates.

import { counted } from "@munge/base/internal";
import * as Plot from "@observablehq/plot";
import { equalBins, meanOf, weightOf } from "./bins.ts";
import type { EffectChart, EffectPoints } from "./effect-points.ts";
import type { Html } from "./html.ts";
import { formatPercent, formatSigned, formatTick } from "./numbers.ts";
import { COLOURS, draw, extent, GREY, labelWidth, SMALL } from "./plots.ts";

const BINS = 12;
/** More dots in a small plot show no more. */
const MOST_DOTS = 300;
/** A move of less than this share of a curve's range is not a turn. */
const LEAST_TURN = 0.2;
const TAIL = 0.01;

/** The contributions against the values, with the shape of their means in words. */
export function numberEffect({ values, contributions, weights }: EffectPoints): EffectChart {
  const rows = [...values.keys()];
  const numbers = values.map((value) => (value === null ? Number.NaN : Number(value)));
  const shown = withoutFarTails(
    rows.filter((i) => Number.isFinite(numbers[i])),
    numbers,
  );
  const curve = equalBins(shown, numbers, weights, BINS).map((bin) => [
    meanOf(bin, numbers, weights),
    meanOf(bin, contributions, weights),
  ]);
  const dots = shown.slice(0, MOST_DOTS).map((i) => [numbers[i], contributions[i]]);
  const missing = rows.filter((i) => values[i] === null);
  const share = weightOf(missing, weights) / weightOf(rows, weights);
  const far = rows.length - missing.length - shown.length;
  const areDates = values.some((value) => value instanceof Date);
  const logAxis = areDates ? undefined : logAxisFor(shown.map((i) => numbers[i]));
  const sentences = [
    shapeOf(curve.map(([, y]) => y)),
    missing.length > 0 &&
      `Missing (${formatPercent(share)}): ${formatSigned(meanOf(missing, contributions, weights))}.`,
    far > 0 && `Leaves out ${counted(far, "far value")}.`,
    logAxis && "On a log axis.",
  ];
  const axis = areDates ? ({ type: "utc" } as const) : { tickFormat: formatTick, ...logAxis };
  return { note: sentences.filter(Boolean).join(" "), chart: effectPlot(dots, curve, axis) };
}

/** Leaves out values so far from the others that they would squeeze them into a corner. */
function withoutFarTails(rows: readonly number[], numbers: readonly number[]): readonly number[] {
  const sorted = Float64Array.from(rows, (i) => numbers[i]).sort();
  const skipped = Math.floor(TAIL * sorted.length);
  const [low, high] = [sorted[skipped], sorted[sorted.length - 1 - skipped]];
  const reach = (high - low) / 2;
  if (reach === 0) return rows;
  return rows.filter((i) => numbers[i] >= low - reach && numbers[i] <= high + reach);
}

/** An axis that spreads out values, none below 0, most of which are in the first tenth of a plain one. */
function logAxisFor(values: readonly number[]): Plot.ScaleOptions | undefined {
  const sorted = Float64Array.from(values).sort();
  const quantile = (share: number) => sorted[Math.floor(share * (sorted.length - 1))];
  if (quantile(0) < 0 || quantile(0.75) >= quantile(1) / 10) return undefined;
  const highest = Math.floor(Math.log10(quantile(1)));
  const least = sorted.find((value) => value > 0) as number;
  const lowest = Math.max(Math.floor(Math.log10(least)), highest - 4);
  const powers = Array.from({ length: highest - lowest + 1 }, (_, k) => 10 ** (lowest + k));
  // Unlike a plain logarithm, this scale has a place for 0.
  return { type: "symlog", constant: powers[0], ticks: [0, ...powers] };
}

/** Which way a curve goes from left to right, with small wobbles overlooked. */
export function shapeOf(curve: readonly number[]): string {
  const [low, high] = extent(curve);
  const least = LEAST_TURN * (high - low);
  const moves: ("rises" | "falls")[] = [];
  let [trough, peak] = [curve[0], curve[0]];
  for (const value of curve) {
    [trough, peak] = [Math.min(trough, value), Math.max(peak, value)];
    const last = moves.at(-1);
    const turnsUp = last !== "rises" && value - trough > least;
    const turnsDown = last !== "falls" && peak - value > least;
    if (!turnsUp && !turnsDown) continue;
    moves.push(turnsUp ? "rises" : "falls");
    [trough, peak] = [value, value];
  }
  if (moves.length === 0) return "The contribution is level.";
  if (moves.length > 2) return "The contribution goes up and down.";
  return `The contribution ${moves.join(", then ")}.`;
}

function effectPlot(dots: number[][], curve: number[][], axis: Plot.ScaleOptions): Html {
  const areDates = axis.type === "utc";
  const points = [...dots, ...curve];
  const across = areDates ? 40 : labelWidth(points.map(([x]) => x));
  return draw("Contribution against value", {
    ...SMALL,
    marginLeft: labelWidth([0, ...points.map(([, y]) => y)]) + 12,
    marginRight: across / 2,
    marginBottom: areDates ? 36 : SMALL.marginBottom,
    inset: 4,
    x: { ticks: across > 50 ? 2 : 4, label: null, ...axis },
    y: { ticks: 4, grid: true, label: null, tickFormat: formatTick },
    marks: [
      Plot.ruleY([0], { stroke: GREY }),
      Plot.dot(dots, { r: 1.8, fill: COLOURS[0], fillOpacity: 0.3 }),
      Plot.line(curve, { stroke: COLOURS[1], strokeWidth: 2 }),
    ],
  });
}
