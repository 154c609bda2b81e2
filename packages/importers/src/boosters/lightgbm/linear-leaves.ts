import { coalesce, ifElse, isMissing, lookup, multiply, treeSum } from "@munge/plan";
import { type Numeric, sumOf } from "../../estimate.ts";
import { insist } from "../../refusals.ts";
import type { Section } from "./sections.ts";
import type { TreeReader } from "./trees.ts";

/**
 * The value of a tree whose leaves are linear models. Where a feature of a leaf's model is missing, the
 * leaf gives its plain value. It has one term for each feature, whose coefficient the leaf chooses.
 */
export function linearTree(
  tree: Section,
  values: readonly number[],
  reader: TreeReader,
  features: readonly Numeric[],
): Numeric {
  const leaf = treeSum([reader.read(tree, [...values.keys()])]);
  const terms = Array.from(coefficientsByInput(tree, values.length), ([input, byLeaf]) => {
    insist(input < features.length, "a leaf reads a feature that is not there");
    const coefficient = lookup(leaf, byLeaf);
    return ifElse(isMissing(coefficient), 0, multiply(coefficient, features[input]));
  });
  const constant = lookup(leaf, tree.numbers("leaf_const", values.length).entries());
  return coalesce(sumOf([constant, ...terms]), lookup(leaf, values.entries()));
}

function coefficientsByInput(tree: Section, leaves: number): Map<number, Map<number, number>> {
  const sizes = tree.counts("num_features", leaves);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const inputs = tree.counts("leaf_features", total);
  const coefficients = tree.numbers("leaf_coeff", total);
  const leafOf = sizes.flatMap((size, leaf) => new Array<number>(size).fill(leaf));
  const found = new Map<number, Map<number, number>>();
  for (const [i, input] of inputs.entries()) {
    found.set(input, (found.get(input) ?? new Map()).set(leafOf[i], coefficients[i]));
  }
  return found;
}
