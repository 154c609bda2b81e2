// A step writes a `past` node over the columns that it is given. But history is raw rows, so what the
// node reads of them is traced back through the steps before it, and kept as the node's `source`.
import { MungeError, type Schema } from "@munge/base";
import { quote } from "@munge/base/internal";
import { foldNodes, postOrder, withOperands } from "../expression/graph.ts";
import type { Node } from "../expression/nodes.ts";
import { Bindings } from "../steps/bindings.ts";
import { type Edits, expressionsOf, mapExpressions } from "../steps/edits.ts";
import type { Action, Step, TrainedStep } from "../steps/step.ts";
import { disparityProblem } from "./disparities.ts";

const TIME_ADVICE =
  "A row that a step drops is still history, so make such a time missing in an earlier step, or remove the row from the data.";

/** The nodes that read history, among these and under them. */
export function pastNodes(roots: readonly Node[]): Node<"past">[] {
  return postOrder(roots).filter((node) => node.kind === "past");
}

const found = new WeakMap<Action, readonly Node<"past">[]>();

export function pastNodesOf(action: Action): readonly Node<"past">[] {
  const nodes =
    found.get(action) ?? (action.kind === "edits" ? pastNodes(expressionsOf(action)) : []);
  found.set(action, nodes);
  return nodes;
}

/** Gives sources to the nodes of one step. The steps before it are followed only if it has any. */
export class Sourcer {
  private bindings: Bindings | undefined;
  private readonly sourced = new WeakMap<Node, Node>();

  constructor(
    private readonly before: readonly TrainedStep[],
    private readonly schema: Schema,
    private readonly step?: string,
  ) {}

  /** Returns the way to rewrite these expressions. A node is rewritten to the same one each time. */
  of(roots: readonly Node[]): (node: Node) => Node {
    if (pastNodes(roots).every(({ source }) => source)) return (node) => node;
    return foldNodes<Node>(roots, (node, args) => {
      const known = this.sourced.get(node);
      if (known) return known;
      const needsSource = node.kind === "past" && !node.source;
      const result = needsSource
        ? { ...node, args: args.slice(1), source: this.trace(node.args), step: this.step }
        : withOperands(node, args);
      this.sourced.set(node, result);
      return result;
    });
  }

  edits(edits: Edits): Edits {
    return pastNodesOf(edits).length === 0
      ? edits
      : mapExpressions(edits, this.of(expressionsOf(edits)));
  }

  private trace(operands: readonly Node[]): Node[] {
    this.bindings ??= this.follow();
    const problem = disparityProblem(operands, this.before);
    if (problem) throw this.refusal(problem);
    const traced = operands.map(this.bindings.resolve(operands, this.step));
    const error = this.bindings.errorFor(traced);
    if (error) throw error;
    if (pastNodes(traced).length > 0) {
      throw this.refusal(
        "it takes the history of a column that is made from history. Take that of the first column, with a longer window or a delay.",
      );
    }
    // A step may refuse a value that training had filtered out. But a time that cannot be read is an error.
    const unchecked = foldNodes<Node>(traced, (node, args) =>
      node.kind === "check" ? args[0] : withOperands(node, args),
    );
    const advising = foldNodes<Node>([traced[1]], (node, args) =>
      node.kind === "check"
        ? { ...node, args, problem: `${node.problem} ${TIME_ADVICE}` }
        : withOperands(node, args),
    );
    return traced.map((node, i) => (i === 1 ? advising(node) : unchecked(node)));
  }

  private follow(): Bindings {
    const bindings = new Bindings(this.before[0]?.schema ?? this.schema);
    for (const { name, action } of this.before) {
      if (action.kind === "table") {
        throw this.refusal(
          `history cannot be put through ${quote(name ?? "")}, which is a function of the whole table. Put that step later, or write it with portable bits.`,
        );
      }
      bindings.apply(action, name);
    }
    return bindings;
  }

  private refusal(problem: string): MungeError {
    return new MungeError("BAD_STEP", problem, { step: this.step });
  }
}

/** The same steps, in which each node that reads history has its source. */
export function withSources(steps: readonly Step[]): Step[] {
  return steps.map((step, i) => {
    const { name, schema, action } = step;
    if (action.kind !== "edits" || pastNodesOf(action).every(({ source }) => source)) return step;
    return { ...step, action: new Sourcer(steps.slice(0, i), schema, name).edits(action) };
  });
}
