// What grown trees become: an expression, and the importance of each feature.
import { type Expr, type Tree, treeSum } from "@munge/plan";
import type { Feature } from "../training-set.ts";
import type { BinnedFeature } from "./binning.ts";
import { AMONG, type GrownTree, LEAF, PRESENT, unpackSplit } from "./tree.ts";

/** `intercept` plus the sum of the trees' values for one output. It reads only the features that it tests. */
export function toExpression(
  trees: readonly GrownTree[],
  features: readonly BinnedFeature[],
  intercept: number,
  { output = 0, outputs = 1, hasCovers = true } = {},
): Expr<"number"> {
  // One at a time, since a forest's nested trees would take much memory.
  function* nestedTrees() {
    for (const tree of trees) yield nest(tree, features, { output, outputs, hasCovers });
  }
  return treeSum(nestedTrees(), intercept);
}

/** Builds a tree from its leaves up. A split whose two sides give one value becomes a leaf. */
function nest(
  { nodes, values, covers, levels }: GrownTree,
  features: readonly BinnedFeature[],
  { output, outputs, hasCovers }: { output: number; outputs: number; hasCovers: boolean },
): Tree {
  const subtrees: Tree[] = [];
  let leaf = values.length / outputs;
  for (let at = nodes.length - 1; at >= 0; at--) {
    if (nodes[at] === LEAF) {
      leaf--;
      const cover = hasCovers ? covers[leaf] : undefined;
      subtrees.push({ value: values[outputs * leaf + output], cover });
      continue;
    }
    const left = subtrees.pop() as Tree;
    const right = subtrees.pop() as Tree;
    const cover = hasCovers ? (left.cover as number) + (right.cover as number) : undefined;
    if ("value" in left && "value" in right && left.value === right.value) {
      subtrees.push({ value: left.value, cover });
      continue;
    }
    const { feature, missingLeft, cut } = unpackSplit(nodes[at]);
    const { operand, cuts, isDescending = false } = features[feature];
    const listed = cut === AMONG ? listSide(features[feature], levels.get(at) ?? []) : undefined;
    const isSwapped = listed ? listed.isRight : isDescending && cut !== PRESENT;
    subtrees.push({
      feature: operand,
      below: cuts?.[cut],
      among: listed?.codes,
      missing: missingLeft === isSwapped ? "right" : "left",
      left: isSwapped ? right : left,
      right: isSwapped ? left : right,
      cover,
    });
  }
  return subtrees[0];
}

/** How many nodes a tree has for one output, once `nest` has joined its equal leaves. */
export function countNodes({ nodes, values }: GrownTree, output: number, outputs: number): number {
  // The value of each subtree that is a leaf. A split has NaN, which equals nothing.
  const subtrees: number[] = [];
  let leaf = values.length / outputs;
  let count = nodes.length;
  for (let at = nodes.length - 1; at >= 0; at--) {
    if (nodes[at] === LEAF) {
      leaf--;
      subtrees.push(values[outputs * leaf + output]);
      continue;
    }
    const left = subtrees.pop() as number;
    const isJoined = left === subtrees.pop();
    if (isJoined) count -= 2;
    subtrees.push(isJoined ? left : Number.NaN);
  }
  return count;
}

/** The codes of the side with fewer levels. The bin that stands for all other levels is never listed. */
function listSide({ size, firstCode }: BinnedFeature, leftBins: readonly number[]) {
  const isRight =
    firstCode === undefined ? 2 * leftBins.length > size : leftBins.includes(size - 1);
  const codes: number[] = [];
  let passed = 0;
  for (let bin = 0; bin < size; bin++) {
    const isLeft = leftBins[passed] === bin;
    if (isLeft) passed++;
    if (isLeft !== isRight) codes.push((firstCode ?? 0) + bin);
  }
  return { codes, isRight };
}

/** Each column's share of the gain of all splits. */
export function importancesOf(
  trees: readonly GrownTree[],
  features: readonly BinnedFeature[],
  columns: readonly Feature[],
): Record<string, number> {
  const totals = new Float64Array(columns.length);
  for (const { nodes, gains } of trees) {
    let split = 0;
    for (let at = 0; at < nodes.length; at++) {
      if (nodes[at] === LEAF) continue;
      totals[features[unpackSplit(nodes[at]).feature].column] += Math.max(0, gains[split]);
      split++;
    }
  }
  const allGain = totals.reduce((sum, total) => sum + total, 0) || 1;
  return Object.fromEntries(columns.map(({ column }, j) => [column.name, totals[j] / allGain]));
}
