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
  /** The trees one after another, each node before its left and then its right: a test's index, or −1 for a leaf. */
  readonly shape: readonly number[];
  /** The values of the leaves, in that order. */
  readonly leaves: readonly number[];
}

/** For each operand, its distinct cuts or codes in order, and whether they are codes. */
export function marksOf({ tests }: Forest, operands: number) {
  const found = Array.from({ length: operands }, () => ({
    cuts: new Set<number>(),
    codes: new Set<number>(),
  }));
  for (const { operand, below, among = [] } of tests) {
    if (below !== undefined) found[operand].cuts.add(below);
    for (const code of among) found[operand].codes.add(code);
  }
  return found.map(({ cuts, codes }) => ({
    marks: Float64Array.from([...cuts, ...codes]).sort(),
    coded: codes.size > 0,
    mixed: codes.size > 0 && cuts.size > 0,
  }));
}

export function faultOfForest(forest: Forest, operands: number): string | undefined {
  const { base, tests, shape, leaves } = forest;
  const isTest = ({ operand, below = 0, among = [] }: TreeTest) =>
    Number.isInteger(operand) &&
    operand >= 0 &&
    operand < operands &&
    Number.isFinite(below) &&
    among.every(Number.isFinite);
  if (!tests.every(isTest)) return "a tree has a test that is not valid";
  if (
    marksOf(forest, operands).some(({ marks, mixed }) => mixed || marks.length > MOST_TREE_CUTS)
  ) {
    return `trees may test an operand by up to ${MOST_TREE_CUTS} cuts, or else codes`;
  }
  let open = 0;
  let leafCount = 0;
  for (const entry of shape) {
    if (!Number.isInteger(entry) || entry < -1 || entry >= tests.length)
      return "a tree has a node that is not valid";
    open = Math.max(open, 1) + (entry < 0 ? -1 : 1);
    leafCount += +(entry < 0);
  }
  const whole =
    open === 0 &&
    leafCount === leaves.length &&
    Number.isFinite(base) &&
    leaves.every(Number.isFinite);
  return whole ? undefined : "a tree is not whole";
}

/** Builds something for each tree from its leaves up, without recursion. */
export function foldTrees<T>(
  { tests, shape, leaves }: Forest,
  leaf: (value: number) => T,
  branch: (test: TreeTest, left: T, right: T) => T,
): T[] {
  const stack: T[] = [];
  let unread = leaves.length;
  for (let i = shape.length - 1; i >= 0; i--) {
    stack.push(
      shape[i] < 0
        ? leaf(leaves[--unread])
        : branch(tests[shape[i]], stack.pop() as T, stack.pop() as T),
    );
  }
  return stack.reverse();
}
