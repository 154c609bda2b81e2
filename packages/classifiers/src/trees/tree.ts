/** A tree as it is grown, in few objects, so that it passes cheaply between threads. */
export interface Tree {
  /** Each node before its left and then its right: a split, or `LEAF`. */
  readonly nodes: Int32Array;
  /** Of each split, in order. */
  readonly gains: Float64Array;
  /** Of each leaf, in order: one for each output. */
  readonly values: Float64Array;
  /** The bins that go left, by the place of each node that is split `AMONG` levels. */
  readonly levels: ReadonlyMap<number, readonly number[]>;
}

export const LEAF = -1;

// In place of the index of a cut, of which a feature has up to 254.
/** Every value that is present goes left. */
export const PRESENT = 254;
export const AMONG = 255;

/** How many different splits a feature has. */
export const SPLITS = 512;

export function splitOf(feature: number, missingLeft: boolean, cut: number): number {
  return SPLITS * feature + 256 * +missingLeft + cut;
}

export function featureOf(split: number): number {
  return split >> 9;
}

export function cutOf(split: number): number {
  return split & 255;
}

export function readSplit(split: number) {
  return { feature: featureOf(split), missingLeft: (split & 256) > 0, cut: cutOf(split) };
}
