import { resolve } from "node:path";
import { file } from "@munge/adapters/internal";
import { checkOptionNames, counted, quote, suggest, writeAtomically } from "@munge/base/internal";
import {
  crossValidate,
  holdOut,
  htmlReport,
  type SearchOptions,
  type SearchResult,
  search,
  type Validation,
} from "@munge/evaluate";
import { checkOption, type Data, MungeError } from "@munge/plan";
import type { StageFunction } from "@munge/stagerunner";
import { type TundraContainer, tundraContainer } from "@munge/tundra";
import { cacheOf } from "../cache/cache.ts";
import type { ModelContext } from "../context.ts";
import type { ProjectStage } from "../conventions.ts";
import type { EvaluateOptions, ModelDefinition } from "../definition.ts";
import { badProject } from "../failures.ts";
import { loadFromLib } from "../lookup.ts";
import type { Project } from "../project.ts";
import { auditBeforeEvaluation } from "./audit.ts";
import { readSteps } from "./data.ts";
import { rowsWithHistory } from "./history-sample.ts";
import { modelPathOf } from "./imported-model.ts";
import { classifierOf, progressNote, trainModel } from "./model.ts";
import { remoteOf } from "./remote.ts";
import { noteRehearsal } from "./safekeeping.ts";

const OPTIONS = [
  "folds",
  "share",
  "stratify",
  "group",
  "time",
  "seed",
  "grid",
  "samples",
  "metric",
  "report",
  "slices",
];

/** Tests the model on rows that it has not seen. After a search, the model is trained again with the best arguments. */
export const evaluateStage: ProjectStage<EvaluateOptions | true> = (given, project) => {
  const options = given === true ? {} : given;
  checkOptionNames(options, OPTIONS);
  const { report, slices, ...method } = options;
  const stray = (["samples", "metric"] as const).find((name) => options[name] !== undefined);
  if (stray && !options.grid) checkOption(stray, options[stray], false, 'left out without "grid"');
  const isPath = report === undefined || typeof report === "string";
  checkOption("report", report, isPath, "the path of a file");
  const sliced = [slices ?? []].flat();
  const areNames = sliced.every((name) => typeof name === "string");
  checkOption("slices", slices, areNames, "a column's name, or a list of them");
  const hasReport = sliced.length === 0 || report !== undefined;
  checkOption("slices", slices, hasReport, 'left out without "report"');
  const checkReport = async (context: ModelContext) => {
    if (report === undefined) return;
    await file.checkPlace({ path: resolve(project.root, report) }, "data");
    // With no steps, the raw rows are those that the model is given.
    const names = (context.pipeline ? context.raw : context.data)?.columnNames() ?? [];
    const unknown = sliced.find((name) => !names.includes(name));
    if (unknown !== undefined) throw unknownSlice(unknown, names);
  };

  const stage: StageFunction<ModelContext> = async (context, { signal, note }) => {
    const { definition, warn } = context;
    if (!context.model) throw badProject("evaluate needs a model. Put it after the model stage.");
    await checkReport(context);
    const raw = await rowsWithHistory(context, context.model.pipeline.plan);
    context.raw = raw;
    await auditBeforeEvaluation(context.model, context, project);
    const sample = remoteOf(context) && `a sample of ${counted(raw.numRows(), "row")}`;
    if (sample) warn(`evaluate tests on ${sample}, in memory.`);
    const { classifier, args } = await classifierOf(definition.model, project);
    const steps = await readSteps(definition.data ?? [], project);
    const make = () => tundraContainer({ ...classifier, mungeProcedure: steps, defaultArgs: args });

    // A note replaces the one before it, so the cache's is held back for the last.
    let cacheNote: string | undefined;
    const holdNote = (text: string) => {
      cacheNote = text;
    };
    const work = [steps, classifier.train, classifier.predict, args, method];
    const result = await cacheOf(context).remember(
      work,
      raw,
      { note: holdNote, warn },
      (onWarning) =>
        evaluate(make, raw, { ...method, signal, onWarning, onProgress: progressNote(note) }),
    );
    if (result.search)
      await trainModel(context, classifier, { ...args, ...result.search.best }, { signal, note });
    const { validation } = result;
    context.validation = sample
      ? { ...validation, method: `${validation.method}, on ${sample}` }
      : validation;
    context.search = result.search;
    if (report !== undefined) await writeReport(report, sliced, context, project);
    const notes = [cacheNote, firstMetric(validation), report];
    note(notes.filter((text) => text !== undefined).join(", "));
  };
  noteRehearsal(stage, checkReport);
  return stage;
};

/** Refuses, before any stage runs, to evaluate a model from a file. A project's own `evaluate` may. */
export async function checkEvaluable(definition: ModelDefinition, project: Project): Promise<void> {
  const path = definition.evaluate ? modelPathOf(definition.model, project) : undefined;
  if (path === undefined) return;
  if ((await loadFromLib(project.director, "stage", "evaluate")) !== evaluateStage) return;
  throw badProject(
    `evaluate trains the model again on parts of the data, and ${quote(path)} was trained elsewhere. Validate it there, and remove this stage, with evaluate: null if it is inherited.`,
  );
}

/** Searches if there is a grid, holds out once if there is a share, and else cross-validates. */
async function evaluate(
  make: () => TundraContainer,
  data: Data,
  options: Partial<SearchOptions>,
): Promise<{ validation: Validation; search?: SearchResult }> {
  const { grid, share } = options;
  if (grid) {
    const result = await search(make, data, { ...options, grid });
    return { validation: result.validation, search: result };
  }
  const validate = share === undefined ? crossValidate : holdOut;
  return { validation: await validate(make, data, options) };
}

function unknownSlice(name: string, names: readonly string[]): MungeError {
  const problem = `the raw data has no column ${quote(name)} for "slices". ${suggest(name, names)}`;
  return new MungeError("UNKNOWN_COLUMN", problem, { column: name, option: "slices" });
}

async function writeReport(
  path: string,
  slices: readonly string[],
  context: ModelContext,
  { root }: Project,
): Promise<void> {
  const { name: title, model, raw: data, validation } = context;
  const page = await htmlReport({ title, model, data, validation, search: context.search, slices });
  await writeAtomically(resolve(root, path), [page]);
}

function firstMetric({ metrics }: Validation): string {
  const entries = Object.entries(metrics);
  const [name, value] = entries.find(([, figure]) => !Number.isNaN(figure)) ?? entries[0];
  return `${name} ${Number(value.toPrecision(4))}`;
}
