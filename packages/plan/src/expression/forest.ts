/** An operand may have this many distinct cuts, or codes. */
export const MOST_TREE_CUTS = 1022;

/**
 * Says which values of one operand go left: those `below` a cut, those `among` some codes, or with
 * neither, all that are present. An operand is tested by cuts or by codes, and never by both.
 */
export interface TreeTest {
  readonly operand: number;
  readonly missingLeft: boolean;
  readonly below?: number;
  readonly among?: readonly number[];
}

/** `base` plus one leaf of each tree, added in order. */
export interface Forest {
  readonly base: number;
  readonly tests: readonly TreeTest[];
  /** The nodes of one tree after another, in preorder: a test's index, or −1 for a leaf. */
  readonly shape: Int32Array;
  /** The values of the leaves, in that order. */
  readonly leaves: Float64Array;
  /** How much of the training data reached each node, in the order of `shape`. No score reads it. */
  readonly covers?: Float64Array;
}

export function isCover(value: number): boolean {
  return Number.isFinite(value) && value >= 0;
}

/** The values by which a forest splits one operand. */
export interface SplitValues {
  /** The distinct cuts or codes, ascending. */
  readonly values: Float64Array;
  readonly hasCuts: boolean;
  readonly hasCodes: boolean;
}

/** The split values of each operand. */
export function splitValuesOf({ tests }: Forest, operands: number): SplitValues[] {
  const found = Array.from({ length: operands }, () => ({
    cuts: new Set<number>(),
    codes: new Set<number>(),
  }));
  for (const { operand, below, among = [] } of tests) {
    if (below !== undefined) found[operand].cuts.add(below);
    for (const code of among) found[operand].codes.add(code);
  }
  return found.map(({ cuts, codes }) => ({
    values: Float64Array.from([...cuts, ...codes]).sort(),
    hasCuts: cuts.size > 0,
    hasCodes: codes.size > 0,
  }));
}

/** For each forest that was found valid, its number of operands. Linking makes its node again. */
const validForests = new WeakMap<Forest, number>();

/** What is wrong with a forest over this many operands, or `undefined` if it is valid. */
export function faultOfForest(forest: Forest, operands: number): string | undefined {
  if (validForests.get(forest) === operands) return undefined;
  const fault = findFault(forest, operands);
  if (fault === undefined) validForests.set(forest, operands);
  return fault;
}

function findFault(forest: Forest, operands: number): string | undefined {
  const { base, tests, shape, leaves, covers } = forest;
  const isTest = ({ operand, below = 0, among = [] }: TreeTest) =>
    Number.isInteger(operand) &&
    operand >= 0 &&
    operand < operands &&
    Number.isFinite(below) &&
    among.every(Number.isFinite);
  if (!tests.every(isTest)) return "a tree has a test that is not valid";

  const breaksLimit = ({ values, hasCuts, hasCodes }: SplitValues) =>
    (hasCuts && hasCodes) || values.length > MOST_TREE_CUTS;
  if (splitValuesOf(forest, operands).some(breaksLimit)) {
    return `trees may test an operand by up to ${MOST_TREE_CUTS} cuts, or else codes`;
  }

  if (covers && !(covers.length === shape.length && covers.every(isCover))) {
    return "a tree has a cover that is not valid";
  }

  // How many nodes the current tree still needs.
  let needed = 0;
  let leafCount = 0;
  for (let i = 0; i < shape.length; i++) {
    const entry = shape[i];
    if (entry < -1 || entry >= tests.length) return "a tree has a node that is not valid";
    const isRoot = needed === 0;
    if (!isRoot) needed--;
    if (entry < 0) leafCount++;
    else needed += 2;
  }
  const isWhole =
    needed === 0 &&
    leafCount === leaves.length &&
    Number.isFinite(base) &&
    leaves.every(Number.isFinite);
  return isWhole ? undefined : "a tree is not whole";
}

/** Builds something for each tree from its leaves up, without recursion. */
export function foldTrees<T>(
  { tests, shape, leaves }: Forest,
  leaf: (value: number) => T,
  branch: (test: TreeTest, left: T, right: T) => T,
): T[] {
  const stack: T[] = [];
  let leafIndex = leaves.length;
  for (let i = shape.length - 1; i >= 0; i--) {
    if (shape[i] < 0) {
      leafIndex--;
      stack.push(leaf(leaves[leafIndex]));
    } else {
      const left = stack.pop() as T;
      const right = stack.pop() as T;
      stack.push(branch(tests[shape[i]], left, right));
    }
  }
  return stack.reverse();
}
