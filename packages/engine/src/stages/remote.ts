import { Histories } from "@munge/plan/internal";
// A model whose import asks to stay on an engine. Its rows never come to Node, but for a sample.

import { existsSync } from "node:fs";
import type { ReadOptions } from "@munge/adapters";
import { Batch } from "@munge/adapters/internal";
import { checkOptionNames } from "@munge/base/internal";
import { type MungeOptions, mungepieces, type Steps } from "@munge/munge";
import { checkOption, type Field } from "@munge/plan";
import {
  type Connection,
  type ConnectOptions,
  mungeOn,
  scoreOn,
  type TrainOnOptions,
  trainOn,
} from "@munge/sql";
import { connectTo, storeOn } from "@munge/sql/internal";
import type { Classifier, TrainArgs } from "@munge/tundra";
import type { ColumnTable } from "arquero";
import type { ModelContext } from "../context.ts";
import type { RemoteSource } from "../definition.ts";
import { badProject } from "../failures.ts";
import type { Project } from "../project.ts";
import { withinProject } from "../storage-adapter.ts";
import { DATA_FILE, DuckdbFiles } from "./duckdb-files.ts";

/** An open connection, and the table on it that a run trains on. */
interface Remote {
  readonly engine: Connection;
  /** The table as the import names it. */
  readonly given: string;
  /** The table to query, which on DuckDB may stand in for a file. */
  readonly table: string;
  readonly training: TrainOnOptions;
  readonly files?: DuckdbFiles;
}

/** How many raw rows come to Node, for the audit, the evaluation and the report. */
export const SAMPLE_ROWS = 20_000;

const OPTIONS = ["url", "table", "stay", "timeout", "sample", "approximate", "profile"];

const remotes = new WeakMap<ModelContext, Remote>();

/** The engine that a run's data is on, or undefined if it is in memory. */
export function remoteOf(context: ModelContext): Remote | undefined {
  return remotes.get(context);
}

/** Whether an import asks to train where its table is. */
export function staysOnEngine(adapter: string, options: unknown): boolean {
  if (adapter === "spark") return true;
  const canStay = adapter === "duckdb" || adapter === "postgres";
  return canStay && (options as RemoteSource)?.stay === true;
}

/** Connects, and gives a sample of the table. The run closes the connection when it ends. */
export async function openRemote(
  context: ModelContext,
  adapter: string,
  given: RemoteSource & ReadOptions,
  project: Project,
): Promise<ColumnTable> {
  const isDuckdb = adapter === "duckdb";
  const readsFile = isDuckdb && DATA_FILE.test(given.table);
  checkOptionNames(given, [...OPTIONS, ...(readsFile ? Batch.READ_OPTIONS : [])]);
  const source = isDuckdb ? withinProject(given, project) : given;
  const { url, table: named, stay: _, timeout, sample, approximate, profile, ...rest } = source;
  const { onWarning = context.warn, ...reading } = rest;
  checkOption("table", named, typeof named === "string", "the name of a table");
  const options = { timeout, onWarning };
  const engine = await (isDuckdb
    ? openDuckdb(url, !readsFile, options)
    : connectTo(adapter as Connection["dialect"], url, options));
  const files = isDuckdb ? new DuckdbFiles(engine, reading, onWarning) : undefined;
  try {
    const table = (await files?.open(named)) ?? named;
    const rows = await storeOn(engine).sampleTable(table, SAMPLE_ROWS);
    const training = Object.fromEntries(
      Object.entries({ sample, approximate, profile }).filter(([, value]) => value !== undefined),
    );
    remotes.set(context, { engine, given: named, table, training, files });
    return rows;
  } catch (thrown) {
    await close({ engine, files });
    throw thrown;
  }
}

/** Opens a database for writing scores to, or where another process is reading it, for reading alone. */
async function openDuckdb(
  url: string | undefined,
  mustExist: boolean,
  options: ConnectOptions,
): Promise<Connection> {
  const forReading = () => connectTo("duckdb", url, { ...options, readOnly: true });
  // Read-only, a mistyped path is an error, and makes no database.
  if (mustExist && url && !url.includes(":") && !existsSync(url)) return forReading();
  return connectTo("duckdb", url, options).catch(forReading);
}

async function close({ engine, files }: Pick<Remote, "engine" | "files">): Promise<void> {
  await engine.close();
  await files?.close();
}

/** Ends a run's connection, if it has one. */
export async function closeRemote(context: ModelContext): Promise<void> {
  const remote = remoteOf(context);
  if (remote) await close(remote);
}

/** Trains the steps on the engine, where no classifier is to train with them. Gives a note. */
export async function mungeRemote(
  context: ModelContext,
  { engine, table, training }: Remote,
  steps: Steps,
  options: Omit<MungeOptions, "history">,
): Promise<string> {
  context.pipeline = await mungeOn(engine, table, steps, {
    ...options,
    approximate: training.approximate,
  });
  return `on ${engine.dialect}`;
}

/** Trains the steps and the classifier together on the engine. */
export async function trainRemote(
  context: ModelContext,
  { engine, table, training }: Remote,
  classifier: Classifier,
  defaultArgs: object,
  runArgs: Omit<TrainArgs, "history">,
): Promise<void> {
  context.model = await trainOn(
    engine,
    table,
    { ...classifier, mungeProcedure: context.steps, defaultArgs },
    { ...training, ...runArgs },
  );
  context.pipeline = context.model.pipeline;
}

/** Writes each row's score, or with no model its munged columns, to a table on the engine. */
export async function scoreRemote(
  context: ModelContext,
  given: unknown,
  project: Project,
): Promise<string> {
  const remote = remoteOf(context);
  const trained = context.model ?? context.pipeline;
  if (!remote || !trained)
    throw badProject(
      "scores are written on an engine: the import needs stay: true, and the model its steps.",
    );
  const options = (typeof given === "string" ? { table: given } : given) as {
    table: string;
    from?: string;
    history?: string;
  };
  checkOptionNames(options, ["table", "from", "mode", "type", "history"]);
  const { table, from, history, ...rest } = options;
  const resolveTable = (name: string) =>
    remote.engine.dialect === "duckdb" ? withinProject({ table: name }, project).table : name;
  const source = from === undefined ? remote.given : resolveTable(from);
  const into = resolveTable(table);
  checkOption("table", table, into !== source, "a table other than the one that is scored");
  const { schema, roles } = mungepieces(trained);
  // An id goes through as it is written.
  const fields = schema.map(
    (field): Field => (field.name === roles.idVar ? { name: field.name, type: "string" } : field),
  );
  const open = async (name: string) =>
    name === remote.given ? remote.table : ((await remote.files?.open(name, fields)) ?? name);
  // By default, the history is the table that was trained on.
  const past = history === undefined ? remote.given : resolveTable(history);
  await scoreOn(remote.engine, trained, {
    ...rest,
    from: await open(source),
    into,
    history: Histories.isReadBy(mungepieces(trained).plan) ? await open(past) : undefined,
  });
  return table;
}
