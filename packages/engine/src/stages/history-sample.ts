// A sample of single rows lacks most of each row's history, so figures from it are not the model's.

import { MungeError } from "@munge/plan";
import { Histories, type Node, type Plan } from "@munge/plan/internal";
import { storeOn } from "@munge/sql/internal";
import type { ColumnTable } from "arquero";
import type { ModelContext } from "../context.ts";
import { remoteOf, SAMPLE_ROWS } from "./remote.ts";

const SIZE = { usual: SAMPLE_ROWS, most: 100_000 };

/** Raw rows in memory, among which each row has all the history that a plan reads. */
export async function rowsWithHistory(context: ModelContext, plan: Plan): Promise<ColumnTable> {
  const remote = remoteOf(context);
  const nodes = remote ? Histories.nodesOf(plan) : [];
  if (!remote || nodes.length === 0 || context.raw.numRows() < SAMPLE_ROWS) return context.raw;
  const entity = sharedEntity(nodes);
  const rows = await storeOn(remote.engine).sampleEntities(remote.table, entity, SIZE);
  if (rows) return rows;
  const cause = entity
    ? 'the entities of "by" are too few or too large to sample'
    : 'the steps that read it share no "by" to sample by';
  const problem = `evaluate needs each row's whole history in memory, but the table has over ${SIZE.most.toLocaleString("en")} rows, and ${cause}. Import the table without "stay", or a shorter span of it, or leave out evaluate.`;
  throw new MungeError("LIMIT_EXCEEDED", problem, { step: nodes[0].step });
}

/** One of the expressions in `by` that all of these nodes have. */
function sharedEntity(nodes: readonly Node<"past">[]): Node | undefined {
  const [first, ...others] = nodes.map((node) => Histories.sourceOf(node).slice(2));
  return first.find((key) =>
    others.every((keys) => keys.map(Histories.signatureOf).includes(Histories.signatureOf(key))),
  );
}
