import { locate } from "@munge/base/internal";
import type { Mungepiece } from "@munge/mungebit";
import { Piece, type Setting } from "@munge/mungebit/internal";
import type { Schema } from "@munge/plan";
import { Edits, Graph, Histories, type Plan, type Step } from "@munge/plan/internal";
import { inputsOf } from "../scoring/statement.ts";
import { checkTable } from "../tables/reading.ts";
import { plainFunction } from "../translation/refusal.ts";
import { learnOn } from "./answers.ts";
import { fitPiece, questionsAhead } from "./pieces.ts";
import type { Question } from "./question.ts";
import type { Scans } from "./scans.ts";

/** A table on an engine, as the training loop works on it. Its rows are never changed or fetched. */
export class EngineWorkspace {
  /** The columns that were there before the last step, and that it gave new values. */
  private overwritten: readonly string[] = [];

  constructor(
    private readonly table: string,
    private readonly scans: Scans,
    private readonly signal: AbortSignal | undefined,
  ) {}

  get schema(): Schema {
    return this.scans.relation.schema;
  }

  async train(piece: Mungepiece, setting: Setting, later: readonly Mungepiece[]): Promise<void> {
    const { schema, scans, signal } = this;
    const ahead = (first: readonly Question[]) =>
      questionsAhead(first, later, scans.relation, setting);
    try {
      const fitted = await learnOn(fitPiece(piece, scans.relation, setting), scans, ahead, signal);
      await this.apply(fitted.applied, piece.name);
      Piece.adopt(piece, { ...fitted, schema, output: this.schema, roles: setting.roles });
    } catch (thrown) {
      throw locate(thrown, { step: piece.name });
    }
  }

  async replay(
    { action }: Step,
    piece: Mungepiece,
    { absent }: Pick<Plan, "absent">,
  ): Promise<void> {
    const stored = this.schema.map(
      ({ name, type }) => ({ name, type: type === "factor" ? "string" : type }) as const,
    );
    try {
      if (action.kind === "table") throw plainFunction();
      checkTable(this.table, stored, inputsOf(Edits.expressions(action)), absent === "error");
      await this.apply(action, piece.name);
    } catch (thrown) {
      throw locate(thrown, { step: piece.name });
    }
  }

  changed(_piece: Mungepiece, column: string): boolean {
    return this.overwritten.includes(column);
  }

  private async apply(edits: Edits, step: string | undefined): Promise<void> {
    const { source } = this.scans.relation;
    const pasts = Graph.postOrder(Edits.expressions(edits)).filter((node) => node.kind === "past");
    const history = source.history ?? source;
    checkTable(history.sql, history.schema, Histories.inputsOf(pasts), true);
    // An engine computes only what is asked for, so a step's checks are asked for.
    const checks = Graph.postOrder(Edits.expressions(edits)).filter(({ kind }) => kind === "check");
    await Promise.all(checks.map((check) => this.scans.total([check], (x) => `count(${x})`)));
    const before = new Set(this.schema.map(({ name }) => name));
    this.overwritten = edits.set.map(({ name }) => name).filter((name) => before.has(name));
    this.scans.relation.apply(edits, step);
  }
}
