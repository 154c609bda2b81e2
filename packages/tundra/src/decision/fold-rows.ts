// The rows that folds divide: raw ones where the steps can be trained again, and else munged ones.
import { Column, Frame, Layout } from "@munge/base/internal";
import type { Pipeline as TrainedSteps } from "@munge/munge";
import { Pipeline, Procedure, trainInMemory } from "@munge/munge/internal";
import { type Data, MungeError } from "@munge/plan";
import { Histories } from "@munge/plan/internal";
import type { AnyArgs, PredictOptions } from "../classifier.ts";
import type { Label } from "../scoring/classes.ts";
import { valuesOf } from "./labels.ts";

/** Rows that have a target and a weight above 0. */
export interface FoldRows {
  readonly targets: readonly Label[];
  readonly weights: Float64Array;
  readonly layout: Layout;
  /** Some of the rows as a classifier trains on them, and the steps that made them so. */
  forTraining(rows: readonly number[]): { frame: Frame; pipeline: TrainedSteps };
  /** Some of the rows as a model scores them, with `replay` for its options. */
  forScoring(rows: readonly number[]): Data;
  readonly replay: PredictOptions;
}

/** Each fold shares the steps as they are. */
export function mungedRows(munged: Frame, pipeline: TrainedSteps): FoldRows {
  const { frame, ...known } = usable(munged, munged.columns, pipeline);
  return {
    ...known,
    layout: Layout.of(frame, pipeline.roles),
    forTraining: (rows) => ({ frame: Frame.take(frame, rows), pipeline }),
    forScoring: (rows) => Pipeline.attach(Frame.take(frame, rows), pipeline),
    replay: {},
  };
}

/**
 * Each fold trains the steps afresh, and its held-out rows are neither sampled nor copied. It gives nothing
 * where replay cannot tell the target, weight and group that training gave each row. `munged` is what
 * the steps made of these very rows, if that is at hand.
 */
export function rawRows(
  raw: Frame,
  munged: Frame | undefined,
  pipeline: TrainedSteps,
  args: AnyArgs,
): FoldRows | undefined {
  const { roles, plan, pieces } = pipeline;
  // A row's history is all the earlier rows, whichever fold they are in.
  const replay = Histories.isReadBy(plan) ? { history: args.history ?? Frame.toTable(raw) } : {};
  const replayed = replayedRoles(raw, pipeline, replay);
  const target = replayed?.get(roles.target);
  if (!replayed || !target) return undefined;
  const options = { ...args, ...replay, onWarning() {} };
  const trainSteps = (data: Data) => trainInMemory(data, Procedure.read(pieces, true), options);
  const trained = munged ?? trainSteps(Frame.toTable(raw)).frame;
  const known = new Set(valuesOf(target));
  if (!valuesOf(Frame.column(trained, roles.target)).every((y) => known.has(y))) return undefined;

  const keyed = { ...raw, keys: Frame.withKeys({ ...raw, columns: replayed }, roles).keys };
  const { frame, ...truth } = usable(keyed, replayed, pipeline);
  const forScoring = (rows: readonly number[]) =>
    Frame.toTable(Frame.take({ ...frame, keys: undefined }, rows));
  return {
    ...truth,
    layout: Layout.of(frame, roles),
    forTraining: (rows) => trainSteps(forScoring(rows)),
    forScoring,
    replay,
  };
}

/** The target, the weights and the group or time of each raw row, any of which a step may make. */
function replayedRoles(raw: Frame, pipeline: TrainedSteps, { history }: PredictOptions) {
  const { target, weights, group, time } = pipeline.roles;
  const key = group ?? time;
  try {
    const { columns } = pipeline.program().run(Frame.toTable(raw), { keepRows: true, history });
    const found = new Map<string, Column>();
    for (const name of [target, weights, key].filter((each) => each !== undefined)) {
      const column = (name === key && raw.columns.get(name)) || columns.get(name);
      if (!column) return undefined;
      found.set(name, Column.infer(column, name));
    }
    return found;
  } catch (thrown) {
    if (thrown instanceof MungeError) return undefined;
    throw thrown;
  }
}

/** The rows of `frame` that can be tested, going by the columns in `truth`. */
function usable(frame: Frame, truth: Frame["columns"], { roles }: TrainedSteps) {
  const valuesAt = (name: string | undefined) => {
    const column = name === undefined ? undefined : truth.get(name);
    return column && valuesOf(column);
  };
  const [targets = [], weights, keys] = [
    roles.target,
    roles.weights,
    roles.group ?? roles.time,
  ].map(valuesAt);
  const weightAt = (row: number) => (weights ? Number(weights[row]) : 1);
  const rows = [...targets.keys()].filter(
    (row) => targets[row] !== null && keys?.[row] !== null && weightAt(row) > 0,
  );
  return {
    frame: Frame.take(frame, rows),
    targets: rows.map((row) => targets[row] as Label),
    weights: Float64Array.from(rows, weightAt),
  };
}
