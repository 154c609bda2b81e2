// scikit-learn's trees, forests and both gradient boosters.
import { divide, type Tree, treeSum } from "@munge/plan";
import * as v from "valibot";
import type { Estimate, Numeric } from "../estimate.ts";
import { nestTree } from "../numbered-tree.ts";
import { insist } from "../refusals.ts";
import { type Feature, numberOf } from "../step-list.ts";
import { cutAtMost, cutAtMostFloat32 } from "../thresholds.ts";
import { LINK, LINKS } from "./links.ts";
import { slackOf } from "./mixing.ts";
import { INDEX, itemAt, NUMBERS } from "./shapes.ts";
import { translator } from "./walk.ts";

/** Each list has an item for each node. A leaf has no left child. */
const TREE = v.object({
  left: NUMBERS,
  right: NUMBERS,
  features: NUMBERS,
  thresholds: NUMBERS,
  missingLeft: NUMBERS,
  covers: NUMBERS,
  /** For each categorical split, the codes that go left. */
  sets: v.optional(v.record(v.string(), v.array(INDEX)), {}),
  /** `values` has a list for each output from this one on. */
  output: INDEX,
  values: v.array(NUMBERS),
});

const ENSEMBLE = v.object({
  trees: v.array(TREE),
  bases: v.pipe(NUMBERS, v.minLength(1)),
  isMean: v.boolean(),
  roundsToFloat32: v.boolean(),
  link: LINK,
  importances: v.optional(NUMBERS),
});

type SavedTree = v.InferOutput<typeof TREE>;

export const trees = translator(ENSEMBLE, (ensemble, features): Estimate => {
  const { bases, isMean, roundsToFloat32, link, importances } = ensemble;
  const numbers = features.map(numberOf);
  // Rounding to float32 hides the last bits of a feature.
  const slacks = roundsToFloat32 ? undefined : slacksOf(ensemble.trees, features);
  const cutOf = (index: number, threshold: number) =>
    slacks ? cutAtMost(threshold + slacks[index]) : cutAtMostFloat32(threshold);

  const byOutput = bases.map((): [SavedTree, number[]][] => []);
  for (const tree of ensemble.trees) {
    for (const [k, values] of tree.values.entries()) {
      itemAt(byOutput, tree.output + k).push([tree, values]);
    }
  }
  // One at a time, since a forest's nested trees would take much memory.
  function* nested(own: [SavedTree, number[]][]): Generator<Tree> {
    for (const [tree, values] of own) {
      const { left, right, thresholds, missingLeft, covers, sets } = tree;
      const lists = [right, tree.features, thresholds, missingLeft, covers, values];
      insist(
        lists.every(({ length }) => length === left.length),
        "a tree's lists differ in length",
      );
      yield nestTree(left.length, (node) => {
        const cover = covers[node];
        if (left[node] < 0) return { value: values[node], cover };
        const index = tree.features[node];
        const among = sets[node];
        return {
          feature: itemAt(numbers, index),
          below: among ? undefined : cutOf(index, thresholds[node]),
          among,
          missing: missingLeft[node] ? "left" : "right",
          left: left[node],
          right: right[node],
          cover,
        };
      });
    }
  }
  const sums = byOutput.map((own, k): Numeric => {
    const sum = treeSum(nested(own), bases[k]);
    return isMean && own.length > 1 ? divide(sum, own.length) : sum;
  });
  const facts = {
    trees: ensemble.trees.length,
    ...(importances && { importances: byFeature(importances, features) }),
  };
  return { ...LINKS[link](sums), facts };
});

function slacksOf(saved: readonly SavedTree[], features: readonly Feature[]): number[] {
  const cuts = features.map((): number[] => []);
  for (const tree of saved) {
    for (const [node, left] of tree.left.entries()) {
      if (left >= 0) itemAt(cuts, tree.features[node]).push(tree.thresholds[node]);
    }
  }
  return features.map((feature, i) => slackOf(feature, cuts[i]));
}

/** The numbers that are not 0, by their features' names. */
export function byFeature(values: readonly number[], features: readonly Feature[]) {
  const named = features.map(({ column }, i) => [column.name, values[i]] as const);
  return Object.fromEntries(named.filter(([, value]) => value));
}
