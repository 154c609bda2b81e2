import { checkOptionNames, Role } from "@munge/base/internal";
import type { MungeOptions, Pipeline, Steps } from "@munge/munge";
import { Procedure, trainRemotely } from "@munge/munge/internal";
import type { Mungepiece } from "@munge/mungebit";
import { checkChoice } from "@munge/plan";
import { Plan } from "@munge/plan/internal";
import type { Engine } from "../engine.ts";
import { Relation } from "../query/relation.ts";
import { openTable } from "../tables/reading.ts";
import { checkPortable } from "./pieces.ts";
import { Scans } from "./scans.ts";
import { EngineWorkspace } from "./workspace.ts";

/** The options of `mungeOn`: those of `munge` that bear on training, and one more. */
export interface MungeOnOptions extends Omit<MungeOptions, "list" | "stagerunner" | "history"> {
  /**
   * Takes the engine's approximate quantiles, which are cheaper. Postgres has none, and stays
   * exact. Default: false.
   */
  approximate?: boolean;
  /** The table of raw past rows, for steps such as `lag` and `rolling`. By default, the one that is trained on. */
  history?: string;
}

/**
 * Trains a list of steps on a table by aggregate queries: the rows stay in the engine. It gives an
 * ordinary pipeline, which also replays in memory.
 *
 * @example
 * ```ts
 * import { connect } from "@munge/sql/duckdb";
 *
 * const engine = await connect();
 * await engine.query("CREATE TABLE people AS SELECT unnest([20, 30, 70]) AS age");
 * const pipeline = await mungeOn(engine, "people", { Impute: imputer(isNumeric) });
 * await engine.close();
 * compileRow(pipeline)({ age: null }); // → { age: 30 }
 * ```
 */
export async function mungeOn(
  engine: Engine,
  table: string,
  steps: Steps,
  options: MungeOnOptions = {},
): Promise<Pipeline> {
  checkOptionNames(options, [
    ...Role.OPTIONS,
    "absent",
    "onWarning",
    "parse",
    "approximate",
    "history",
  ]);
  return (await trainSteps(engine, table, Procedure.read(steps, options.parse), options)).pipeline;
}

/** Trains pieces in place, or replays those that are trained. The scans are then of the munged rows. */
export async function trainSteps(
  engine: Engine,
  table: string,
  pieces: readonly Mungepiece[],
  options: MungeOnOptions & { signal?: AbortSignal },
): Promise<{ pipeline: Pipeline; scans: Scans }> {
  const { approximate = false, signal, history, ...settings } = options;
  Plan.checkAbsent(options);
  checkChoice("parse", options.parse, [undefined, true, false]);
  checkChoice("approximate", approximate, [true, false]);
  // Before any scan, which may be long.
  for (const piece of pieces) checkPortable(piece);
  const roles = Role.resolve(options);
  const own = await openTable(engine, table, roles.idVar);
  const source =
    history === undefined ? own : { ...own, history: await openTable(engine, history) };
  const scans = new Scans(engine, new Relation(source, roles), approximate);
  const pipeline = await trainRemotely(new EngineWorkspace(table, scans, signal), pieces, settings);
  return { pipeline, scans };
}
