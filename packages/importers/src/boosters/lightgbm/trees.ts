import {
  abs,
  floor,
  greater,
  greatest,
  ifElse,
  type Tree,
  type TreeLeaf,
  type TreeSplit,
} from "@munge/plan";
import type { Numeric } from "../../estimate.ts";
import { type NumberedSplit, nestTree } from "../../numbered-tree.ts";
import { insist } from "../../refusals.ts";
import { cutAtMost } from "../../thresholds.ts";
import type { BoosterInput } from "../booster.ts";
import { Gains } from "../gains.ts";
import type { Section } from "./sections.ts";

/** LightGBM reads a value that is no further from 0 than this as 0. */
const NEAR_ZERO = Math.fround(1e-35);

// A `decision_type` has two flags, and above them what counts as missing.
const IS_CATEGORICAL = 1;
const DEFAULT_LEFT = 2;
const MISSING_TYPES = ["none", "zero", "nan"] as const;

type Test = Pick<TreeSplit, "feature" | "below" | "among" | "missing">;

/** Turns the trees of one model into those of a plan. */
export class TreeReader {
  readonly gains = new Gains();
  private readonly zeroAsMissing = cached((x) => ifElse(greater(abs(x), NEAR_ZERO), x, null));
  /** LightGBM drops the fraction, so −0.5 is the code 0. No split lists a negative code. */
  private readonly truncated = cached((x) => ifElse(greater(x, -1), floor(greatest(x, 0)), -1));

  constructor(
    private readonly inputs: readonly BoosterInput[],
    private readonly features: readonly Numeric[],
  ) {}

  /** The tree, with these values in its leaves. */
  read(tree: Section, values: readonly number[]): Tree {
    const splits = values.length - 1;
    insist(splits >= 0, "a tree has no leaves");
    const inputs = tree.counts("split_feature", splits);
    const gains = tree.numbers("split_gain", splits);
    const thresholds = tree.numbers("threshold", splits);
    const decisions = tree.counts("decision_type", splits);
    const lefts = tree.numbers("left_child", splits);
    const rights = tree.numbers("right_child", splits);
    // Older releases give no count for a tree of one leaf.
    const leafCovers =
      splits === 0 ? tree.counts("leaf_count") : tree.counts("leaf_count", splits + 1);
    const splitCovers = tree.counts("internal_count", splits);
    const codesAt = codeReader(tree);

    // Leaves are numbered after the splits. In the file, a negative child is the complement of a leaf.
    function numberOf(child: number): number {
      insist(Number.isInteger(child) && child < splits, "a tree has a child that is not there");
      return child < 0 ? splits - child - 1 : child;
    }
    return nestTree(splits + values.length, (node): TreeLeaf | NumberedSplit => {
      if (node >= splits)
        return { value: values[node - splits], cover: leafCovers[node - splits] ?? 0 };
      const input = inputs[node];
      insist(input < this.features.length, "a tree splits on a feature that is not there");
      this.gains.add(input, gains[node]);
      const test =
        decisions[node] & IS_CATEGORICAL
          ? this.categoryTest(input, codesAt(thresholds[node]))
          : this.numberTest(input, thresholds[node], decisions[node]);
      const [left, right] = [numberOf(lefts[node]), numberOf(rights[node])];
      return { ...test, left, right, cover: splitCovers[node] };
    });
  }

  private categoryTest(input: number, among: number[]): Test {
    const x = this.features[input];
    // Codes that come from names are whole already.
    const feature = Array.isArray(this.inputs[input].levels) ? x : this.truncated(x);
    return { feature, among, missing: "right" };
  }

  private numberTest(input: number, threshold: number, decision: number): Test {
    const x = this.features[input];
    const below = cutOf(threshold);
    const missingType = MISSING_TYPES[Math.floor(decision / 4)];
    insist(missingType !== undefined, "a tree has a kind of split that is not valid");
    // Where training saw no missing value, one is taken as 0.
    const isMissingLeft = missingType === "none" ? threshold >= 0 : decision & DEFAULT_LEFT;
    const feature = missingType === "zero" ? this.zeroAsMissing(x) : x;
    return { feature, below, missing: isMissingLeft ? "left" : "right" };
  }
}

/** The cut for `x <= threshold`, where the values near 0 go with 0. */
function cutOf(threshold: number): number {
  if (!(Math.abs(threshold) <= NEAR_ZERO)) return cutAtMost(threshold);
  return threshold < 0 ? -NEAR_ZERO : cutAtMost(NEAR_ZERO);
}

/** Gives a function from the place of a set in the tree to its codes. A set is a run of 32-bit words. */
function codeReader(tree: Section): (place: number) => number[] {
  const count = tree.count("num_cat");
  const bounds = count > 0 ? tree.counts("cat_boundaries", count + 1) : [];
  const words = tree.counts("cat_threshold", bounds.at(-1) ?? 0);
  const ascend = bounds.every((bound, i) => bound >= (bounds[i - 1] ?? 0));
  insist(ascend, "the categories of a tree do not fit its splits");
  // Each split has its own set. If they could share one, a small file could list codes without end.
  const unread = new Set(bounds.slice(1).keys());
  return (place) => {
    insist(unread.delete(place), "the categories of a tree do not fit its splits");
    const codes: number[] = [];
    for (const [i, word] of words.slice(bounds[place], bounds[place + 1]).entries()) {
      for (let bit = 0; bit < 32; bit++) if ((word >>> bit) & 1) codes.push(32 * i + bit);
    }
    return codes;
  };
}

/** Splits share an operand only if they are given the same expression. */
function cached(derive: (x: Numeric) => Numeric): (x: Numeric) => Numeric {
  const known = new Map<Numeric, Numeric>();
  return (x) => {
    if (!known.has(x)) known.set(x, derive(x));
    return known.get(x) as Numeric;
  };
}
