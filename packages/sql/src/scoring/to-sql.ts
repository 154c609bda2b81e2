import { checkOptionNames } from "@munge/base/internal";
import { mungepieces, type PipelineSource } from "@munge/munge";
import { checkOption, type Field } from "@munge/plan";
import { Program } from "@munge/plan/internal";
import { dialectOf, tableSql } from "../dialects/dialects.ts";
import type { DialectName } from "../engine.ts";
import type { Source } from "../query/relation.ts";
import { checkTable } from "../tables/reading.ts";
import { checkStorable } from "../tables/writing.ts";
import { historyInputs, statementOver, withTexts } from "./statement.ts";

/** The options of `toSql`. */
export interface SqlOptions {
  /** The engine to write for. */
  dialect: DialectName;
  /** The table of raw rows, as `name` or `schema.name`. On DuckDB, also a Parquet or CSV file. */
  from: string;
  /** Instead of a score, gives the class, a column `probability_<class>` for each, or the columns `low` and `high`. */
  type?: "class" | "probabilities" | "interval";
  /** The columns that the table has. By default, those of training without the target and the weights. */
  columns?: readonly string[];
  /** The table of raw past rows, for steps such as `lag` and `rolling`. It may be `from` itself. */
  history?: string;
}

/**
 * One SELECT that does what a trained model or pipeline does. A model gives its id and `prediction`,
 * and a pipeline the munged columns. The table's columns must have the types that they had in training:
 * where text is stored as booleans, or as numbers that print otherwise, the query fails and names the column.
 *
 * @example
 * ```ts
 * import { connect } from "@munge/sql/duckdb";
 *
 * const engine = await connect();
 * await engine.query("CREATE TABLE sizes AS SELECT 10 AS x");
 * const munged = munge([{ x: 2 }, { x: 4 }, { x: 6 }], [scaler("x")]);
 * const select = toSql(munged, { dialect: "duckdb", from: "sizes" });
 * (await engine.query(select)).objects(); // → [{ x: 3 }]
 * await engine.close();
 * ```
 */
export function toSql(trained: PipelineSource, options: SqlOptions): string {
  checkOptionNames(options, ["dialect", "from", "type", "columns", "history"]);
  const { from, type, columns, history } = options;
  const dialect = dialectOf(options.dialect);
  checkOption("from", from, typeof from === "string", "a table's name");
  const isList = columns === undefined || Array.isArray(columns);
  checkOption("columns", columns, isList, "a list of names");

  const schema = assumedSchema(trained, columns);
  const assumed = (name: string, fields: readonly Field[]): Source => ({
    dialect,
    sql: tableSql(dialect.name, name),
    schema: fields,
    isAssumed: true,
  });
  const past = historyInputs(trained, history);
  const source = {
    ...assumed(from, schema),
    ...(history !== undefined && { history: withTexts(history, assumed(history, past), past) }),
  };
  const { sql, inputs } = statementOver(trained, from, source, type);
  // No table can have two such columns, and the statement would read one of them for both.
  checkStorable(dialect, new Set(inputs.map(({ name }) => name)));
  const present = new Set(schema.map(({ name }) => name));
  const absent = inputs.filter(({ name }) => !present.has(name));
  checkTable(from, schema, absent, mungepieces(trained).plan.absent === "error");
  return sql;
}

/** With no engine to ask, a column is taken to have the type that it had in training, or else to be text. */
function assumedSchema(trained: PipelineSource, columns: readonly string[] | undefined): Field[] {
  const { plan, schema, roles } = mungepieces(trained);
  const [{ required }] = new Program({ ...plan, absent: "error" }).segments;
  const inTraining = new Map(schema.map((field) => [field.name, field]));
  const features = [...inTraining.keys()].filter(
    (name) => name !== roles.target && name !== roles.weights,
  );
  const names = columns ?? new Set([...features, ...required.keys()]);
  return [...names].map((name) => inTraining.get(name) ?? { name, type: "string" });
}
