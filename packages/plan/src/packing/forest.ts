import type { Forest, TreeTest } from "../expression/forest.ts";
import {
  countOfPacked,
  type Precision,
  packNumbers,
  precisionOf,
  unpackNumbers,
} from "./numbers.ts";

/** A forest as packed lists, for a file or a module. Each list has few distinct numbers, so it is short. */
export interface PackedForest {
  readonly base: number;
  /** For each test, its operand. */
  readonly operands: string;
  /** For each test, the sum of its flags. */
  readonly flags: string;
  /** For each test that has one, its cut. */
  readonly cuts: string;
  /** For each test that has codes, how many. */
  readonly codeCounts: string;
  /** The codes of one test after another. */
  readonly codes: string;
  /** For each node, 1 if it is a split and 0 if it is a leaf. */
  readonly isSplit: string;
  /** For each split, the index of its test. */
  readonly splits: string;
  readonly leaves: string;
  readonly covers?: PackedCovers;
}

/** For each node, its cover. These may all differ, but they are counts or float32 as a rule. */
interface PackedCovers {
  readonly precision: Precision;
  readonly values: string;
}

const MISSING_LEFT = 1;
const HAS_CUT = 2;
const HAS_CODES = 4;

/** A test with every field, so that one which is added fails to compile until it is packed. */
type WholeTest = { [K in keyof Required<TreeTest>]: TreeTest[K] };

export function packForest({ base, tests, shape, leaves, covers }: Forest): PackedForest {
  const isSplit = new Uint8Array(shape.length);
  const splits = new Int32Array(shape.length);
  let splitCount = 0;
  for (let i = 0; i < shape.length; i++) {
    if (shape[i] === -1) continue;
    isSplit[i] = 1;
    splits[splitCount] = shape[i];
    splitCount++;
  }
  return {
    base,
    operands: packNumbers(tests.map(({ operand }) => operand)),
    flags: packNumbers(tests.map(flagsOf)),
    cuts: packNumbers(tests.flatMap(({ below }) => below ?? [])),
    codeCounts: packNumbers(tests.flatMap(({ among }) => among?.length ?? [])),
    codes: packNumbers(codesOf(tests)),
    isSplit: packNumbers(isSplit),
    splits: packNumbers(splits.subarray(0, splitCount)),
    leaves: packNumbers(leaves),
    ...(covers && { covers: packCovers(covers) }),
  };
}

function packCovers(covers: Float64Array): PackedCovers {
  const precision = precisionOf(covers);
  return { precision, values: packNumbers(covers, precision) };
}

function flagsOf({ missingLeft, below, among }: TreeTest): number {
  return (
    (missingLeft ? MISSING_LEFT : 0) | (below === undefined ? 0 : HAS_CUT) | (among ? HAS_CODES : 0)
  );
}

function codesOf(tests: readonly TreeTest[]): Float64Array {
  const codes = new Float64Array(tests.reduce((sum, { among }) => sum + (among?.length ?? 0), 0));
  let at = 0;
  for (const { among = [] } of tests) {
    codes.set(among, at);
    at += among.length;
  }
  return codes;
}

/** What unpacking would make. These counts bound the lengths of all the other lists. */
export function countsOfForest({ isSplit, operands, codes }: PackedForest) {
  return {
    nodes: countOfPacked(isSplit),
    tests: countOfPacked(operands),
    codes: countOfPacked(codes),
  };
}

/** Throws if the lists do not fit together. Whether they make whole trees is for `faultOfForest` to say. */
export function unpackForest(packed: PackedForest): Forest {
  const isSplit = unpackNumbers(packed.isSplit, Uint8Array);
  let splitCount = 0;
  for (let i = 0; i < isSplit.length; i++) {
    if (isSplit[i] > 1) throw new Error("a tree has a node that is not valid");
    splitCount += isSplit[i];
  }
  const splits = unpackNumbers(packed.splits, Int32Array, splitCount);
  const shape = new Int32Array(isSplit.length).fill(-1);
  for (let i = 0, split = 0; i < shape.length; i++) {
    if (isSplit[i] === 0) continue;
    shape[i] = splits[split];
    split++;
  }
  const leaves = unpackNumbers(packed.leaves, Float64Array, shape.length - splitCount);
  const forest = { base: packed.base, tests: unpackTests(packed), shape, leaves };
  if (!packed.covers) return forest;
  const { values, precision } = packed.covers;
  return { ...forest, covers: unpackNumbers(values, Float64Array, shape.length, precision) };
}

function unpackTests(packed: PackedForest): TreeTest[] {
  const operands = unpackNumbers(packed.operands, Int32Array);
  const flags = unpackNumbers(packed.flags, Uint8Array, operands.length);
  const countWith = (flag: number) => flags.reduce((sum, own) => sum + (own & flag ? 1 : 0), 0);
  const cuts = unpackNumbers(packed.cuts, Float64Array, countWith(HAS_CUT));
  const codeCounts = unpackNumbers(packed.codeCounts, Int32Array, countWith(HAS_CODES));
  const hasUnknownFlag = flags.some((own) => own > MISSING_LEFT + HAS_CUT + HAS_CODES);
  if (hasUnknownFlag || codeCounts.some((count) => count < 0)) {
    throw new Error("a tree has a test that is not valid");
  }
  const codeCount = codeCounts.reduce((sum, count) => sum + count, 0);
  const codes = unpackNumbers(packed.codes, Float64Array, codeCount);

  const nextCut = readerOf(cuts);
  const nextCodeCount = readerOf(codeCounts);
  const nextCode = readerOf(codes);
  return Array.from(
    flags,
    (own, i): WholeTest => ({
      operand: operands[i],
      missingLeft: (own & MISSING_LEFT) !== 0,
      below: own & HAS_CUT ? nextCut() : undefined,
      among: own & HAS_CODES ? Array.from({ length: nextCodeCount() }, nextCode) : undefined,
    }),
  );
}

/** Gives a function that returns one item after another. */
function readerOf(values: ArrayLike<number>): () => number {
  let at = -1;
  return () => {
    at++;
    return values[at];
  };
}
