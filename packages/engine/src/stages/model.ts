import { Frame, isPlainObject, quote } from "@munge/base/internal";
import { Pipeline } from "@munge/munge/internal";
import type { StageControl } from "@munge/stagerunner";
import { type Classifier, tundraContainer } from "@munge/tundra";
import { ModelFile, Profile } from "@munge/tundra/internal";
import type { ColumnTable } from "arquero";
import { cacheOf } from "../cache/cache.ts";
import type { ModelContext } from "../context.ts";
import type { ProjectStage } from "../conventions.ts";
import { badProject } from "../failures.ts";
import { loadFromLib } from "../lookup.ts";
import type { Project } from "../project.ts";
import { dataOf } from "./import.ts";
import { importedModelStage, modelPathOf } from "./imported-model.ts";
import { remoteOf, trainRemote } from "./remote.ts";
import { rehearseExports } from "./safekeeping.ts";

/** Trains the classifier on the munged data, or imports a file, and puts that in a container with the steps. */
export const modelStage: ProjectStage = async (given, project) => {
  const path = modelPathOf(given, project);
  if (path !== undefined) return importedModelStage(path, given, project);
  const { classifier, args } = await classifierOf(given, project);
  return (context, control) => trainModel(context, classifier, args, control);
};

/** Trains the classifier, in memory or on the engine, and leaves the model in the context. */
export async function trainModel(
  context: ModelContext,
  classifier: Classifier,
  args: object,
  { signal, note }: Pick<StageControl, "signal" | "note">,
): Promise<void> {
  const { pipeline, warn } = context;
  const standIn = () => ModelFile.standIn({ ...classifier, defaultArgs: args }, pipeline);
  const willBeSaved = await rehearseExports(context, standIn, signal);
  const mustBeSaved = willBeSaved && !searchFollows(context);
  const onWarning = mustBeSaved ? ModelFile.mustSave(warn) : warn;
  const runArgs = { onWarning, onProgress: progressNote(note), signal };
  const remote = remoteOf(context);
  if (remote) return trainRemote(context, remote, classifier, args, runArgs);
  const data = dataOf(context);
  if (!pipeline) context.raw = data;
  const model = tundraContainer({ ...classifier, mungeProcedure: pipeline, defaultArgs: args });
  // If a stage has chosen among the munged rows, the raw ones hold some that are not to be learned from.
  const isAsStepsLeftIt = pipeline !== undefined && Pipeline.find(data) === pipeline;
  const circumstances = {
    train: cachedTrain(classifier, context, note, mustBeSaved),
    raw: async () => (isAsStepsLeftIt ? Frame.from(context.raw) : undefined),
  };
  await model.trainIn(circumstances, pipeline ? asMunged(data, pipeline) : data, runArgs);
  if (pipeline) Profile.keep(model, context.raw);
  context.model = model;
}

/** Whether the model that is about to train will be replaced by one with the best arguments. */
function searchFollows({ model, definition: { evaluate } }: ModelContext): boolean {
  return !model && isPlainObject(evaluate) && evaluate.grid !== undefined;
}

/** The classifier's `train`, which is skipped where the cache has its output. */
function cachedTrain(
  { train }: Classifier,
  context: ModelContext,
  note: StageControl["note"],
  mustBeSaved: boolean,
): Classifier["train"] {
  return (table, args) => {
    // These three change from run to run, and have no effect on what is learned.
    const {
      onWarning: tell = context.warn,
      onProgress: _onProgress,
      signal: _signal,
      ...settings
    } = args;
    const reporter = { note, warn: tell };
    return cacheOf(context).remember([train, settings], table, reporter, async (warn) => {
      const onWarning = mustBeSaved ? ModelFile.mustSave(warn) : warn;
      const output = await train?.(table, { ...args, onWarning });
      // This clears the last note of progress.
      note("");
      return output;
    });
  };
}

/** An `onProgress` that shows the count as the stage's note. */
export function progressNote(note: StageControl["note"]) {
  return ({ done, total }: { done: number; total: number }) => note(`${done} of ${total}`);
}

/** Reads the `model` of a model file: a classifier or its name, alone or in a list with its arguments. */
export async function classifierOf(given: unknown, project: Project) {
  const [head, args = {}, ...extra] = [given].flat();
  const isClassifier = typeof head === "string" || isPlainObject(head);
  if (!isClassifier || !isPlainObject(args) || extra.length > 0) {
    throw badProject(
      'model takes a classifier and its arguments, such as ["lm", { target: "price" }].',
    );
  }
  const classifier =
    typeof head === "string"
      ? await loadFromLib<Classifier>(project.director, "classifier", head)
      : (head as Classifier);
  return { classifier, args };
}

/** A stage between the steps and the model may choose rows. What it did to columns would not be replayed. */
function asMunged(data: ColumnTable, pipeline: Pipeline): ColumnTable {
  const fromSteps = new Set(pipeline.plan.output.map(({ name }) => name));
  const added = data.columnNames().find((name) => !fromSteps.has(name));
  if (added === undefined) return Pipeline.attach(Frame.from(data), pipeline);
  throw badProject(
    `a stage after the steps made column ${quote(added)}, which new rows would lack. Make it in a step.`,
  );
}
