import { Frame } from "@munge/base/internal";
import type { Pipeline } from "@munge/munge";
import { type Data, MungeError } from "@munge/plan";
import { Rehearsal } from "../validation/rehearsal.ts";
import { weightsOf } from "../validation/weights.ts";

/** Rows, each with a weight above 0. */
export interface WeightedRows {
  readonly frame: Frame;
  readonly weights: Float64Array;
}

/** The raw rows that count in training. */
export function trainingRows(pipeline: Pipeline, data: Data): WeightedRows {
  const frame = Frame.from(data);
  const name = pipeline.roles.weights;
  const weights = name === undefined ? undefined : findWeights(pipeline, frame, name);
  if (!weights) return { frame, weights: new Float64Array(frame.rows).fill(1) };
  const rows = [...weights.keys()].filter((i) => weights[i] > 0);
  return { frame: Frame.take(frame, rows), weights: Float64Array.from(rows, (i) => weights[i]) };
}

function findWeights(pipeline: Pipeline, frame: Frame, name: string): Float64Array | undefined {
  const rehearsal = rehearsalWith(pipeline, frame, name);
  return rehearsal && weightsOf(rehearsal, name);
}

/**
 * A rehearsal that gives a column. Only training shows what a step does to it in training. A model from a
 * file can only replay.
 */
export function rehearsalWith(
  pipeline: Pipeline,
  frame: Frame,
  name: string,
): Rehearsal | undefined {
  const rehearsals = [
    () => new Rehearsal(frame, pipeline.pieces, { ...pipeline.roles, parse: true }),
    () => new Rehearsal(frame, pipeline, {}),
    () => new Rehearsal(frame, [], {}),
  ];
  for (const rehearse of rehearsals) {
    const rehearsal = unlessRefused(rehearse);
    if (rehearsal?.trained.columns.has(name)) return rehearsal;
  }
  return undefined;
}

/** The result of some work, or undefined if Munge refuses it. */
export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof MungeError) return undefined;
    throw thrown;
  }
}
