import { quote, Role, warner } from "@munge/base/internal";
import type { Mungepiece } from "@munge/mungebit";
import { Piece, type Setting } from "@munge/mungebit/internal";
import type { Schema } from "@munge/plan";
import { Histories, type Plan, type Step } from "@munge/plan/internal";
import { checkPipeline } from "./checks.ts";
import type { MungeOptions } from "./options.ts";
import { Pipeline, stepOf } from "./pipeline.ts";

/**
 * A table that steps are trained on, in memory or on an engine. Each step changes it for the next.
 * `Done` is a promise where the work takes time.
 */
export interface Workspace<Done> {
  /** The columns as they are now. */
  readonly schema: Schema;
  /** Trains a piece in place, and applies it. An engine can share its scans with the `later` pieces. */
  train(piece: Mungepiece, setting: Setting, later: readonly Mungepiece[]): Done;
  /** Applies a piece that is trained already, as this step. */
  replay(step: Step, piece: Mungepiece, settings: Pick<Plan, "roles" | "absent">): Done;
  /** Whether the piece just applied gave new values to a column that was there before. */
  changed(piece: Mungepiece, column: string): boolean;
}

/** Where some pieces stand in the whole list of steps. */
export interface Position {
  /** The trained steps before them. */
  readonly earlier?: Pipeline;
  /** More are to come, which may yet make the target or drop a leak, so the checks wait. */
  readonly unfinished?: boolean;
}

/** Trains pieces in order. It yields the work of each, for a caller that has to wait for it. */
export function* trainingLoop<Done>(
  table: Workspace<Done>,
  pieces: readonly Mungepiece[],
  options: MungeOptions,
  { earlier, unfinished }: Position = {},
): Generator<Done, Pipeline> {
  const roles = Role.resolve(options, earlier?.roles);
  const absent = options.absent ?? earlier?.plan.absent ?? "error";
  const warnUser = warner(options);
  const steps: Step[] = [];
  const done = earlier?.plan.steps.map((step, i) => withTraining(step, earlier.pieces[i])) ?? [];
  for (const [i, piece] of pieces.entries()) {
    const { schema } = table;
    const warn = (message: string) => warnUser(`Step ${quote(piece.name ?? "")}: ${message}`);
    const before = [...done];
    const isReplayed = piece.trained;
    if (isReplayed) {
      const sourced = Histories.withSources([...before, { ...stepOf(piece), schema }]);
      yield table.replay({ ...sourced[before.length], schema: stepOf(piece).schema }, piece, {
        roles,
        absent,
      });
    } else {
      yield table.train(piece, { roles, warn, before }, pieces.slice(i + 1));
    }
    const step = { ...stepOf(piece), schema };
    steps.push(step);
    done.push(isReplayed ? step : withTraining(step, piece));
    if (table.changed(piece, roles.target)) {
      warn(`it transforms the target ${quote(roles.target)}, so scores will be on that scale.`);
    }
  }
  const own = new Pipeline(pieces, { steps, output: table.schema, roles, absent });
  const pipeline = Pipeline.join(earlier, own);
  if (!unfinished) checkPipeline(pipeline, options);
  return pipeline;
}

/** A step with what it did to the training rows. One that was read from a file has only replayed. */
function withTraining(step: Step, piece: Mungepiece): NonNullable<Setting["before"]>[number] {
  if (!piece.bit.trainFunction && !piece.bit.predictFunction) return step;
  const { applied, altered } = Piece.training(piece);
  return { ...step, applied, altered };
}

/** Trains pieces on a table whose work has to be awaited. */
export async function trainRemotely(
  table: Workspace<Promise<void>>,
  pieces: readonly Mungepiece[],
  options: MungeOptions,
): Promise<Pipeline> {
  const loop = trainingLoop(table, pieces, options);
  let turn = loop.next();
  while (!turn.done) {
    await turn.value;
    turn = loop.next();
  }
  return turn.value;
}
