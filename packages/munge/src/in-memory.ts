import { Column, Frame, toTable } from "@munge/base/internal";
import type { Mungepiece } from "@munge/mungebit";
import { Piece, type Setting } from "@munge/mungebit/internal";
import type { Schema } from "@munge/plan";
import { type Plan, Program, type Step } from "@munge/plan/internal";
import type { MungeOptions } from "./options.ts";
import type { Pipeline } from "./pipeline.ts";
import { type Position, trainingLoop, type Workspace } from "./training-loop.ts";

/** Munged training data, and the steps that made it. */
export interface Prepared {
  readonly frame: Frame;
  readonly pipeline: Pipeline;
}

/** Trains named pieces in place. A cache may pass its own way to train one, as `trainPiece`. */
export function trainInMemory(
  data: unknown,
  pieces: readonly Mungepiece[],
  options: MungeOptions,
  { trainPiece = Piece.train, ...position }: Position & { trainPiece?: typeof Piece.train } = {},
): Prepared {
  const frame = Frame.from(data);
  // Data that has been through steps is no longer raw.
  const { history = position.earlier?.pieces.length ? undefined : toTable(frame.columns) } =
    options;
  const table = new MemoryWorkspace(frame, trainPiece, history);
  const loop = trainingLoop(table, pieces, options, position);
  let turn = loop.next();
  while (!turn.done) turn = loop.next();
  return { frame: table.frame, pipeline: turn.value };
}

/** Whether replay is sure to leave every row in its place. */
export function keepsRows({ segments }: Program): boolean {
  return segments.every(({ end, rowEdits }) => !end && rowEdits.length === 0);
}

class MemoryWorkspace implements Workspace<void> {
  private previous: Frame;

  constructor(
    public frame: Frame,
    private readonly trainPiece: typeof Piece.train,
    private readonly history: MungeOptions["history"],
  ) {
    this.previous = frame;
  }

  get schema(): Schema {
    return Frame.schema(this.frame);
  }

  train(piece: Mungepiece, setting: Setting): void {
    this.previous = this.frame;
    this.frame = this.trainPiece(piece, Frame.withKeys(this.frame, setting.roles), {
      ...setting,
      history: this.history,
    });
  }

  replay(step: Step, piece: Mungepiece, settings: Pick<Plan, "roles" | "absent">): void {
    const { output } = Piece.training(piece);
    const program = new Program({ ...settings, steps: [step], output });
    const before = Frame.withKeys(this.frame, settings.roles);
    const after = Frame.from(
      toTable(program.run(toTable(before.columns), { history: this.history }).columns),
    );
    this.previous = before;
    this.frame = keepsRows(program) ? { ...after, keys: before.keys } : after;
  }

  changed(piece: Mungepiece, column: string): boolean {
    const { previous, frame } = this;
    const before = previous.columns.get(column);
    const after = frame.columns.get(column);
    if (!before || !after || before === after) return false;
    const applied = Piece.applied(piece);
    if (applied.kind === "edits" && applied.rows) {
      return applied.set.some(({ name }) => name === column);
    }
    // A plain function may also have removed or reordered rows, so only new values tell.
    const seen = new Set<unknown>();
    for (let i = 0; i < previous.rows; i++) seen.add(Column.scalarAt(before, i));
    for (let i = 0; i < frame.rows; i++) if (!seen.has(Column.scalarAt(after, i))) return true;
    return false;
  }
}
