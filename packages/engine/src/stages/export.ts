import { quote } from "@munge/base/internal";
import type { StageFunction } from "@munge/stagerunner";
import type { TundraContainer } from "@munge/tundra";
import { ModelFile } from "@munge/tundra/internal";
import type { ModelContext } from "../context.ts";
import type { Adapter, ProjectStage } from "../conventions.ts";
import { badProject } from "../failures.ts";
import { loadFromLib } from "../lookup.ts";
import type { Project } from "../project.ts";
import { auditBeforeExport, skipsAudit } from "./audit.ts";
import { dataOf } from "./import.ts";
import { placesIn } from "./places.ts";
import { remoteOf, scoreRemote } from "./remote.ts";
import { noteDestination } from "./safekeeping.ts";

type Stage = StageFunction<ModelContext>;

/** What a destination is given. By default it is the model if there is one, and else the data. */
type Content = "model" | "data" | "default";

/** Writes the model, or where there is none the data, to each destination. */
export const exportStage: ProjectStage = async (given, project) => {
  const stages = new Map<string, Stage>();
  const addStage = (label: string, stage: Stage) => {
    const name = stages.has(label) ? `${label} ${stages.size + 1}` : label;
    stages.set(name, stage);
  };

  const places = placesIn(given, "export");
  const destinations = places.filter(([key]) => key !== "audit");
  const keys = destinations.map(([key]) => key);
  const writesOnlyData = keys.every((key) => key === "data");
  if (!skipsAudit(given) && !writesOnlyData)
    addStage("audit", auditStage(keys.includes("model"), project));

  for (const [key, value] of destinations) {
    if (key === "scores") {
      addStage(key, async (context, { note }) => note(await scoreRemote(context, value, project)));
    } else if (key === "model" || key === "data") {
      for (const [adapter, options] of placesIn(value, "export")) {
        addStage(`${key} to ${adapter}`, await writeStage(key, adapter, options, project));
      }
    } else {
      addStage(key, await writeStage("default", key, value, project));
    }
  }
  return Object.fromEntries(stages);
};

/** `asksForModel` says that the export has a `model` key, which writes the steps even with no classifier. */
function auditStage(asksForModel: boolean, project: Project): Stage {
  return async (context, { note }) => {
    if (!context.model && !asksForModel) return note("no model");
    // A model from a file needs no import stage.
    if (context.model && !context.raw) return note("no data");
    note(await auditBeforeExport(modelOf(context), context, project));
  };
}

async function writeStage(
  content: Content,
  name: string,
  options: unknown,
  project: Project,
): Promise<Stage> {
  const adapter = await loadFromLib<Adapter>(project.director, "adapter", name);
  if (!adapter.write) throw badProject(`the adapter ${quote(name)} cannot write.`);
  const stage: Stage = async (context, { signal, note }) => {
    const writesModel = content === "model" || (content === "default" && context.model);
    if (!writesModel && remoteOf(context)) {
      throw badProject(
        'the data stays on its engine. Write it there, with export: { scores: "table" }.',
      );
    }
    const value = writesModel ? modelOf(context) : dataOf(context);
    await adapter.write?.(value, options, { project, signal, warn: context.warn });
    // Only a file's path is shown, since other adapters' options may hold credentials.
    if (name === "file") note(String((options as { path?: string }).path ?? options));
  };
  noteDestination(stage, { adapter, options, content: content === "data" ? "data" : "model" });
  return stage;
}

/** The model, or else the steps alone in a container. */
function modelOf({ model, pipeline }: ModelContext): TundraContainer {
  if (model) return model;
  if (pipeline) return ModelFile.contents(pipeline);
  throw badProject("there is no model to export yet.");
}
