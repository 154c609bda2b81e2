// The splits of XGBoost's trees that list categories.
import { bin } from "@munge/plan";
import type { Numeric } from "../../estimate.ts";
import { insist } from "../../refusals.ts";
import { cutBelowFloat32 } from "../../thresholds.ts";
import type { SavedTree } from "./document.ts";

/** XGBoost takes no larger code, since float32 could not hold it. */
const CODE_LIMIT = 2 ** 24;

/** The codes that each such split lists, by the number of its node. */
export function listedCodes(tree: SavedTree): Map<number, number[]> {
  const all = Array.from(tree.categories);
  const isCode = (code: number) => Number.isInteger(code) && code >= 0 && code < CODE_LIMIT;
  insist(all.every(isCode), "a tree has a category that is not valid");
  const lists = new Map<number, number[]>();
  let start = 0;
  for (const [i, node] of Array.from(tree.categories_nodes).entries()) {
    const end = start + tree.categories_sizes[i];
    const fits = tree.categories_segments[i] === start && start <= end && end <= all.length;
    insist(fits, "the categories of a tree do not fit its splits");
    lists.set(node, all.slice(start, end));
    start = end;
  }
  return lists;
}

/** What the splits on one feature test, and the value that it has for each of their codes. */
export interface CodeOperand {
  readonly feature: Numeric;
  valueFor(code: number): number;
}

/** For codes that come from names, and so are whole. */
export function wholeCodes(feature: Numeric): CodeOperand {
  return { feature, valueFor: (code) => code };
}

/**
 * For codes that come as numbers. XGBoost rounds those to float32 and then drops the fraction, so each
 * code is a range of doubles. A negative number is no code.
 */
export function roundedCodes(feature: Numeric, codes: Iterable<number>): CodeOperand {
  const edges = [...new Set([...codes].flatMap((code) => [code, code + 1]))].sort((a, b) => a - b);
  const bins = new Map(edges.map((edge, i) => [edge, i + 1]));
  return {
    feature: bin(feature, edges.map(cutBelowFloat32)),
    valueFor: (code) => bins.get(code) as number,
  };
}
