import type { Expr, WarningOptions } from "@munge/plan";
import { ModelFile } from "@munge/tundra/internal";
import { countNodes } from "./ensemble.ts";
import type { GrownTree } from "./tree.ts";

/** The size of a forest is forecast from this many trees. */
const SAMPLE_TREES = 2;
/** With fewer rows than this, over all trees and outputs, even a leaf for each row fits a file. */
const FEWEST_ROWS = 5_000_000;

/**
 * Call after each tree. Early on, it tells if the forest will be too large to save. `rows` counts each
 * row once for each output, and `sums` gives the expressions of the trees that are grown so far.
 */
export function watchFileSize(
  grown: number,
  rows: number,
  sums: () => readonly Expr[],
  options: WarningOptions & { readonly trees: number },
): void {
  if (grown !== SAMPLE_TREES || rows * options.trees < FEWEST_ROWS) return;
  ModelFile.foresee(ModelFile.faultOfForecast(sums(), grown, options.trees), options);
}

/** Whether a file has room for the covers of these trees, each with this many outputs. */
export function hasRoomForCovers(trees: readonly GrownTree[], outputs = 1): boolean {
  const mostNodes = outputs * trees.reduce((sum, { nodes }) => sum + nodes.length, 0);
  if (ModelFile.hasRoomForCovers(mostNodes)) return true;
  let nodes = 0;
  for (const tree of trees) {
    for (let output = 0; output < outputs; output++) nodes += countNodes(tree, output, outputs);
    if (!ModelFile.hasRoomForCovers(nodes)) return false;
  }
  return true;
}
