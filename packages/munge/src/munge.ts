import { warner } from "@munge/base/internal";
import type { Context, Munged, Mungepiece } from "@munge/mungebit";
import { onData } from "@munge/mungebit/internal";
import { type Data, MungeError } from "@munge/plan";
import type { Stagerunner } from "@munge/stagerunner";
import type { ColumnTable } from "arquero";
import { trainInMemory } from "./in-memory.ts";
import { readList, type Steps } from "./list.ts";
import { checkMungeOptions, type MungeOptions } from "./options.ts";
import { Pipeline, type PipelineSource, pipelineOf, withOptions } from "./pipeline.ts";
import { trainedSteps } from "./procedure.ts";
import { runnerFor } from "./runner.ts";

/**
 * Trains a list of steps on `data`, or replays trained ones. The table that it returns carries the
 * trained steps. Neither the data nor the list is changed.
 *
 * @example
 * ```ts
 * const munged = munge([{ age: 20 }, { age: null }, { age: 40 }], { Impute: imputer(isNumeric) });
 * munged.array("age"); // → [20, 30, 40]
 * munge([{ age: null }, { age: 90 }], munged).array("age"); // → [30, 90]
 * ```
 */
export function munge<D extends Data | Context>(
  data: D,
  steps: Steps | PipelineSource,
  options?: MungeOptions & { list?: false; stagerunner?: false },
): Munged<D>;
/** Returns a runner with a stage for each step. A step that is run again trains afresh. */
export function munge(
  data: Data | Context,
  steps: Steps | PipelineSource,
  options: MungeOptions & { stagerunner: true | { remember?: boolean } },
): Stagerunner<{ data: ColumnTable }>;
/** Returns the pieces of a list, without running them. */
export function munge(
  data: Data | Context,
  steps: Steps | PipelineSource,
  options: MungeOptions & { list: true },
): Mungepiece[];
export function munge(data: unknown, steps: unknown, options: MungeOptions = {}): unknown {
  checkMungeOptions(options);
  const pipeline = trainedSteps(steps);
  if (pipeline && options.parse) {
    const problem = "a pipeline always replays. To train its steps afresh, pass its pieces.";
    throw new MungeError("BAD_ARGUMENT", problem);
  }
  if (options.list && options.stagerunner) {
    warner(options)('"stagerunner" has no effect with "list", which gives the pieces.');
  }
  if (options.list) return pipeline ? [...pipeline.pieces] : readList(steps, options.parse);
  if (options.stagerunner) {
    if (!pipeline) return runnerFor(data, readList(steps, options.parse), options);
    const { roles, absent } = withOptions(pipeline, options).plan;
    return runnerFor(data, pipeline.pieces, options, { roles, absent });
  }
  return onData(data, (rows) => {
    if (pipeline) return replay(rows, withOptions(pipeline, options), options);
    const earlier = Pipeline.find(rows);
    const pieces = readList(steps, options.parse, earlier?.pieces.length);
    if (pieces.length > 0 && pieces.every((piece) => piece.trained)) {
      return replay(rows, pipelineOf(pieces, options), options);
    }
    const trained = trainInMemory(rows, pieces, options, { earlier });
    return Pipeline.attach(trained.frame, trained.pipeline);
  });
}

function replay(data: unknown, pipeline: Pipeline, { history }: MungeOptions): ColumnTable {
  const columns = pipeline.program().run(data, { history });
  return Pipeline.attach(columns, Pipeline.join(Pipeline.find(data), pipeline));
}
