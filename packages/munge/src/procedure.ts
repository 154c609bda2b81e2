// A model's `mungeProcedure`: steps to train, or trained ones to replay.

import { Column, Frame, isTable, Source, toTable } from "@munge/base/internal";
import { checkFeatures, checkPipeline } from "./checks.ts";
import { keepsRows, type Prepared, trainInMemory } from "./in-memory.ts";
import { readList } from "./list.ts";
import type { MungeOptions } from "./options.ts";
import { mungepieces, Pipeline, withOptions } from "./pipeline.ts";

/** The pipeline of a procedure that is trained already. A table that carries none is an error. */
export function trainedSteps(procedure: unknown): Pipeline | undefined {
  return isTable(procedure) ? mungepieces(procedure) : Pipeline.find(procedure);
}

/** Whether `data` has been through these very steps already. */
function isMungedBy(data: unknown, { pieces }: Pipeline): boolean {
  const carried = Pipeline.find(data)?.pieces;
  return carried?.length === pieces.length && carried.every((piece, i) => piece === pieces[i]);
}

/** Makes the data that a classifier trains on, by training the steps or replaying them. */
function prepare(procedure: unknown, data: unknown, options: MungeOptions): Prepared {
  const trained = trainedSteps(procedure);
  const prepared = trained
    ? replay(withOptions(trained, options), data, options)
    : trainInMemory(data, readList(procedure), options);
  checkFeatures(prepared.pipeline, options);
  return prepared;
}

function replay(pipeline: Pipeline, data: unknown, options: MungeOptions): Prepared {
  checkPipeline(pipeline, options, Source.open(data).names);
  if (isMungedBy(data, pipeline)) return { frame: Frame.from(data), pipeline };
  const program = pipeline.program();
  const frame = Frame.from(
    toTable(program.run(data, { history: options.history ?? data }).columns),
  );
  const key = pipeline.roles.group ?? pipeline.roles.time;
  const source = Source.open(data);
  if (key === undefined || !source.has(key) || !keepsRows(program)) return { frame, pipeline };
  // The steps may have dropped the column that the rows are split by.
  const raw = { rows: source.rows, columns: new Map([[key, Column.infer(source.read(key), key)]]) };
  return { frame: { ...frame, keys: Frame.withKeys(raw, pipeline.roles).keys }, pipeline };
}

export const Procedure = { read: readList, trained: trainedSteps, prepare, isMungedBy };
