import { type Column, Frame } from "@munge/base/internal";
import { type Evaluator, frameEvaluator, type OpenHistory } from "../evaluator/evaluate.ts";
import type { Node } from "../expression/nodes.ts";
import { Past } from "../history/reader.ts";
import { passesInMemory } from "../summaries/memory.ts";
import type { Rounds } from "../summaries/rounds.ts";
import { type Edits, editColumns } from "./edits.ts";
import { chooseRows } from "./rows.ts";

/** Training data in memory, with all that training asks of a table. */
export class MemoryTable {
  constructor(
    private readonly frame: Frame,
    /** The columns of expressions that are computed already. */
    private readonly known: ReadonlyMap<Node, Column> = new Map(),
    /** The rows that summaries are of, where that is not all. */
    private readonly counted?: Uint32Array,
    /** The raw rows that are the history of these. */
    private readonly history?: unknown,
  ) {}

  /** The column of each expression. */
  evaluate(roots: readonly Node[]): Column[] {
    return this.evaluator().evaluate(roots);
  }

  /** Answers every round of summaries, and gives what was learned. */
  learn<T>(rounds: Rounds<T>): T {
    const passes = this.learnByRound(rounds);
    let pass = passes.next();
    while (!pass.done) pass = passes.next();
    return pass.value;
  }

  /** Like `learn`, but pauses after each round, so that a long fit can be cancelled. */
  learnByRound<T>(rounds: Rounds<T>): Generator<undefined, T> {
    return passesInMemory(
      rounds,
      this.frame,
      (nodes, kept) => this.evaluator(kept).evaluate(nodes),
      this.counted,
    );
  }

  /** The data after one step's edits. */
  apply(edits: Edits): Frame {
    const { frame } = this;
    const evaluator = this.evaluator();
    const computed = evaluator.evaluate(edits.set.map(({ value }) => value));
    const edited = { ...frame, columns: editColumns(frame.columns, edits, computed) };
    return edits.rows ? Frame.take(edited, chooseRows(edits.rows, frame.rows, evaluator)) : edited;
  }

  private evaluator(kept: Iterable<readonly [Node, Column]> = []): Evaluator {
    const open: OpenHistory = (nodes) => new Past(nodes).open(this.history);
    return frameEvaluator(this.frame, open, [...this.known, ...kept]);
  }
}
