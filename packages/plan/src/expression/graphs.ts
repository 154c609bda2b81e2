import { foldTrees } from "./forest.ts";
import { columnsRead, foldNodes, postOrder } from "./graph.ts";
import { isBundle } from "./nodes.ts";
import { withBothSpellings } from "./spellings.ts";
import { withTermSums } from "./terms.ts";

/** Walks over the nodes of expressions, each node once however often it is used. */
export const Graph = {
  postOrder,
  fold: foldNodes,
  columnsRead,
  foldTrees,
  withBothSpellings,
  withTermSums,
  isBundle,
};
