import { join } from "node:path";
import { checkOptionNames, warner } from "@munge/base/internal";
import { checkOption } from "@munge/plan";
import { type Stage, type StageEvent, type Stagerunner, stagerunner } from "@munge/stagerunner";
import { Cache, setCache } from "./cache/cache.ts";
import { Store } from "./cache/store.ts";
import type { ModelContext } from "./context.ts";
import type { ProjectStage } from "./conventions.ts";
import type { ModelDefinition } from "./definition.ts";
import { badProject, explain } from "./failures.ts";
import { loadFromLib } from "./lookup.ts";
import type { Project, RunOptions } from "./project.ts";
import { checkEvaluable } from "./stages/evaluate.ts";
import { closeRemote } from "./stages/remote.ts";
import { planExports, rescueModel } from "./stages/safekeeping.ts";

const GIBIBYTE = 2 ** 30;

/** Runs the stages of `models/<name>`, and gives the context that they leave. */
export async function runModel(
  project: Project,
  name: string,
  options: RunOptions,
): Promise<ModelContext> {
  checkOptionNames(options, [
    "from",
    "to",
    "fresh",
    "cacheSize",
    "verbose",
    "signal",
    "onProgress",
    "onWarning",
  ]);
  const { cacheSize = GIBIBYTE, verbose, signal } = options;
  checkOption("cacheSize", cacheSize, cacheSize >= 0, "a number of bytes");
  const resource = `models/${name}`;
  const store = new Store(join(project.root, ".munge/cache"), cacheSize);
  const context = { name, warn: warner(options) } as ModelContext;
  try {
    const definition = await project.resource<ModelDefinition>(resource);
    Object.assign(context, { definition });
    const stages = await stagesOf(definition, project);
    const runner = stagerunner(context, stages);
    const { from, to } = stageRange(runner, options);
    const paths = runner.stageNames();
    planExports(context, stages, paths.slice(0, paths.indexOf(to ?? "") + 1), project);
    const cache = new Cache(store, options.fresh === true);
    setCache(context, cache);
    const onProgress = (event: StageEvent) => {
      if (event.path === from) cache.fresh = true;
      options.onProgress?.(event);
    };
    await runner.run(undefined, { to, verbose, signal, onProgress });
    return context;
  } catch (thrown) {
    const failure = explain(thrown, project.director, project.director.filename(resource));
    await rescueModel(context, failure);
    throw failure;
  } finally {
    store.trim();
    await closeRemote(context);
  }
}

/** The path of the first stage to train afresh, if any, and that of the last stage to run. */
function stageRange(runner: Stagerunner<ModelContext>, { from, to }: RunOptions) {
  const toPaths = runner.stageNames(to ?? true);
  if (from === undefined) return { to: toPaths.at(-1) };
  const fromPaths = runner.stageNames(from);
  const paths = runner.stageNames();
  // As in a runner, the two ends may come in either order.
  const isForward = paths.indexOf(fromPaths[0]) <= paths.indexOf(toPaths[toPaths.length - 1]);
  const [first, last] = isForward ? [fromPaths, toPaths] : [toPaths, fromPaths];
  return { from: first[0], to: last.at(-1) };
}

async function stagesOf(definition: ModelDefinition, project: Project) {
  const keys = Object.keys(definition);
  if (definition.model && keys.indexOf("data") > keys.indexOf("model")) {
    throw badProject(
      "stages run in the order that they are written, so data must come before model.",
    );
  }
  await checkEvaluable(definition, project);
  const stages: [string, Stage<ModelContext>][] = [];
  for (const [name, options] of Object.entries(definition)) {
    stages.push([name, await stageOf(name, options, project)]);
  }
  return Object.fromEntries(stages);
}

async function stageOf(
  name: string,
  options: unknown,
  project: Project,
): Promise<Stage<ModelContext>> {
  // A function in the model file is a stage as it stands.
  const isInline = typeof options === "function" && !project.exists(`lib/stages/${name}`);
  if (isInline) return options as Stage<ModelContext>;
  const makeStage = await loadFromLib<ProjectStage>(project.director, "stage", name);
  return makeStage(options, project);
}
