import type { Field } from "@munge/base";
import { Typed } from "@munge/base/internal";
import { postOrder } from "../expression/graph.ts";
import type { Node } from "../expression/nodes.ts";
import type { Plan } from "../steps/plan.ts";
import { type Duration, latenessIn } from "./durations.ts";
import { sourceOf, timeTypeOf } from "./needs.ts";
import { Past } from "./reader.ts";
import { signatureOf } from "./signatures.ts";
import { pastNodesOf, Sourcer, withSources } from "./sources.ts";
import type { HistoryStore } from "./store.ts";

/** Every node of a plan that reads history, with its source. */
function nodesOf({ steps }: Plan): Node<"past">[] {
  return withSources(steps).flatMap(({ action }) => pastNodesOf(action));
}

/** The raw columns that these nodes read of the history. */
function inputsOf(nodes: readonly Node<"past">[]): Field[] {
  const columns = postOrder(nodes.flatMap(sourceOf)).filter((node) => node.kind === "column");
  return [...new Map(columns.map((node) => [node.name, Typed.toField(node.name, node)])).values()];
}

function isReadBy({ steps }: Plan): boolean {
  return steps.some(({ action }) => pastNodesOf(action).length > 0);
}

/** Returns a function that makes an empty store for all that a plan reads. */
function storesFor(plan: Plan, options: { lateness?: Duration }): () => HistoryStore {
  const nodes = nodesOf(plan);
  const lateness = latenessIn(timeTypeOf(nodes), options);
  const past = new Past(nodes);
  return () => past.newStore(lateness);
}

/** A store in place of rows, for a caller that will run a plan or its parts many times. */
function indexed(plan: Plan, given: unknown): HistoryStore | undefined {
  return isReadBy(plan) ? new Past(nodesOf(plan)).open(given) : undefined;
}

/** How plans read history. */
export const Histories = {
  isReadBy,
  nodesOf,
  inputsOf,
  sourceOf,
  signatureOf,
  withSources,
  Sourcer,
  storesFor,
  indexed,
};
