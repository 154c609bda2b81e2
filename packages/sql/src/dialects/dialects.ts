import { checkChoice, checkOption } from "@munge/plan";
import type { DialectName } from "../engine.ts";
import type { Dialect } from "./dialect.ts";
import { duckdb } from "./duckdb.ts";
import { postgres } from "./postgres.ts";
import { spark } from "./spark.ts";

const DIALECTS: Record<DialectName, Dialect> = { duckdb, postgres, spark };

export function dialectOf(name: DialectName): Dialect {
  checkChoice("dialect", name, Object.keys(DIALECTS));
  return DIALECTS[name];
}

/** A table's name, quoted. Dots separate a schema, except in the name of a file on DuckDB. */
export function tableSql(
  dialectName: DialectName,
  name: string,
  texts?: readonly string[],
): string {
  const dialect = dialectOf(dialectName);
  checkOption("table", name, typeof name === "string", "a table's name");
  const file = dialect.file?.(name, texts);
  if (file) return file;
  const parts = name.split(".");
  checkOption("table", name, !parts.includes(""), 'a name such as "loans" or "bank.loans"');
  return parts.map(dialect.identifier).join(".");
}
