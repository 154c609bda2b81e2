// A server's history stays in a table, and each request fetches only the rows that it can need.
import { Column, Dates, quote, Scalar, Typed, toTable } from "@munge/base/internal";
import { mungepieces, type PipelineSource } from "@munge/munge";
import { type Data, MungeError } from "@munge/plan";
import { Histories, type Node } from "@munge/plan/internal";
import type { Dialect } from "../dialects/dialect.ts";
import { literalSql, storedSql } from "../dialects/literals.ts";
import type { Engine } from "../engine.ts";
import { readStored } from "../query/stored.ts";
import { arraysOf, checkTable, openTable } from "./reading.ts";

const MOST_ROWS = 1_000_000;
/** Past this many rows of a request, the conditions cost more to plan than they save. */
const MOST_BOUNDED = 50;
const DAY = 86_400_000;

type Row = Readonly<Record<string, unknown>>;

/** The history of a model in a table. */
export interface HistoryTable {
  /** Raw rows that hold all the history of these. */
  fetch(engine: Engine, rows: readonly Row[]): Promise<Data>;
  /** The steps whose entity is computed, so that no index can find it. */
  readonly unindexed: readonly string[];
}

/** Checks that a table has the columns that a model reads of its history. */
export async function historyTable(
  engine: Engine,
  table: string,
  model: PipelineSource,
): Promise<HistoryTable> {
  const nodes = Histories.nodesOf(mungepieces(model).plan);
  const fields = Histories.inputsOf(nodes);
  const source = await openTable(engine, table);
  checkTable(table, source.schema, fields, true);
  const { dialect } = source;
  const items = fields.map((field, j) => {
    const { type } = Typed.of(field);
    return `${storedSql(dialect, readStored(source, field.name, type), type)} AS c${j}`;
  });

  async function fetch(connection: Engine, rows: readonly Row[]): Promise<Data> {
    const conditions = new Set(
      nodes.flatMap((node) => conditionsOf(node, rows, dialect, source.sql)),
    );
    if (conditions.size === 0) return [];
    const where = [...conditions].map((condition) => `(${condition})`).join(" OR ");
    const sql = `SELECT ${items.join(", ")} FROM ${source.sql} WHERE ${where} LIMIT ${MOST_ROWS + 1}`;
    const found = await connection.query(sql);
    if (found.numRows() > MOST_ROWS) {
      const problem = `one request needs over ${MOST_ROWS.toLocaleString("en")} rows of ${quote(table)}.`;
      throw new MungeError("LIMIT_EXCEEDED", problem);
    }
    const arrays = arraysOf(found);
    return toTable(
      new Map(
        fields.map((field, j) => [
          field.name,
          Column.from(arrays[j] ?? [], Typed.of(field), field.name),
        ]),
      ),
    );
  }
  const isComputed = (node: Node<"past">) =>
    Histories.sourceOf(node)
      .slice(2)
      .some(({ kind }) => kind !== "column");
  return { fetch, unindexed: [...new Set(nodes.filter(isComputed).map(({ step }) => step ?? ""))] };
}

/** Conditions on stored columns, so that an index serves them. They may take more rows than are needed. */
function conditionsOf(node: Node<"past">, rows: readonly Row[], dialect: Dialect, table: string) {
  const [, time, ...by] = Histories.sourceOf(node);
  const keys = by.filter((key) => key.kind === "column");
  const stored = time.kind === "toNumber" ? time.args[0] : time;
  const clock = stored.kind === "column" && stored.type !== "boolean" ? stored : undefined;

  // A row whose key or time is missing has no history, and one whose key is wrong is refused later.
  const spans = new Map<string, [first: number, last: number]>();
  for (const row of rows) {
    const values = keys.map((key) => scalarIn(row, key));
    const at = clock ? scalarIn(row, clock) : 0;
    if (values.includes(undefined) || !Number.isFinite(at)) continue;
    const entity =
      keys.map((key, k) => equalSql(key, values[k] as Scalar, dialect)).join(" AND ") || "TRUE";
    const [first = at, last = at] = spans.get(entity) ?? [];
    spans.set(entity, [
      Math.min(first as number, at as number),
      Math.max(last as number, at as number),
    ]);
  }
  if (!clock || spans.size > MOST_BOUNDED) return [...spans.keys()];

  const column = dialect.identifier(clock.name);
  const isDate = clock.type === "date";
  const literal = (at: number) => (isDate ? dateSql(at, dialect) : String(at));
  return [...spans].map(([entity, [first, last]]) => {
    const end = first - node.delay;
    // An engine may compare a time with a column of days by its day alone.
    const before = `${entity} AND ${column} <= ${literal(last + (isDate ? DAY : 0))}`;
    if (node.statistic !== "lag") return `${before} AND ${column} >= ${literal(end - node.size)}`;
    if (keys.length < by.length) return before;
    const latest = `SELECT ${column} AS t FROM ${table} WHERE ${entity} AND ${column} < ${literal(end)} ORDER BY 1 DESC LIMIT ${node.size}`;
    // Times are read to the millisecond, so rows within one are ties.
    const start = `(SELECT min(t)${isDate ? " - INTERVAL '1 millisecond'" : ""} FROM (${latest}) AS latest)`;
    return `${before} AND ${column} >= coalesce(${start}, ${literal(end)})`;
  });
}

function scalarIn(row: Row, { name, type, format }: Node<"column">): Scalar | undefined {
  const value = row?.[name];
  const scalar = Scalar.tryFrom(format === undefined ? value : Dates.reviver(format)(value), type);
  return Scalar.isMissing(scalar) ? undefined : scalar;
}

/** A constant has no type of its own here, so that it takes the column's. */
function equalSql({ name, type }: Node<"column">, value: Scalar, dialect: Dialect): string {
  const column = dialect.identifier(name);
  if (type === "number" && Number.isFinite(value)) return `${column} = ${value}`;
  if (type !== "date") return `${column} = ${literalSql(dialect, value, type)}`;
  const [first, last] = [0, DAY].map((more) => dateSql((value as number) + more, dialect));
  return `${column} BETWEEN ${first} AND ${last}`;
}

const [FIRST_DATE, LAST_DATE] = ["0001-01-01", "9999-12-31"].map(Date.parse);

function dateSql(at: number, dialect: Dialect): string {
  return dialect.text(new Date(Math.min(LAST_DATE, Math.max(FIRST_DATE, at))).toISOString());
}
