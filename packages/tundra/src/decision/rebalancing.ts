import type { Pipeline } from "@munge/munge";
import { Piece } from "@munge/mungebit/internal";
import { Graph } from "@munge/plan/internal";

/**
 * The name of a step that sampled the training rows by the target, or by a column that the target was then
 * made from. `isReplayed` says that the steps were trained on other rows, and only replayed on these.
 */
export function rebalancingStep({ pieces, plan, roles }: Pipeline, isReplayed: boolean) {
  let sources = [roles.target];
  for (let i = pieces.length - 1; i >= 0; i--) {
    const action = isReplayed ? plan.steps[i].action : Piece.applied(pieces[i]);
    if (action.kind !== "edits") continue;
    const before = sources.flatMap((column) => {
      const value = action.set.find(({ name }) => name === column)?.value;
      if (value) return Graph.columnsRead([value]);
      return action.rename.find(({ to }) => to === column)?.from ?? column;
    });
    sources = [...new Set(before)];
    const by = action.rows?.sample?.by;
    if (by && Graph.columnsRead([by]).some((name) => sources.includes(name))) {
      return pieces[i].name ?? "";
    }
  }
  return undefined;
}
