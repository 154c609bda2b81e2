import { columnsRead } from "../expression/graph.ts";
import type { Node } from "../expression/nodes.ts";
import { signatureOf } from "./signatures.ts";
import type { Needs, TrackNeed } from "./store.ts";

/** The value, the time and the entity that a node reads of the history, over its raw columns. */
export function sourceOf({ source }: Node<"past">): readonly Node[] {
  if (source) return source;
  throw new Error("a node that reads history was used before it had a source.");
}

/** Whether a store for these nodes measures its lateness as for dates or for numbers. */
export function timeTypeOf(nodes: readonly Node<"past">[]): "date" | "number" {
  const isDate = (time: Node) => time.kind === "toNumber" && time.args[0].type === "date";
  return nodes.some(({ args: [time] }) => isDate(time)) ? "date" : "number";
}

/** The name of the track that a node reads. */
export function trackKeyOf(node: Node<"past">): string {
  return [node.statistic === "lag" ? "rows" : "numbers", ...sourceOf(node).map(signatureOf)].join();
}

/** The tracks that some nodes read, and the expressions over raw rows at each of their `places`. */
export function needsOf(nodes: readonly Node<"past">[]): { needs: Needs; sources: Node[] } {
  const sources = new Map(nodes.flatMap(sourceOf).map((node) => [signatureOf(node), node]));
  const order = [...sources.keys()];
  const tracks = new Map<string, TrackNeed>();
  for (const node of nodes) {
    const key = trackKeyOf(node);
    const isLag = node.statistic === "lag";
    const { span = 0, rows = 0 } = tracks.get(key) ?? {};
    tracks.set(key, {
      key,
      places: sourceOf(node).map((source) => order.indexOf(signatureOf(source))),
      span: Math.max(span, node.delay + (isLag ? 0 : node.size)),
      rows: Math.max(rows, isLag ? node.size : 0),
    });
  }
  const roots = [...sources.values()];
  const needs = { tracks: [...tracks.values()], columns: columnsRead(roots), step: nodes[0]?.step };
  return { needs, sources: roots };
}
