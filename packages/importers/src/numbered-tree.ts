import type { Tree, TreeLeaf, TreeSplit } from "@munge/plan";
import { insist } from "./refusals.ts";

/** A split as a file has it, with the numbers of its children. Its cut may be infinite. */
export interface NumberedSplit extends Omit<TreeSplit, "left" | "right"> {
  readonly left: number;
  readonly right: number;
}

/** The tree whose root is node 0 of `count`. It may have any depth, and no node may be reached twice. */
export function nestTree(count: number, nodeAt: (index: number) => TreeLeaf | NumberedSplit): Tree {
  const isReached = new Uint8Array(count);
  const preorder: (TreeLeaf | NumberedSplit)[] = [];
  const pending = [0];
  while (pending.length > 0) {
    const index = pending.pop() as number;
    insist(isReached[index] === 0, "the nodes of a tree do not make a tree");
    isReached[index] = 1;
    const node = nodeAt(index);
    preorder.push(node);
    if (!("value" in node)) pending.push(node.right, node.left);
  }

  const subtrees: Tree[] = [];
  for (const node of preorder.reverse()) {
    if ("value" in node) {
      subtrees.push(node);
      continue;
    }
    const left = subtrees.pop() as Tree;
    const right = subtrees.pop() as Tree;
    subtrees.push({ ...withFiniteCut(node), left, right });
  }
  return subtrees[0];
}

/** Every value that is present goes left of `Infinity`, and none goes left of `-Infinity`. */
function withFiniteCut(split: NumberedSplit): NumberedSplit {
  if (split.below === Number.POSITIVE_INFINITY) return { ...split, below: undefined };
  if (split.below === Number.NEGATIVE_INFINITY) return { ...split, below: undefined, among: [] };
  return split;
}
