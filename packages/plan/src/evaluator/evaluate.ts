import { MungeError } from "@munge/base";
import { Column, Frame, quote, Random, Typed, within } from "@munge/base/internal";
import { postOrder } from "../expression/graph.ts";
import type { Node } from "../expression/nodes.ts";
import type { Results } from "../expression/returned.ts";
import { replayCaller } from "../expression/user-function.ts";
import { trackKeyOf } from "../history/needs.ts";
import { type Store, trackIn } from "../history/store.ts";
import { computeInBlocks } from "./blocks.ts";
import { recallColumns } from "./recall.ts";
import { TermTable } from "./term-table.ts";

/** Gives a store that has the tracks of these nodes. */
export type OpenHistory = (nodes: readonly Node<"past">[]) => Store;

/** One pass of the column evaluator over some rows. It remembers each column that it has given. */
export class Evaluator {
  private readonly columns: Map<Node, Column>;
  private readonly calls = new Map<Node, Results>();
  private readonly termTables = new Map<Node, TermTable>();

  constructor(
    private readonly rows: number,
    private readonly read: (column: Node<"column">) => Column,
    private readonly history: OpenHistory,
    known: Iterable<readonly [Node, Column]> = [],
  ) {
    this.columns = new Map(known);
  }

  /** The columns of these expressions. */
  evaluate(roots: readonly Node[]): Column[] {
    this.runFunctions(roots);
    return this.compute(roots);
  }

  /** Like `evaluate`, but `null` for a root that a plain function has dropped. */
  evaluateOrDrop(roots: readonly Node[]): (Column | null)[] {
    this.runFunctions(roots);
    const dropped = (node: Node) => node.kind === "result" && this.resultOf(node) === null;
    this.compute(roots.filter((root) => !dropped(root)));
    return roots.map((root) => this.columns.get(root) ?? null);
  }

  // Plain functions, terms and history take whole columns, so they run first, in order, and not block by block.
  private runFunctions(roots: readonly Node[]): void {
    const order = postOrder(roots, (next) => (this.columns.has(next) ? [] : next.args));
    const pasts = order.filter((node) => node.kind === "past");
    let store: Store | undefined;
    for (const node of order) {
      if (node.kind === "past" && !this.columns.has(node)) {
        store ??= this.history(pasts);
        this.recall(node, pasts, store);
      }
      if (node.kind === "call" && !this.calls.has(node)) this.calls.set(node, this.call(node));
      if (node.kind === "terms" && !this.termTables.has(node)) {
        const [text] = this.compute(node.args) as Column<"string">[];
        this.termTables.set(node, new TermTable(node.vocabulary, text));
      }
    }
  }

  /** Computes a node, and with it the others that read its track. */
  private recall(node: Node<"past">, all: readonly Node<"past">[], store: Store): void {
    const key = trackKeyOf(node);
    const nodes = all.filter((other) => trackKeyOf(other) === key);
    const columns = recallColumns(nodes, trackIn(store, key), this.compute(node.args));
    for (const [k, column] of columns.entries()) this.columns.set(nodes[k], column);
  }

  private call({ fn, step, args }: Node<"call">): Results {
    // Few functions are written for an empty table, so they are not called on one.
    if (this.rows === 0) return fn.outputs.map(() => []);
    const call = replayCaller(fn, step);
    return call(this.compute(args).map(Column.toArray), this.rows);
  }

  private compute(roots: readonly Node[]): Column[] {
    const pending = roots.filter((root) => !this.ready(root));
    computeInBlocks(pending, this.rows, (node) => this.ready(node)).forEach((column, i) => {
      this.columns.set(pending[i], column);
    });
    return roots.map((root) => this.columns.get(root) as Column);
  }

  /** The column of a node that needs no kernel: one computed before, an input, or a function's result. */
  private ready(node: Node): Column | undefined {
    let column = this.columns.get(node);
    if (column) return column;
    if (node.kind === "column") column = this.read(node);
    else if (node.kind === "result") column = this.convertResult(node);
    else if (node.kind === "term") column = this.termTables.get(node.args[0])?.column(node.index);
    else if (node.kind === "termSum")
      column = this.termTables.get(node.args[0])?.sums(node.weights);
    else if (node.kind === "fold") column = foldColumn(node, this.rows);
    if (column) this.columns.set(node, column);
    return column;
  }

  private resultOf(node: Node<"result">): Results[number] | undefined {
    return this.calls.get(node.args[0])?.[node.index];
  }

  private convertResult(node: Node<"result">): Column {
    const { fn, step } = node.args[0] as Node<"call">;
    const column = fn.outputs[node.index];
    const values = this.resultOf(node);
    if (!values) {
      const problem = `the function drops column ${quote(column)} at replay, where it is needed.`;
      throw new MungeError("BAD_RESULT", problem, { step, column });
    }
    // A copy, since the function may keep the array that it returned.
    return within({ step }, () => Column.from(Array.from(values), node, column));
  }
}

function foldColumn({ count, seed }: Node<"fold">, rows: number): Column {
  return {
    type: "number",
    values: Float64Array.from(Random.permutation(rows, seed), (at) => at % count),
  };
}

/** An evaluator over training data. */
export function frameEvaluator(
  frame: Frame,
  history: OpenHistory,
  known?: Iterable<readonly [Node, Column]>,
): Evaluator {
  const read = ({ name, type }: Node<"column">) => {
    const column = Frame.column(frame, name);
    if (column.type === type) return column;
    const problem = `column ${quote(name)} is ${Typed.WORDS[column.type]}, not ${Typed.WORDS[type]}.`;
    throw new MungeError("WRONG_TYPE", problem, { column: name });
  };
  return new Evaluator(frame.rows, read, history, known);
}
