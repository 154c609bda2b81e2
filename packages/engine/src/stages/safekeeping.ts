// A run does not lose what it trains. What would stop an export is looked for before the classifier
// trains, and a model that is left without its exports is kept in a file.
import { join } from "node:path";
import { messageOf, quote, writeAtomically } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import type { TundraContainer } from "@munge/tundra";
import type { ModelContext } from "../context.ts";
import type { Adapter, AdapterContext } from "../conventions.ts";
import type { Project } from "../project.ts";

/** What a destination is given. */
export type Content = "model" | "data";

/** Refuses options and places that a write would refuse. It writes nothing. */
type PlaceCheck = (options: unknown, content: Content, context: AdapterContext) => Promise<void>;

/** Gives the error that a stage would, before the classifier trains. */
type Rehearse = (context: ModelContext) => Promise<void>;

/** Where one stage of the export writes, in a run that has a model. */
export interface Destination {
  readonly adapter: Adapter;
  readonly options: unknown;
  readonly content: Content;
}

/** What a run is sure to do after the classifier trains. */
interface RunPlan {
  readonly project: Project;
  readonly planned: readonly Destination[];
  readonly audits: boolean;
  /** The check of the stage that comes next. */
  readonly rehearseNext?: Rehearse;
}

/** By an adapter's `write`, for those that save a model as its file. Of any other, nothing is known. */
const placeChecks = new WeakMap<object, PlaceCheck>();
/** By the function of each stage that writes. */
const destinations = new WeakMap<object, Destination>();
/** By the function of a stage that comes after the training, a check of what would stop it. */
const rehearsals = new WeakMap<object, Rehearse>();
/** By the run's context. */
const plans = new WeakMap<ModelContext, RunPlan>();

/** Notes that an adapter's `write` saves a model as its file, and how to check its place beforehand. */
export function notePlaceCheck(write: object, check: PlaceCheck): void {
  placeChecks.set(write, check);
}

export function noteDestination(stage: object, destination: Destination): void {
  destinations.set(stage, destination);
}

export function noteRehearsal(stage: object, rehearse: Rehearse): void {
  rehearsals.set(stage, rehearse);
}

/** Notes the exports among the stages that a run will reach, which are given by their paths. */
export function planExports(
  context: ModelContext,
  stages: Record<string, unknown>,
  paths: readonly string[],
  project: Project,
): void {
  const names = Object.keys(stages);
  const between = names.slice(names.indexOf("model") + 1, names.indexOf("export"));
  // A stage of the user's own may replace the model, or make the place ready.
  const isForeseeable =
    names.indexOf("model") < names.indexOf("export") &&
    between.every((name) => name === "evaluate");
  const planned = Object.entries(stages.export ?? {})
    .filter(([label]) => isForeseeable && paths.includes(`export/${label}`))
    .flatMap(([, stage]) => destinations.get(stage) ?? []);
  const next = names[names.indexOf("model") + 1];
  plans.set(context, {
    project,
    planned,
    audits: isForeseeable && paths.includes("export/audit"),
    rehearseNext: paths.includes(next) ? rehearsals.get(stages[next] as object) : undefined,
  });
}

/** Whether the run is sure to audit the model before an export. */
export function reachesAudit(context: ModelContext): boolean {
  return plans.get(context)?.audits ?? false;
}

/**
 * Gives the error that a planned export or report would. `standIn` is the model, less what its classifier will
 * learn. Resolves to whether the model is going to be saved.
 */
export async function rehearseExports(
  context: ModelContext,
  standIn: () => TundraContainer,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  const plan = plans.get(context);
  if (!plan) return false;
  const { project, planned, rehearseNext } = plan;
  await rehearseNext?.(context);
  let willBeSaved = false;
  for (const { adapter, options, content } of planned) {
    const checkPlace = adapter.write && placeChecks.get(adapter.write);
    await checkPlace?.(options, content, { project, signal, warn: context.warn });
    if (checkPlace && content === "model") willBeSaved = true;
  }
  if (willBeSaved) project.serialize(standIn());
  return willBeSaved;
}

/** Keeps the model of a run that failed before its exports were done, and warns of where it is. */
export async function rescueModel(context: ModelContext, failure: MungeError): Promise<void> {
  const plan = plans.get(context);
  // A model that fails its audit must not be shipped by mistake.
  const isWanted = failure.code !== "SKEW" && failure.code !== "ABORTED";
  if (!plan || !context.model || !context.definition.export || !isWanted) return;
  const path = `.munge/rescued/${context.name}.json`;
  try {
    await writeAtomically(join(plan.project.root, path), [plan.project.serialize(context.model)]);
    context.warn(`the run failed after training. The trained model is kept in ${quote(path)}.`);
  } catch (thrown) {
    // The run's own error says why a model cannot be saved.
    const isSaid = thrown instanceof MungeError && failure.message.endsWith(thrown.message);
    if (!isSaid) context.warn(`the trained model could not be kept: ${messageOf(thrown)}`);
  }
}
