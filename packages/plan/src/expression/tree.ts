// Decision trees as users write them, and what is wrong with one that is malformed.
import { MungeError } from "@munge/base";
import { quote, show, suggest } from "@munge/base/internal";
import { isCover } from "./forest.ts";
import { type Expr, isExpr } from "./nodes.ts";

/** A decision tree, as its root: a leaf, or a split with a tree on each side. */
export type Tree = TreeLeaf | TreeSplit;

/** A leaf of a tree. */
export interface TreeLeaf {
  readonly value: number;
  /** How much of the training data reached it: a count of rows, or a weight. It changes no score. */
  readonly cover?: number;
}

/** A split of a tree. With neither `below` nor `among`, every value that is present goes left. */
export interface TreeSplit {
  /** What is tested. Give the same expression, and not a copy, to each split that tests it. */
  readonly feature: Expr<"number">;
  /** A value that is less than this goes left. */
  readonly below?: number;
  /** A value that is one of these goes left. It suits the indices of levels. */
  readonly among?: readonly number[];
  /** Where a missing value goes. */
  readonly missing: "left" | "right";
  readonly left: Tree;
  readonly right: Tree;
  /** As a leaf's. Covers are kept, for explanations, only if every node of every tree has one. */
  readonly cover?: number;
}

/** Checks each node and then visits it. It does not recurse, so a tree may have any depth. */
export function visitInPreorder(root: Tree, treeIndex: number, visit: (node: Tree) => void): void {
  const pending = [root];
  const depths = [0];
  const ancestors: TreeSplit[] = [];
  while (pending.length > 0) {
    const node = pending.pop() as Tree;
    const depth = depths.pop() as number;
    // Floyd's test: on a path that goes round a cycle, some node is also the one half as deep.
    const isCycle = depth > 0 && node === ancestors[depth >> 1];
    const fault = isCycle ? "it is its own descendant." : faultOfNode(node);
    if (fault) {
      const place = `trees[${treeIndex}]${pathTo(node, ancestors.slice(0, depth))}`;
      throw new MungeError("BAD_ARGUMENT", `treeSum: at ${place}, ${fault}`);
    }
    visit(node);
    if ("value" in node) continue;
    ancestors[depth] = node;
    pending.push(node.right, node.left);
    depths.push(depth + 1, depth + 1);
  }
}

const MOST_STEPS_SHOWN = 12;

/** Such as `.left.right`. */
function pathTo(node: Tree, ancestors: readonly TreeSplit[]): string {
  const steps = ancestors.map(({ left }, i) => {
    const child = ancestors[i + 1] ?? node;
    return left === child ? ".left" : ".right";
  });
  const shown = steps.slice(0, MOST_STEPS_SHOWN).join("");
  return steps.length > MOST_STEPS_SHOWN ? `${shown}… (depth ${steps.length})` : shown;
}

const LEAF_FIELDS = ["value", "cover"];
const SPLIT_FIELDS = ["feature", "below", "among", "missing", "left", "right", "cover"];

function faultOfNode(node: Tree): string | undefined {
  if (typeof node !== "object" || node === null || Array.isArray(node)) {
    return `a node must be a leaf, { value }, or a split, not ${show(node)}.`;
  }
  const isLeaf = "value" in node;
  const fields = isLeaf ? LEAF_FIELDS : SPLIT_FIELDS;
  for (const field in node) {
    if (fields.includes(field)) continue;
    if (isLeaf) return `a node with a "value" is a leaf, and cannot have ${quote(field)}.`;
    return `a split has no field ${quote(field)}. ${suggest(field, fields)}`;
  }
  if (node.cover !== undefined && !isCover(node.cover)) {
    return mustBe("cover", "a finite number that is not negative", node.cover);
  }
  if (!isLeaf) return faultOfSplit(node);
  return Number.isFinite(node.value) ? undefined : mustBe("value", "a finite number", node.value);
}

function faultOfSplit({ feature, below, among, missing }: TreeSplit): string | undefined {
  if (!isExpr(feature)) return mustBe("feature", "an expression", feature);
  if (feature.type !== "number") {
    return `"feature" must be a number, not a ${feature.type}. Convert it with lookup or toNumber.`;
  }
  if (missing !== "left" && missing !== "right") {
    return mustBe("missing", '"left" or "right"', missing);
  }
  if (below !== undefined && !Number.isFinite(below)) {
    return mustBe("below", "a finite number", below);
  }
  if (among === undefined) return undefined;
  if (below !== undefined) return 'a split may have "below" or "among", but not both.';
  if (!Array.isArray(among)) return mustBe("among", "a list", among);
  const bad = among.findIndex((code) => !Number.isFinite(code));
  return bad < 0 ? undefined : `"among" must hold finite numbers, not ${show(among[bad])}.`;
}

function mustBe(field: string, wanted: string, value: unknown): string {
  return `${quote(field)} must be ${wanted}, not ${show(value)}.`;
}
