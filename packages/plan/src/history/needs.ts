import { columnsRead, postOrder } from "../expression/graph.ts";
import type { Node } from "../expression/nodes.ts";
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

const signatures = new WeakMap<Node, string>();

/** A short text that is the same for expressions that are, in any process and after saving. */
export function signatureOf(root: Node): string {
  for (const node of postOrder([root], (next) => (signatures.has(next) ? [] : next.args))) {
    if (signatures.has(node)) continue;
    const { args, levels: _, ...parameters } = node;
    const operands = args.map((arg) => signatures.get(arg));
    // A plain function has no text that lasts through saving, so it is known by its columns.
    const own =
      node.kind === "call" ? [node.fn.inputs, node.fn.outputs] : { ...parameters, step: undefined };
    signatures.set(node, hash(JSON.stringify([own, operands], inFixedOrder)));
  }
  return signatures.get(root) as string;
}

function inFixedOrder(_key: string, value: unknown): unknown {
  if (typeof value === "number" && !Number.isFinite(value)) return [String(value)];
  if (typeof value !== "object" || value === null || Symbol.iterator in value) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** 64 bits, from two multiplicative hashes. */
function hash(text: string): string {
  let first = 0x811c9dc5;
  let second = 0x9e3779b9;
  for (let i = 0; i < text.length; i++) {
    first = Math.imul(first ^ text.charCodeAt(i), 0x01000193);
    second = Math.imul(second ^ text.charCodeAt(i) ^ (second >>> 15), 0x85ebca6b);
  }
  return `${(first >>> 0).toString(36)}.${(second >>> 0).toString(36)}`;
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
