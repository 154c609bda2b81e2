// What each munged column is called in the user's terms.
import { foldNodes } from "../expression/graph.ts";
import type { Node } from "../expression/nodes.ts";
import { editColumns } from "../steps/edits.ts";
import { type Plan, schemaAt } from "../steps/plan.ts";

/** A raw column, or one that was made of several. */
export interface Origin {
  /** What its contribution is called: the column's name, unless another origin has that too. */
  readonly name: string;
  readonly column: string;
  /** How many steps it takes to make that column. 0 for a raw one. */
  readonly steps: number;
}

const SEVERAL = Symbol("several");
type Reads = Origin | typeof SEVERAL | undefined;

/** For each column of a plan's output, the one that all of it came from. */
export function originsOf(plan: Plan): Map<string, Origin> {
  const ownAt = (steps: number) =>
    new Map(schemaAt(plan, steps).map(({ name }) => [name, originAt(name, steps)]));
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
      // A column whose gaps are filled with the help of others, as by its group's mean, is still itself.
      const [first] = value.args;
      const isFilled = value.kind === "coalesce" && first.kind === "column" && first.name === name;
      return (isFilled && before.get(name)) || originAt(name, i + 1);
    });
    origins = editColumns(before, action, made);
    for (const { from, to } of action.rename) {
      const origin = before.get(from);
      const isMade = origin && origin.steps > 0 && origin.name === from;
      if (isMade && origins.get(to) === origin) origins.set(to, originAt(to, i + 1));
    }
  }
  return withDistinctNames(origins, plan);
}

function originAt(column: string, steps: number): Origin {
  return { name: column, column, steps };
}

/** A step may give a feature the name of an earlier column that is still in use. It is told apart by that step. */
function withDistinctNames(origins: ReadonlyMap<string, Origin>, plan: Plan): Map<string, Origin> {
  const earliest = new Map<string, number>();
  for (const { name, steps } of origins.values()) {
    earliest.set(name, Math.min(steps, earliest.get(name) ?? steps));
  }
  const distinct = (origin: Origin) =>
    origin.steps === earliest.get(origin.name)
      ? origin
      : { ...origin, name: `${origin.name} (${plan.steps[origin.steps - 1].name})` };
  return new Map([...origins].map(([column, origin]) => [column, distinct(origin)]));
}

function combine(node: Node, args: readonly Reads[]): Reads {
  // What earlier rows had is not this row's value.
  if (node.kind === "past") return SEVERAL;
  const needed = args.filter((_, i) => node.kind !== "call" || node.fn.inputs[i].needed);
  const distinct = new Set(needed.filter((reads) => reads !== undefined));
  return distinct.size > 1 ? SEVERAL : [...distinct][0];
}
