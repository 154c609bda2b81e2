// A model stage that names a file from XGBoost, LightGBM or scikit-learn, and trains nothing.
import { existsSync } from "node:fs";
import * as fs from "node:fs/promises";
import { extname, resolve } from "node:path";
import { checkOptionNames, counted, isPlainObject, Role } from "@munge/base/internal";
import { type ImportedOutput, importModel } from "@munge/importers";
import type { Pipeline } from "@munge/munge";
import { trainInMemory } from "@munge/munge/internal";
import type { StageFunction } from "@munge/stagerunner";
import { ModelFile, Profile } from "@munge/tundra/internal";
import type { ModelContext } from "../context.ts";
import type { Adapter } from "../conventions.ts";
import type { ImportArgs } from "../definition.ts";
import { badProject } from "../failures.ts";
import { loadFromLib } from "../lookup.ts";
import type { Project } from "../project.ts";
import { dataOf } from "./import.ts";
import { mungeRemote, remoteOf } from "./remote.ts";
import { stepOptionsOf } from "./step-options.ts";

/** The arguments that go to `importModel` as they are. */
const PASSED_ON = [
  "labels",
  "positive",
  "features",
  "categories",
  "booleans",
  "missing",
  "iterations",
  "idVar",
] as const satisfies readonly (keyof ImportArgs)[];

const OPTIONS = [...new Set([...PASSED_ON, "check", "absent", ...Role.OPTIONS])];

/** The path that the `model` of a model file names, if it names a file. A classifier of that name wins. */
export function modelPathOf(given: unknown, project: Project): string | undefined {
  const [head] = [given].flat();
  if (typeof head !== "string") return undefined;
  // A classifier may be in a folder, so a slash alone does not make a path.
  const isPath =
    extname(head) !== "" || (/[/\\]/.test(head) && existsSync(resolve(project.root, head)));
  return isPath && !project.exists(`lib/classifiers/${head}`) ? head : undefined;
}

/** Imports the file, behind the project's steps. It is read in every run, and never cached. */
export function importedModelStage(
  path: string,
  given: unknown,
  project: Project,
): StageFunction<ModelContext> {
  const args = argsOf(given);
  return async (context, { signal, note }) => {
    const { warn } = context;
    const bytes = await ModelFile.readBytes(project.input(path), fs);
    const readTable = async (file: string) => {
      const adapter = await loadFromLib<Adapter>(project.director, "adapter", "file");
      return adapter.read?.(file, { project, signal, warn });
    };
    const model = importModel(bytes, {
      ...Object.fromEntries(PASSED_ON.map((name) => [name, args[name]])),
      check: typeof args.check === "string" ? await readTable(args.check) : args.check,
      mungeProcedure: await stepsOf(context),
      onWarning: warn,
    });
    const keepsProfile = context.raw && remoteOf(context)?.training.profile !== false;
    if (keepsProfile) Profile.keep(model, context.raw);
    context.model = model;
    note(`${path}, ${proofOf(model.output)}`);
  };
}

function argsOf(given: unknown): ImportArgs {
  const [, args = {}, ...extra] = [given].flat();
  if (!isPlainObject(args) || extra.length > 0) {
    throw badProject(
      'model takes a file and its options, such as ["booster.ubj", { labels: ["no", "yes"] }].',
    );
  }
  checkOptionNames(args, OPTIONS);
  return args;
}

/** The trained steps. Data with no steps gets an empty list, which has its columns and their roles. */
async function stepsOf(context: ModelContext): Promise<Pipeline | undefined> {
  if (context.pipeline || context.data === undefined) return context.pipeline;
  const options = stepOptionsOf(context);
  const remote = remoteOf(context);
  if (remote) {
    await mungeRemote(context, remote, [], options);
    return context.pipeline;
  }
  context.raw = dataOf(context);
  return trainInMemory(context.raw, [], options).pipeline;
}

function proofOf({ checkedRows }: ImportedOutput): string {
  return checkedRows === undefined ? "not checked" : `checked on ${counted(checkedRows, "row")}`;
}
