import { foldTrees } from "./forest.ts";
import { columnsRead, foldNodes, postOrder } from "./graph.ts";
import { isBundle } from "./nodes.ts";
import { toNode } from "./operands.ts";
import { withBothSpellings } from "./spellings.ts";
import { withTermSums } from "./terms.ts";
import { expectTypes } from "./typing.ts";

/** The nodes of expressions. A walk visits each once, however often it is used. */
export const Graph = {
  postOrder,
  fold: foldNodes,
  columnsRead,
  foldTrees,
  withBothSpellings,
  withTermSums,
  isBundle,
  toNode,
  expectTypes,
};
