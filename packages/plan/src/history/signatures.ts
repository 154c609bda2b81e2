import { isPlainObject } from "@munge/base/internal";
import { postOrder } from "../expression/graph.ts";
import type { Node } from "../expression/nodes.ts";

const signatures = new WeakMap<Node, string>();

/** A short text that is the same for expressions that are, in any process and after saving. */
export function signatureOf(root: Node): string {
  for (const node of postOrder([root], (next) => (signatures.has(next) ? [] : next.args))) {
    if (signatures.has(node)) continue;
    const { args, levels: _, ...parameters } = node;
    const operands = args.map((arg) => signatures.get(arg));
    const own = node.kind === "call" ? callOf(node) : { ...parameters, step: undefined };
    signatures.set(node, hash(JSON.stringify([own, operands], inFixedOrder)));
  }
  return signatures.get(root) as string;
}

/** Functions with one source may differ in their outer variables, so a call is known by its step too. */
function callOf({ step, fn }: Node<"call">): unknown {
  return [step, fn.inputs, fn.outputs, asJson([fn.code, fn.args, fn.input.value])];
}

/** A user's value as JSON can write it. An instance of a class is known by the class alone. */
function asJson(value: unknown, parents: readonly unknown[] = []): unknown {
  if (typeof value === "function") return sourceAsSaved(String(value));
  if (typeof value !== "object" || value === null) return `${typeof value} ${String(value)}`;
  if (parents.includes(value)) return parents.indexOf(value);
  if (value instanceof Date) return `date ${value.getTime()}`;
  if (value instanceof RegExp) return String(value);
  const path = [...parents, value];
  const inner = (item: unknown) => asJson(item, path);
  if (isPlainObject(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)]));
  }
  const isList =
    [Array, Map, Set].some((kind) => value instanceof kind) || ArrayBuffer.isView(value);
  return isList ? Array.from(value as Iterable<unknown>, inner) : value.constructor?.name;
}

/** Saving rewrites the head of a method, and removes a bundler's name calls. This leaves out both. */
function sourceAsSaved(source: string): string {
  return withoutNameCalls(source).replace(/^[^(=]*\(/, "(");
}

const NAME_CALL = "__name";

/** Turns each `__name(fn, "name")` into `(fn)`. */
function withoutNameCalls(source: string): string {
  const start = source.lastIndexOf(`${NAME_CALL}(`);
  if (start < 0) return source;
  const rest = source.slice(start + NAME_CALL.length);
  const count = (text: string, bracket: string) => text.split(bracket).length;
  const ending = [...rest.matchAll(/,\s*"[^"]*"(?=\))/g)].find(({ index }) => {
    const inside = rest.slice(1, index);
    return count(inside, "(") === count(inside, ")");
  });
  const kept = ending
    ? rest.slice(0, ending.index) + rest.slice(ending.index + ending[0].length)
    : rest;
  return withoutNameCalls(source.slice(0, start) + kept);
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
