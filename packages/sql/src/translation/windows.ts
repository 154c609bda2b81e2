// History as window functions. The rows to score are put among the past rows in order of time, each gets
// what it asks of those before it, and the past rows are left out again.
import type { Statistic } from "@munge/plan";
import type { Node } from "@munge/plan/internal";
import type { Dialect } from "../dialects/dialect.ts";
import { numberSql } from "../dialects/literals.ts";
import type { Extension } from "./emitter.ts";

/** Nodes that have one time, one entity and one delay. Lags have one value too. */
export interface Recalls {
  readonly nodes: readonly Node<"past">[];
  /** The time and the entity of the row, as SQL. */
  readonly operands: readonly string[];
  /** A SELECT of the past rows, with the columns `h_time`, `h_key0`, … and `h_value0`, …. */
  readonly past: string;
  /** For each node, the number of its value among those. */
  readonly values: readonly number[];
}

/** Adds a column for each node. */
export function windowsSql(recalls: Recalls, dialect: Dialect): Extension {
  const { nodes, operands, past } = recalls;
  const [time, ...by] = operands;
  const keys = by.map((_, k) => `h_key${k}`);
  const finite = (x: string) => `abs(${x}) <= ${numberSql(dialect, Number.MAX_VALUE)}`;
  const isPlaced = [finite("h_time"), ...keys.map((key) => `${key} IS NOT NULL`)].join(" AND ");
  const end = `CASE WHEN ${finite(time)} THEN ${time} - ${numberSql(dialect, nodes[0].delay)} END`;
  const plan = (nodes[0].statistic === "lag" ? lags : windows)(recalls, keys, dialect);
  const marked = `SELECT *, ${dialect.pinned?.(isPlaced) ?? isPlaced} AS h_placed FROM (\n${past}\n) AS past`;

  return ({ from, columns, names }) => {
    const own = ["1 AS h_scored", `${end} AS h_time`, ...by.map((x, k) => `${x} AS ${keys[k]}`)];
    const blanks = plan.fromPast.map((_, j) => `NULL AS h_past${j}`);
    const earlier = [...columns.map(() => "NULL"), "0", "h_time", ...keys, ...plan.fromPast];
    let rows = `SELECT ${[...columns, ...own, ...blanks].join(", ")} FROM ${from} AS given
UNION ALL SELECT ${earlier.join(", ")} FROM (${marked}) AS marked WHERE h_placed`;
    for (const items of plan.stages)
      rows = `SELECT *, ${items.join(",\n  ")} FROM (${rows}) AS timeline`;
    const added = plan.results.map(
      (sql, i) => `CASE WHEN ${isPlaced} THEN ${sql} END AS ${names[i]}`,
    );
    return `SELECT ${[...columns, ...added].join(", ")} FROM (${rows}) AS timeline WHERE h_scored = 1`;
  };
}

/** How some nodes are computed on the timeline. */
interface Recipe {
  /** What each past row brings to it, as `h_past0`, …. */
  readonly fromPast: readonly string[];
  /** The columns to add, one list after another. */
  readonly stages: readonly (readonly string[])[];
  readonly results: readonly string[];
}

const partition = (keys: readonly string[]) =>
  keys.length > 0 ? `PARTITION BY ${keys.join(", ")} ` : "";

/** Each past row brings its own lags, and a row takes those of the last past row before it. */
function lags({ nodes }: Recalls, keys: readonly string[], dialect: Dialect): Recipe {
  const value = nodes[0].type === "string" ? dialect.byCodePoint("h_value0") : "h_value0";
  const inOrder = `OVER (${partition(keys)}ORDER BY h_time, ${value} NULLS FIRST)`;
  // With a delay, a past row at exactly that distance counts.
  const sides = nodes[0].delay > 0 ? "h_scored" : "h_scored DESC";
  const upToHere = `${partition(keys)}ORDER BY h_time, ${sides}, h_past0 ROWS UNBOUNDED PRECEDING`;
  const afterOnePastRow = `OVER (${partition([...keys, "h_passed"])}ORDER BY h_scored)`;
  return {
    fromPast: [
      `row_number() ${inOrder}`,
      ...nodes.map(({ size }) => `lag(h_value0, ${size - 1}) ${inOrder}`),
    ],
    stages: [
      [`count(h_past0) OVER (${upToHere}) AS h_passed`],
      nodes.map((_, i) => `first_value(h_past${i + 1}) ${afterOnePastRow} AS h_lag${i}`),
    ],
    results: nodes.map((_, i) => `h_lag${i}`),
  };
}

type Aggregate = "count" | "sum" | "min" | "max" | "stddev_samp";

function windows({ nodes, values }: Recalls, keys: readonly string[], dialect: Dialect): Recipe {
  const largest = numberSql(dialect, Number.MAX_VALUE);
  const computed = new Map<string, string>();
  const named = (sql: string) => {
    if (!computed.has(sql)) computed.set(sql, `h_window${computed.size}`);
    return computed.get(sql) as string;
  };

  const results = nodes.map(({ statistic, size }, i) => {
    const x = `h_past${values[i]}`;
    const frame = `${partition(keys)}ORDER BY h_time RANGE BETWEEN ${numberSql(dialect, size)} PRECEDING AND CURRENT ROW`;
    const aggregate = (name: Aggregate) => {
      const { beforePeers } = dialect;
      if (beforePeers)
        return beforePeers.aggregate(name, named(beforePeers.values(x, "h_time", frame)));
      // DuckDB refuses the deviation of an infinite value.
      const operand =
        name === "stddev_samp" ? `CASE WHEN abs(${x}) <= ${largest} THEN ${x} END` : x;
      return named(`${name}(${operand}) OVER (${frame} EXCLUDE GROUP)`);
    };
    return statisticSql(statistic as Statistic, aggregate, dialect);
  });
  return {
    fromPast: [...new Set(values)].map((j) => `h_value${j}`),
    stages: [[...computed].map(([sql, name]) => `${sql} AS ${name}`)],
    results,
  };
}

function statisticSql(
  statistic: Statistic,
  of: (name: Aggregate) => string,
  dialect: Dialect,
): string {
  switch (statistic) {
    case "count":
      return `CAST(${of("count")} AS ${dialect.types.number})`;
    case "sum":
      return dialect.nanToNull(`coalesce(${of("sum")}, 0)`);
    case "mean":
      return dialect.nanToNull(`${of("sum")} / NULLIF(${of("count")}, 0)`);
    case "minimum":
      return of("min");
    case "maximum":
      return of("max");
    case "deviation": {
      const range = `${of("max")} - ${of("min")}`;
      const largest = numberSql(dialect, Number.MAX_VALUE);
      return `CASE WHEN ${range} = 0 THEN 0 WHEN ${range} <= ${largest} THEN ${of("stddev_samp")} END`;
    }
  }
}
