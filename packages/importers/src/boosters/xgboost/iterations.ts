import { insist } from "../../refusals.ts";
import type { Iterations } from "../booster.ts";
import type { Ensemble, Learner } from "./document.ts";

/**
 * How many of the trees are used. XGBoost saves those past the best iteration too. By default they are
 * treated as Python would: the scikit-learn wrapper drops them, and `Booster.predict` does not.
 */
export function treesInUse(
  ensemble: Ensemble,
  { best_iteration: best, scikit_learn: wrapper }: Learner["attributes"],
  margins: number,
  iterations?: Iterations,
): { count: number; warnings: string[] } {
  const all = ensemble.trees.length;
  if (best === undefined || iterations === "all") return { count: all, warnings: [] };
  const perIteration = margins * ensemble.gbtree_model_param.num_parallel_tree;
  const starts = ensemble.iteration_indptr;
  // A slice of a model may keep the best iteration of the whole.
  const count = Math.min(all, starts ? (starts[best + 1] ?? all) : (best + 1) * perIteration);
  insist(Number.isInteger(count) && count >= 0, "its iterations do not fit its trees");
  if (count === all || iterations === "best" || wrapper !== undefined) {
    return { count, warnings: [] };
  }
  const warning = `the model stopped early, and was best with ${count} of its ${all} trees. All are used, as by Booster.predict. Set "iterations" to "best" to drop the rest, or to "all" to keep them with no warning.`;
  return { count: all, warnings: [warning] };
}
