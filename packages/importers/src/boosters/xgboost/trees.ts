import type { Tree, TreeLeaf } from "@munge/plan";
import type { Numeric } from "../../estimate.ts";
import { type NumberedSplit, nestTree } from "../../numbered-tree.ts";
import { insist } from "../../refusals.ts";
import { cutBelowFloat32 } from "../../thresholds.ts";
import type { BoosterInput } from "../booster.ts";
import { Gains } from "../gains.ts";
import { type CodeOperand, listedCodes, roundedCodes, wholeCodes } from "./categories.ts";
import type { SavedTree } from "./document.ts";

const NO_CHILD = -1;
const CATEGORICAL = 1;

const NODE_LISTS = [
  "left_children",
  "right_children",
  "split_indices",
  "split_conditions",
  "split_type",
  "default_left",
  "loss_changes",
  "sum_hessian",
] as const;

/** Turns the trees of one model into those of a plan. */
export class TreeReader {
  readonly gains = new Gains();
  private readonly codeOperands = new Map<number, CodeOperand>();

  constructor(
    trees: readonly SavedTree[],
    inputs: readonly BoosterInput[],
    private readonly features: readonly Numeric[],
  ) {
    for (const [input, codes] of codesByInput(trees)) {
      // A node that was pruned has no input.
      if (!inputs[input]) continue;
      const isNamed = Array.isArray(inputs[input].levels);
      const feature = features[input];
      this.codeOperands.set(input, isNamed ? wholeCodes(feature) : roundedCodes(feature, codes));
    }
  }

  /** Pruned nodes stay in the file, but no split leads to them. */
  read(tree: SavedTree, weight: number): Tree {
    const count = tree.tree_param.num_nodes;
    const fits = NODE_LISTS.every((list) => tree[list].length === count);
    insist(fits, "the lists of a tree differ in length");
    const lists = listedCodes(tree);
    return nestTree(count, (node): TreeLeaf | NumberedSplit => {
      // JSON has the shortest decimal of each float32, which is another double.
      const cover = Math.max(0, Math.fround(tree.sum_hessian[node]));
      if (tree.left_children[node] !== NO_CHILD) return this.split(tree, node, cover, lists);
      return { value: Math.fround(tree.split_conditions[node]) * weight, cover };
    });
  }

  private split(
    tree: SavedTree,
    node: number,
    cover: number,
    lists: ReadonlyMap<number, readonly number[]>,
  ): NumberedSplit {
    const input = tree.split_indices[node];
    const feature = this.features[input];
    insist(feature !== undefined, "a tree splits on a feature that is not there");
    this.gains.add(input, Math.fround(tree.loss_changes[node]));
    const left = tree.left_children[node];
    const right = tree.right_children[node];
    const isMissingLeft = tree.default_left[node] !== 0;
    if (tree.split_type[node] !== CATEGORICAL) {
      const below = cutBelowFloat32(tree.split_conditions[node]);
      return { feature, below, missing: isMissingLeft ? "left" : "right", left, right, cover };
    }

    const codes = lists.get(node);
    insist(codes !== undefined, "a split on categories lists none");
    const operand = this.codeOperands.get(input) as CodeOperand;
    // XGBoost sends the listed codes right, and a plan sends them left. So the sides are swapped.
    return {
      feature: operand.feature,
      among: codes.map(operand.valueFor),
      missing: isMissingLeft ? "right" : "left",
      left: right,
      right: left,
      cover,
    };
  }
}

/** Every code that some split lists, for each input. */
function codesByInput(trees: readonly SavedTree[]): Map<number, Set<number>> {
  const found = new Map<number, Set<number>>();
  for (const tree of trees) {
    for (const [node, codes] of listedCodes(tree)) {
      const input = tree.split_indices[node];
      const own = found.get(input) ?? new Set();
      for (const code of codes) own.add(code);
      found.set(input, own);
    }
  }
  return found;
}
