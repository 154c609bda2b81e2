import { checkOptionNames } from "@munge/base/internal";
import { mungepieces, type PipelineSource } from "@munge/munge";
import { checkChoice, checkOption } from "@munge/plan";
import type { Engine } from "../engine.ts";
import { checkTable, openTable } from "../tables/reading.ts";
import { writeRows } from "../tables/writing.ts";
import { historyInputs, statementOver, withTexts } from "./statement.ts";
import type { SqlOptions } from "./to-sql.ts";

/** The options of `scoreOn`. */
export interface ScoreOnOptions extends Pick<SqlOptions, "from" | "type" | "history"> {
  /** The table to write. On DuckDB, also a Parquet, CSV or TSV file. */
  into: string;
  /** Where that table exists: `"replace"` it (the default), `"append"` to it, or with `"create"`, fail. */
  mode?: "replace" | "append" | "create";
}

/**
 * Scores a table inside its engine, and writes the result of `toSql` to another. It checks the columns
 * and their types first. If it fails, `into` stays as it was.
 *
 * @example
 * ```ts
 * import { connect } from "@munge/sql/duckdb";
 *
 * const engine = await connect();
 * await engine.query("CREATE TABLE applications AS SELECT 7 AS x");
 * const model = await tundraContainer(lm).train([{ x: 1, y: 2 }, { x: 2, y: 4 }], { target: "y" });
 * await scoreOn(engine, model, { from: "applications", into: "scores" });
 * (await engine.query("SELECT * FROM scores")).objects(); // → [{ prediction: 14 }]
 * await engine.close();
 * ```
 */
export async function scoreOn(
  engine: Engine,
  trained: PipelineSource,
  options: ScoreOnOptions,
): Promise<void> {
  checkOptionNames(options, ["from", "into", "type", "mode", "history"]);
  const { from, into, type, mode = "replace", history } = options;
  checkChoice("mode", mode, ["replace", "append", "create"]);
  checkOption("from", from, typeof from === "string", "a table's name");
  const isAnotherTable = typeof into === "string" && into.toLowerCase() !== from.toLowerCase();
  checkOption("into", into, isAnotherTable, 'the name of a table other than "from"');
  const { plan, roles } = mungepieces(trained);
  const isHistory = into.toLowerCase() === String(history).toLowerCase() && mode === "replace";
  checkOption("into", into, !isHistory, 'the name of a table other than "history"');
  const past = historyInputs(trained, history);
  let table = await openTable(engine, from, roles.idVar);
  if (history !== undefined) {
    table = { ...table, history: withTexts(history, await openTable(engine, history), past) };
    checkTable(history, table.history?.schema ?? [], past, true);
  }
  const { sql, checks, columns, inputs, source } = statementOver(trained, from, table, type);
  checkTable(from, source.schema, inputs, plan.absent === "error");
  await writeRows(engine, into, mode, { columns, selects: [{ sql, checks }] });
}
