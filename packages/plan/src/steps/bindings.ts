import { type Field, MungeError, type Schema } from "@munge/base";
import { quote, Typed } from "@munge/base/internal";
import { foldNodes, neededOperands, postOrder, withOperands } from "../expression/graph.ts";
import type { Node } from "../expression/nodes.ts";
import { toNode } from "../expression/operands.ts";
import { withTermSums } from "../expression/terms.ts";
import { columnNode } from "../expression/values.ts";
import { type Edits, expressionsOf, mapRowEdits, type RowEdits } from "./edits.ts";

/** An expression over the input; the name of an input that has no type yet; or `null` if dropped. */
type Binding = Node | string | null;

/**
 * What each name stands for after a run of edits, in terms of the run's input. An input takes its
 * type from what reads it, since a step that ran only in training may have changed it.
 */
export class Bindings {
  /** A name that is not here is still the input of that name. */
  readonly changed = new Map<string, Binding>();
  /** The first step that read each input. */
  readonly readers = new Map<string, string | undefined>();
  private readonly fields: ReadonlyMap<string, Field>;
  private readonly inputs = new Map<string, Node>();
  /** Stand-ins for columns that were read after they had been dropped. */
  private readonly lost = new Map<Node, MungeError>();

  constructor(schema: Schema) {
    this.fields = new Map(schema.map((field) => [field.name, field]));
  }

  get(name: string): Binding {
    const binding = this.changed.get(name);
    return binding === undefined ? name : binding;
  }

  /** The field of an input, if training saw it. */
  fieldOf(name: string): Field | undefined {
    return this.fields.get(name);
  }

  /** The one node that reads this input as this type. */
  input(field: Field): Node {
    const node = columnNode(field);
    const key = `${node.type} ${node.name}`;
    if (!this.inputs.has(key)) this.inputs.set(key, node);
    return this.inputs.get(key) as Node;
  }

  /** Rewrites expressions over the current columns as expressions over the input. */
  resolve(roots: readonly Node[], step: string | undefined): (node: Node) => Node {
    return foldNodes<Node>(roots, (node, args) => {
      if (node.kind === "column") return this.read(node, step);
      const named = node.kind === "check" || node.kind === "call";
      return named ? { ...node, args, step } : withTermSums(withOperands(node, args));
    });
  }

  /** Follows one step. Returns its row edits, over the input. */
  apply(edits: Edits, step: string | undefined): RowEdits | undefined {
    const resolved = this.resolve(expressionsOf(edits), step);
    const moved = edits.rename.map(({ from }) => this.get(from));
    for (const name of edits.drop) this.changed.set(name, null);
    for (const { from } of edits.rename) this.changed.set(from, null);
    edits.rename.forEach(({ to }, i) => {
      const binding = moved[i];
      if (typeof binding === "string") this.noteReader(binding, step);
      this.changed.set(to, binding);
    });
    for (const { name, value } of edits.set) this.changed.set(name, resolved(value));
    return edits.rows && mapRowEdits(edits.rows, resolved);
  }

  /** The error for expressions that need a column which replay has dropped, if they do. */
  errorFor(roots: readonly Node[]): MungeError | undefined {
    if (this.lost.size === 0) return undefined;
    const node = postOrder(roots, neededOperands).find((candidate) => this.lost.has(candidate));
    return node && this.lost.get(node);
  }

  private read(node: Node<"column">, step: string | undefined): Node {
    const { name: column, type } = node;
    const binding = this.get(column);
    if (typeof binding === "string") {
      this.noteReader(binding, step);
      return this.input(Typed.toField(binding, node));
    }
    if (binding?.type === type) return binding;
    const standIn = toNode(null, type);
    const code = binding ? "WRONG_TYPE" : "ABSENT_COLUMN";
    const fault = binding
      ? `it is ${Typed.WORDS[binding.type]}, not ${Typed.WORDS[type]}`
      : "an earlier step has dropped it";
    const problem = `column ${quote(column)} is needed, but at replay ${fault}.`;
    this.lost.set(standIn, new MungeError(code, problem, { step, column }));
    return standIn;
  }

  private noteReader(input: string, step: string | undefined): void {
    if (!this.readers.has(input)) this.readers.set(input, step);
  }
}
