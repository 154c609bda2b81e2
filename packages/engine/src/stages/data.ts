import { isPlainObject } from "@munge/base/internal";
import { Pipeline, Procedure, trainInMemory } from "@munge/munge/internal";
import type { Mungepiece } from "@munge/mungebit";
import type { StageFunction } from "@munge/stagerunner";
import { cacheOf } from "../cache/cache.ts";
import type { ModelContext } from "../context.ts";
import type { ProjectStage } from "../conventions.ts";
import type { Project } from "../project.ts";
import { dataOf } from "./import.ts";
import { modelPathOf } from "./imported-model.ts";
import { mungeRemote, remoteOf } from "./remote.ts";
import { stepOptionsOf } from "./step-options.ts";

/** Trains the steps, each as a stage of its own. */
export const dataStage: ProjectStage = async (steps, project) => {
  const pieces = await readSteps(steps, project);
  return Object.fromEntries(pieces.map((piece, i) => [piece.name, stepStage(pieces, i, project)]));
};

/** The stage that trains one of the steps, on what the steps before it have left. */
function stepStage(
  pieces: readonly Mungepiece[],
  index: number,
  project: Project,
): StageFunction<ModelContext> {
  const isFirst = index === 0;
  const isLast = index === pieces.length - 1;
  return async (context, { note }) => {
    const options = stepOptionsOf(context);
    const remote = remoteOf(context);
    if (remote) {
      // On an engine the steps train together, so that they can share its scans.
      if (!isLast) return;
      context.steps = pieces;
      const { model } = context.definition;
      const trainsWithModel = model && modelPathOf(model, project) === undefined;
      note(
        trainsWithModel ? "with the model" : await mungeRemote(context, remote, pieces, options),
      );
      return;
    }
    const data = dataOf(context);
    if (isFirst) context.raw = data;
    const { frame, pipeline } = trainInMemory(
      data,
      [pieces[index].duplicate()],
      { ...options, history: context.raw },
      {
        earlier: isFirst ? undefined : context.pipeline,
        unfinished: !isLast,
        trainPiece: cacheOf(context).trainer(note, isFirst),
      },
    );
    context.data = Pipeline.attach(frame, pipeline);
    context.pipeline = pipeline;
  };
}

/** The steps of a model file, as untrained pieces. */
export async function readSteps(steps: unknown, project: Project): Promise<readonly Mungepiece[]> {
  // Anything else is for `Procedure.read` to take or to refuse.
  if (!Array.isArray(steps) && !isPlainObject(steps)) return Procedure.read(steps);
  const entries: [string, unknown][] = [];
  for (const [name, step] of Object.entries(steps))
    entries.push([name, await withBit(step, project)]);
  return Procedure.read(
    Array.isArray(steps) ? entries.map(([, step]) => step) : Object.fromEntries(entries),
  );
}

/** A step may begin with the name of a bit in `lib/mungebits`, which this replaces with the bit. */
async function withBit(step: unknown, project: Project): Promise<unknown> {
  const [bit, ...args] = Array.isArray(step) ? step : [step];
  if (typeof bit !== "string") return step;
  return [await project.resource(`lib/mungebits/${bit}`), ...args];
}
