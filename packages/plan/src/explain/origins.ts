// What each munged column is called in the user's terms.
import { foldNodes } from "../expression/graph.ts";
import type { Node } from "../expression/nodes.ts";
import { editColumns } from "../steps/edits.ts";
import { type Plan, schemaAt } from "../steps/plan.ts";

/** A raw column, or one that was made of several. */
export interface Origin {
  readonly name: string;
  /** How many steps it takes to make it under that name. 0 for a raw column. */
  readonly steps: number;
}

const SEVERAL = Symbol("several");
type Reads = Origin | typeof SEVERAL | undefined;

/** For each column of a plan's output, the one that all of it came from. */
export function originsOf(plan: Plan): Map<string, Origin> {
  const ownAt = (steps: number) =>
    new Map(schemaAt(plan, steps).map(({ name }) => [name, { name, steps }]));
  let origins = ownAt(0);
  for (const [i, { action }] of plan.steps.entries()) {
    const before = origins;
    if (action.kind !== "edits") {
      // Nothing says what a function of the whole table read.
      origins = new Map([...ownAt(i + 1)].map(([name, own]) => [name, before.get(name) ?? own]));
      continue;
    }
    const readsOf = foldNodes<Reads>(
      action.set.map(({ value }) => value),
      (node, args) => (node.kind === "column" ? before.get(node.name) : combine(node, args)),
    );
    const made = action.set.map(({ name, value }) => {
      const reads = readsOf(value);
      if (reads !== undefined && reads !== SEVERAL) return reads;
      // A column that is mended with the help of others, such as by its group's mean, is still itself.
      const old = before.get(name);
      return old?.name === name ? old : { name, steps: i + 1 };
    });
    origins = editColumns(before, action, made);
    for (const { from, to } of action.rename) {
      const origin = before.get(from);
      const isMade = origin && origin.steps > 0 && origin.name === from;
      if (isMade && origins.get(to) === origin) origins.set(to, { name: to, steps: i + 1 });
    }
  }
  return origins;
}

function combine(node: Node, args: readonly Reads[]): Reads {
  // What earlier rows had is not this row's value.
  if (node.kind === "past") return SEVERAL;
  const needed = args.filter((_, i) => node.kind !== "call" || node.fn.inputs[i].needed);
  const distinct = new Set(needed.filter((reads) => reads !== undefined));
  return distinct.size > 1 ? SEVERAL : [...distinct][0];
}
