import { checkOptionNames, isPlainObject, quote, show, unknownColumn } from "@munge/base/internal";
import { checkOption, MungeError, type Schema } from "@munge/plan";
import { Graph, isExpr, type Node, Edits as PlanEdits } from "@munge/plan/internal";
import type { Edits, Named, SortKey } from "./definition.ts";

const KEYS = ["set", "drop", "rename", "filter", "sample", "order", "atPredict"];

export function entriesOf<T>(named: Named<T> = {}): (readonly [string, T])[] {
  if (isPlainObject(named)) return Object.entries(named) as [string, T][];
  if (typeof named === "object" && named !== null && Symbol.iterator in named) return [...named];
  throw new MungeError("BAD_RESULT", `expected expressions by name, not ${show(named)}.`);
}

/** Checks the shape of what `apply` returned, and writes it as the plan does. */
export function toPlanEdits(edits: Edits, phase: "training" | "replay"): PlanEdits {
  if (!isPlainObject(edits as unknown) || isExpr(edits)) {
    throw new MungeError(
      "BAD_RESULT",
      `apply must return edits such as { set }, not ${show(edits)}.`,
    );
  }
  checkOptionNames(edits, KEYS);
  const rows = phase === "training" || edits.atPredict ? toRowEdits(edits) : undefined;
  const result: PlanEdits = {
    kind: "edits",
    drop: (edits.drop ?? []).map((column) => (isExpr(column) ? column.name : column) as string),
    rename: entriesOf(edits.rename).map(([from, to]) => ({ from, to })),
    set: entriesOf(edits.set).map(([name, value]) => ({ name, value: Graph.toNode(value) })),
    ...(rows && { rows }),
  };
  const names = [...result.rename.map(({ to }) => to), ...result.set.map(({ name }) => name)];
  for (const name of names) checkOption("name", name, typeof name === "string", "text");
  return result;
}

/** Refuses edits for replay that read what only training rows have. */
export function checkReplayable(edits: PlanEdits, ofTrainingRows: ReadonlySet<Node>): void {
  const nodes = Graph.postOrder(PlanEdits.expressions(edits));
  const found = nodes.find((node) => node.kind === "fold" || ofTrainingRows.has(node));
  if (!found) return;
  const what = found.kind === "fold" ? "a fold" : "scope.time()";
  throw new MungeError("BAD_RESULT", `only training rows have ${what}: use applyInTraining.`);
}

function toRowEdits({ filter, sample, order }: Edits): PlanEdits["rows"] {
  if (filter === undefined && sample === undefined && order === undefined) return undefined;
  if (filter !== undefined) Graph.expectTypes("filter", [Graph.toNode(filter)], ["boolean"]);
  return {
    ...(filter !== undefined && { filter: Graph.toNode(filter) }),
    ...(sample && { sample: toSample(sample) }),
    ...(order && { order: [order].flat().map(toSortKey) }),
  };
}

function toSample({ size, by, seed = 1 }: NonNullable<Edits["sample"]>) {
  checkOption("size", size, Number.isInteger(size) && size >= 0, "a whole number");
  checkOption("seed", seed, Number.isInteger(seed), "a whole number");
  return { by: Graph.toNode(by ?? 0), size, seed };
}

function toSortKey(key: SortKey) {
  return "by" in key
    ? { by: Graph.toNode(key.by), descending: key.descending === true }
    : { by: Graph.toNode(key), descending: false };
}

/** Refuses edits that name a column which is not there, or that would overwrite one unasked. */
export function checkNames(edits: PlanEdits, schema: Schema, selected: readonly string[]): void {
  const taken = new Set(schema.map(({ name }) => name));
  const leaving = [...edits.drop, ...edits.rename.map(({ from }) => from)];
  for (const name of leaving) if (!taken.has(name)) throw unknownColumn(name, taken);
  for (const name of leaving) taken.delete(name);
  const replaceable = new Set(selected.filter((name) => taken.has(name)));
  const claim = (column: string) => {
    if (taken.has(column)) {
      const problem = `it makes a column ${quote(column)}, but that name is taken. Rename or drop the other column first.`;
      throw new MungeError("NAME_COLLISION", problem, { column });
    }
    taken.add(column);
  };
  for (const { to } of edits.rename) claim(to);
  for (const { name } of edits.set) {
    // A selected column may be given a new value, once.
    if (replaceable.has(name)) replaceable.delete(name);
    else claim(name);
  }
}
