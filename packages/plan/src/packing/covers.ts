import {
  countOfPacked,
  type Precision,
  packNumbers,
  precisionOf,
  unpackNumbers,
} from "./numbers.ts";

/**
 * The cover of each node, or of each leaf alone: a split's is then the sum of its children's. The
 * length of the list tells which. Covers may all differ, but they are counts or float32 as a rule.
 */
export interface PackedCovers {
  readonly precision: Precision;
  readonly values: string;
}

/** A shorter list is always written whole. */
const FEWEST_SHORTENED = 8;

export function packCovers(covers: Float64Array, shape: Int32Array): PackedCovers {
  const ofLeaves = covers.filter((_, node) => shape[node] === -1);
  const areSums = sumUp(ofLeaves, shape).every((sum, node) => sum === covers[node]);
  const listed = areSums && covers.length >= FEWEST_SHORTENED ? ofLeaves : covers;
  const precision = precisionOf(listed);
  return { precision, values: packNumbers(listed, precision) };
}

/** Gives the cover of each node. Throws if the list has another length than the nodes or the leaves. */
export function unpackCovers(
  { values, precision }: PackedCovers,
  shape: Int32Array,
  leafCount: number,
): Float64Array {
  if (countOfPacked(values) !== leafCount) {
    return unpackNumbers(values, Float64Array, shape.length, precision);
  }
  return sumUp(unpackNumbers(values, Float64Array, leafCount, precision), shape);
}

/** The cover of each node, from those of the leaves. A split that lacks a child gets NaN. */
function sumUp(ofLeaves: Float64Array, shape: Int32Array): Float64Array {
  const covers = new Float64Array(shape.length);
  const subtrees: number[] = [];
  let leaf = ofLeaves.length;
  for (let node = shape.length - 1; node >= 0; node--) {
    if (shape[node] === -1) {
      leaf--;
      covers[node] = ofLeaves[leaf];
    } else {
      covers[node] = (subtrees.pop() ?? Number.NaN) + (subtrees.pop() ?? Number.NaN);
    }
    subtrees.push(covers[node]);
  }
  return covers;
}
