import type { Html } from "./html.ts";

/** A column's value in each of some rows, or `null`, and what it adds to that row's score. */
export interface EffectPoints {
  readonly values: readonly unknown[];
  readonly contributions: readonly number[];
  readonly weights: Float64Array;
}

/** An effect, in words and as a picture. */
export interface EffectChart {
  readonly note: string;
  readonly chart: Html;
}
