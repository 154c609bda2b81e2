import { divide, type Tree, treeSum } from "@munge/plan";
import { type Numeric, sumOf } from "../estimate.ts";
import { insist } from "../refusals.ts";
import type { Booster, BoosterInput } from "./booster.ts";
import { levelsOf } from "./lightgbm/levels.ts";
import { linearTree } from "./lightgbm/linear-leaves.ts";
import { linkOf } from "./lightgbm/objectives.ts";
import { type Section, type Sections, sectionsOf } from "./lightgbm/sections.ts";
import { TreeReader } from "./lightgbm/trees.ts";
import { checkSize } from "./sizes.ts";

/** Reads the text that LightGBM's `save_model` writes. After early stopping, that has only the best trees. */
export function readLightgbm(text: string): Booster {
  const sections = sectionsOf(text);
  const { header, trees } = sections;
  const count = header.count("num_tree_per_iteration");
  checkSize(count, "classes");
  const link = linkOf(header.has("objective") ? header.words("objective") : [], count);
  const rounds = trees.length / count;
  insist(Number.isInteger(rounds), "its trees do not fit its classes");
  const listed = header.has("tree_sizes") ? header.words("tree_sizes") : trees;
  insist(listed.length === trees.length, "its counts of trees differ");
  const inputs = inputsOf(sections);

  return {
    keyword: "lightgbm",
    inputs,
    warnings: [],
    estimate(features) {
      const reader = new TreeReader(inputs, features);
      const margins = Array.from({ length: count }, (_, k) => {
        const own = Array.from({ length: rounds }, (_, round) => trees[round * count + k]);
        return marginOf(own, reader, features);
      });
      // A random forest's scores come from the mean of its trees, but its raw scores are their sum.
      const isMean = header.has("average_output") && rounds > 0;
      const scores = link(isMean ? margins.map((margin) => divide(margin, rounds)) : margins);
      const facts = { trees: trees.length, importances: reader.gains.shares() };
      return { scores, margins, facts };
    },
  };
}

function inputsOf({ header, declared, pandasCategories }: Sections): BoosterInput[] {
  const count = header.count("max_feature_idx") + 1;
  checkSize(count, "features");
  const names = header.words("feature_names", count);
  const levels = levelsOf(header.words("feature_infos", count), declared, pandasCategories);
  const isOfArray = names.every((name, i) => name === `Column_${i}`);
  return names.map((name, i) => ({ name: isOfArray ? undefined : name, levels: levels[i] }));
}

function marginOf(
  trees: readonly Section[],
  reader: TreeReader,
  features: readonly Numeric[],
): Numeric {
  const plain: Tree[] = [];
  const linear: Numeric[] = [];
  for (const tree of trees) {
    const values = tree.numbers("leaf_value", tree.count("num_leaves"));
    const isLinear = tree.has("is_linear") && tree.count("is_linear") === 1;
    if (isLinear) linear.push(linearTree(tree, values, reader, features));
    else plain.push(reader.read(tree, values));
  }
  if (linear.length === 0) return treeSum(plain);
  return sumOf(plain.length === 0 ? linear : [treeSum(plain), ...linear]);
}
