import { Column, Frame, Layout, Role } from "@munge/base/internal";
import type { Pipeline } from "@munge/munge";
import { MungeError } from "@munge/plan";
import type { TrainArgs, TundraContainer } from "@munge/tundra";
import { Rehearsal, valuesIn } from "./rehearsal.ts";
import { type Targets, targetsOf } from "./targets.ts";
import { weightsOf } from "./weights.ts";

/** The raw rows that a validation divides, with what is settled about each before any folding. */
export interface Cases extends Targets {
  readonly frame: Frame;
  /** Where each row is in the data that was given. */
  readonly indices: Uint32Array;
  /** NaN for a row that has none. Undefined where the model has no weights. */
  readonly weights: Float64Array | undefined;
  readonly layout: Layout;
  /** The steps, trained on all the rows. They tell what is read of history. */
  readonly rehearsed: Pipeline;
}

/** Reads the rows of a validation. It goes as if those of weight 0 were not in the data. */
export function casesOf(
  model: TundraContainer,
  data: Frame,
  args: TrainArgs,
  split: Pick<TrainArgs, "group" | "time">,
): Cases {
  const { rehearsal, weights, indices } = countedRows(model, data, args);
  return {
    frame: rehearsal.raw,
    indices,
    weights,
    rehearsed: rehearsal.pipeline,
    ...targetsOf(rehearsal, model.keyword, args),
    layout: renumbering(indices, () => layoutOf(rehearsal, split)),
  };
}

function countedRows(model: TundraContainer, data: Frame, args: TrainArgs) {
  const { target = Role.DEFAULTS.target, idVar, weights, group, time, carry, absent } = args;
  const options = { target, idVar, weights, group, time, carry, absent };
  const rehearse = (frame: Frame, indices: Uint32Array) =>
    renumbering(indices, () => {
      const rehearsal = new Rehearsal(frame, model.mungeProcedure, options);
      const found = weights === undefined ? undefined : weightsOf(rehearsal, weights);
      return { rehearsal, indices, weights: found };
    });
  const all = rehearse(
    data,
    Uint32Array.from({ length: data.rows }, (_, i) => i),
  );
  if (!all.weights?.includes(0)) return all;
  const indices = all.indices.filter((i) => all.weights?.[i] !== 0);
  const counted = rehearse(Frame.take(data, indices), indices);
  // Where a step weighs each row against the others, as by their median, it needs them all.
  return counted.weights?.includes(0) ? all : counted;
}

function layoutOf(
  rehearsal: Rehearsal,
  { group, time }: Pick<TrainArgs, "group" | "time">,
): Layout {
  const { rows } = rehearsal.raw;
  const name = group ?? time;
  if (name === undefined) return { rows };
  const columns = new Map([[name, keyColumn(rehearsal, name)]]);
  return Layout.of({ rows, columns }, Role.resolve({ group, time }));
}

/** The column that decides the folds: as it is in the data, or else as a step makes it. */
function keyColumn(rehearsal: Rehearsal, name: string): Column {
  const { raw, trained } = rehearsal;
  const made = trained.keys?.[`column ${name}`] ?? trained.columns.get(name);
  if (raw.columns.has(name) || !made) return Frame.column(raw, name);
  return Column.infer(rehearsal.traced(name, valuesIn(made), rehearsal.replayed(name)), name);
}

/** Runs work on the rows at `indices`, so that an error names its row as the user counts it. */
export function renumbering<T>(indices: ArrayLike<number>, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof MungeError) || thrown.row === undefined) throw thrown;
    const row = indices[thrown.row - 1] + 1;
    const message = MungeError.messageFor(thrown, { row });
    if (Number.isNaN(row) || message === thrown.message) throw thrown;
    const { code, step, column, option, cause } = thrown;
    const problem = message.slice(thrown.message.length - thrown.problem.length);
    throw new MungeError(code, problem, { step, column, row, option, cause });
  }
}
