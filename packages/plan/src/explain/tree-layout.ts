// A forest's trees, one at a time, in the form that explanations walk.
import type { Forest, TreeTest } from "../expression/forest.ts";

/** One tree. Its nodes count from its root, in preorder, so a split's left child is the next node. */
export interface TreeLayout {
  /** The place of its root in the forest. */
  readonly start: number;
  /** The index of each node's test, or −1 for a leaf. */
  readonly tests: Int32Array;
  readonly rights: Int32Array;
  /** 0 at a split. */
  readonly values: Float64Array;
}

export function* treesOf({ shape, leaves }: Forest): Generator<TreeLayout> {
  let leaf = 0;
  for (let start = 0; start < shape.length; ) {
    let end = start;
    for (let needed = 1; needed > 0; end++) needed += shape[end] < 0 ? -1 : 1;
    const tests = shape.subarray(start, end);
    const rights = new Int32Array(tests.length);
    const values = new Float64Array(tests.length);
    const waiting: number[] = [];
    for (let node = 0; node < tests.length; node++) {
      if (tests[node] >= 0) {
        waiting.push(node);
        continue;
      }
      values[node] = leaves[leaf];
      leaf++;
      // What follows a leaf is the right child of the latest split that lacks one.
      if (waiting.length > 0) rights[waiting.pop() as number] = node + 1;
    }
    yield { start, tests, rights, values };
    start = end;
  }
}

const codeSets = /* @__PURE__ */ new WeakMap<readonly number[], ReadonlySet<number>>();

export function goesLeft({ missingLeft, below, among }: TreeTest, x: number): boolean {
  if (Number.isNaN(x)) return missingLeft;
  if (below !== undefined) return x < below;
  if (!among) return true;
  const codes = codeSets.get(among) ?? new Set(among);
  codeSets.set(among, codes);
  return codes.has(x);
}

/** How many of some rows reach each node. `operands` has a column for each of the forest's. */
export function countCovers(forest: Forest, operands: readonly Float64Array[], rows: number) {
  const covers = new Float64Array(forest.shape.length);
  for (const { start, tests, rights } of treesOf(forest)) {
    for (let row = 0; row < rows; row++) {
      let node = 0;
      covers[start]++;
      while (tests[node] >= 0) {
        const test = forest.tests[tests[node]];
        node = goesLeft(test, operands[test.operand][row]) ? node + 1 : rights[node];
        covers[start + node]++;
      }
    }
  }
  return covers;
}
