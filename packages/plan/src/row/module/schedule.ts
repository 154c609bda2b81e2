import { MungeError } from "@munge/base";
import { Role } from "@munge/base/internal";
import { columnsRead, postOrder } from "../../expression/graph.ts";
import type { Node } from "../../expression/nodes.ts";
import { withSources } from "../../history/sources.ts";
import { Bindings } from "../../steps/bindings.ts";
import type { Edits } from "../../steps/edits.ts";
import { type Plan, schemaAt } from "../../steps/plan.ts";
import { guardsOf } from "../../steps/presence.ts";
import type { Step } from "../../steps/step.ts";

/** The nodes that a module computes, over the raw input, in the order of the steps that they came from. */
export interface Schedule {
  readonly inputs: readonly Node[];
  /** The nodes of each step, and last those that the outputs add. Each is after its operands. */
  readonly sections: readonly (readonly Node[])[];
  readonly outputs: readonly Node[];
  /** The column that a node is the value of, if any. */
  readonly columnOf: ReadonlyMap<Node, string>;
}

/** Links a plan step by step. `wanted` is over the plan's output. What it does not need is left out. */
export function schedule(plan: Plan, wanted: readonly Node[]): Schedule {
  const bindings = new Bindings(schemaAt(plan, 0));
  const roles = Role.columns(plan.roles);
  const columnOf = new Map<Node, string>();
  const guards: Node[] = [];
  const rootsBySection: (readonly Node[])[] = [];
  for (const step of withSources(plan.steps)) {
    const edits = editsOf(step);
    const rowEdits = bindings.apply(edits, step.name);
    const checks = rowEdits ? guardsOf([{ step: step.name, edits: rowEdits, onlyWith: [] }]) : [];
    // A live row has no target, so a filter that reads only the roles' columns is skipped.
    const kept = checks.filter((check) => columnsRead([check]).some((name) => !roles.has(name)));
    const values = edits.set.map(({ name }) => bindings.get(name) as Node);
    for (const [i, { name }] of edits.set.entries()) columnOf.set(values[i], name);
    guards.push(...kept);
    rootsBySection.push([...values, ...kept]);
  }
  const outputs = wanted.map(bindings.resolve(wanted, undefined));
  rootsBySection.push(outputs);

  const sectionOf = firstSections(rootsBySection);
  const inputs: Node[] = [];
  const sections = rootsBySection.map((): Node[] => []);
  for (const node of postOrder([...guards, ...outputs])) {
    const section = node.kind === "column" ? inputs : sections[sectionOf.get(node) as number];
    section.push(node);
  }
  return { inputs, sections, outputs, columnOf };
}

/** What a step does, if it can be done to one row. */
function editsOf({ name, action }: Step): Edits {
  if (action.kind === "edits" && !action.rows?.sample) return action;
  const problem =
    "it works on the whole table, so a module cannot hold it. Use a portable bit, a columnTransformation or a function of a row; or trainOnly, if replay does not need it.";
  throw new MungeError("NOT_TRANSLATABLE", problem, { step: name });
}

/** For each node, the first section whose roots it is under. */
function firstSections(rootsBySection: readonly (readonly Node[])[]): Map<Node, number> {
  const sectionOf = new Map<Node, number>();
  const unseenOperands = (node: Node) => (sectionOf.has(node) ? [] : node.args);
  for (const [section, roots] of rootsBySection.entries()) {
    for (const node of postOrder(roots, unseenOperands)) {
      if (!sectionOf.has(node)) sectionOf.set(node, section);
    }
  }
  return sectionOf;
}
