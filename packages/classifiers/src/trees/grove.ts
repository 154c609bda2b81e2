// What grown trees become: an expression, and the importance of each feature.
import type { Expr } from "@munge/plan";
import { makeNode, type TreeTest, toNode, typed } from "@munge/plan/internal";
import type { Binned } from "./binning.ts";
import { AMONG, cutOf, featureOf, LEAF, readSplit, SPLITS, type Tree } from "./tree.ts";

/** `base` plus the sum of the trees' values for one output. It reads only the features that it tests. */
export function toExpression(
  trees: readonly Tree[],
  features: readonly Binned[],
  base: number,
  { output = 0, outputs = 1 } = {},
): Expr<"number"> {
  const operands = new Map<number, number>();
  const tests: TreeTest[] = [];
  const addTest = (split: number, among?: readonly number[]) => {
    const { feature, missingLeft, cut } = readSplit(split);
    const operand = operands.get(feature) ?? operands.set(feature, operands.size).size - 1;
    const below = features[feature].cuts?.[cut];
    const sides = among ? { among } : below === undefined ? {} : { below };
    return tests.push({ operand, missingLeft, ...sides }) - 1;
  };
  // Each test is kept once.
  const byCut = new Int32Array(SPLITS * features.length).fill(-1);
  const byLevels = new Map<string, number>();
  const shape: number[] = [];
  const leaves: number[] = [];
  for (const tree of trees) {
    for (const at of pruned(tree, output, outputs, leaves)) {
      const split = tree.nodes[at];
      if (split === LEAF) shape.push(-1);
      else if (cutOf(split) === AMONG) {
        const key = `${split} ${tree.levels.get(at)}`;
        if (!byLevels.has(key)) byLevels.set(key, addTest(split, tree.levels.get(at)));
        shape.push(byLevels.get(key) as number);
      } else {
        if (byCut[split] < 0) byCut[split] = addTest(split);
        shape.push(byCut[split]);
      }
    }
  }
  const args = [...operands.keys()].map((j) => toNode(features[j].operand));
  return typed(makeNode({ kind: "trees", forest: { base: base + 0, tests, shape, leaves } }, args));
}

/** The places of a tree's nodes, less the splits whose two sides give one value. It adds their `leaves`. */
function pruned({ nodes, values }: Tree, output: number, outputs: number, leaves: number[]) {
  const kept = new Int32Array(nodes.length);
  let count = 0;
  let leaf = 0;
  for (let at = 0; at < nodes.length; at++) {
    if (nodes[at] === LEAF) {
      const value = values[outputs * leaf++ + output] + 0;
      while (
        count >= 2 &&
        nodes[kept[count - 2]] !== LEAF &&
        nodes[kept[count - 1]] === LEAF &&
        leaves[leaves.length - 1] === value
      ) {
        count -= 2;
        leaves.pop();
      }
      leaves.push(value);
    }
    kept[count++] = at;
  }
  return kept.subarray(0, count);
}

/** Each feature's share of the gain of all splits. */
export function importancesOf(
  trees: readonly Tree[],
  features: readonly Binned[],
): Record<string, number> {
  const totals = new Float64Array(features.length);
  for (const { nodes, gains } of trees) {
    for (let at = 0, split = 0; at < nodes.length; at++)
      if (nodes[at] !== LEAF) totals[featureOf(nodes[at])] += Math.max(0, gains[split++]);
  }
  const all = totals.reduce((sum, total) => sum + total, 0) || 1;
  return Object.fromEntries(features.map(({ name }, j) => [name, totals[j] / all]));
}
