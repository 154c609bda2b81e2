import { foldTrees } from "./forest.ts";
import { columnsRead, foldNodes, postOrder } from "./graph.ts";
import { withBothSpellings } from "./spellings.ts";

/** Walks over the nodes of expressions, each node once however often it is used. */
export const Graph = { postOrder, fold: foldNodes, columnsRead, foldTrees, withBothSpellings };
