import { and, type Expr, not, or, type Roles, type Schema } from "@munge/plan";
import { columnNode, Edits, Graph, type Node, Plan } from "@munge/plan/internal";

type Condition = Expr<"boolean">;

/** Makes the edits for training pass over the rows of weight 0. */
export function passingOverZeroWeights(
  edits: Edits,
  { schema, roles }: { readonly schema: Schema; readonly roles: Roles },
): Edits {
  const field = schema.find(({ name }) => name === roles.weights);
  const counts = field && (Plan.hasWeight(columnNode(field)) as Condition | undefined);
  return counts ? samplingOnly(checkingOnly(edits, counts), counts) : edits;
}

/** A row that was not learned from may hold anything, such as a level that no other has. */
function checkingOnly(edits: Edits, counts: Condition): Edits {
  const relaxed = Graph.fold<Node>(Edits.expressions(edits), (node, args) => {
    if (node.kind === "check") {
      return { ...node, args: [args[0], Graph.toNode(or(not(counts), args[1] as Condition))] };
    }
    return args.every((arg, i) => arg === node.args[i]) ? node : { ...node, args };
  });
  return Edits.map(edits, relaxed);
}

/** In a sample, a row that does not count would take the place of another. */
function samplingOnly(edits: Edits, counts: Condition): Edits {
  if (!edits.rows?.sample) return edits;
  const earlier = edits.rows.filter as Condition | undefined;
  return {
    ...edits,
    rows: { ...edits.rows, filter: Graph.toNode(earlier ? and(earlier, counts) : counts) },
  };
}
