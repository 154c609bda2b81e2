/** A tree as it is grown: a few arrays, which pass cheaply between threads. */
export interface GrownTree {
  /** In preorder: a packed split, or `LEAF`. */
  readonly nodes: Int32Array;
  /** The gain of each split, in order. */
  readonly gains: Float64Array;
  /** The values of each leaf, in order: one for each output. */
  readonly values: Float64Array;
  /** The training weight that reached each leaf, in order. */
  readonly covers: Float32Array;
  /** For each node that is split `AMONG` levels, by its index: the bins that go left. */
  readonly levels: ReadonlyMap<number, readonly number[]>;
}

export const LEAF = -1;

// A feature has up to 254 cuts, so these two can stand in place of a cut's index.
/** Every value that is present goes left. */
export const PRESENT = 254;
/** Some levels go left. */
export const AMONG = 255;

// From its lowest bit, a packed split has 8 bits for the cut, 1 for missing values, and then the feature.
const CUT_MASK = 255;
const MISSING_LEFT = 256;
const FEATURE_SHIFT = 9;

export function packSplit(feature: number, missingLeft: boolean, cut: number): number {
  return (feature << FEATURE_SHIFT) | (missingLeft ? MISSING_LEFT : 0) | cut;
}

export function unpackSplit(split: number) {
  return {
    feature: split >> FEATURE_SHIFT,
    missingLeft: (split & MISSING_LEFT) !== 0,
    cut: split & CUT_MASK,
  };
}
