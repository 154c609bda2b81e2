import { dialectOf } from "../dialects/dialects.ts";
import type { Connection, ConnectOptions, DialectName } from "../engine.ts";

const CONNECTORS = {
  duckdb: () => import("../duckdb.ts"),
  postgres: () => import("../postgres.ts"),
  spark: () => import("../spark.ts"),
};

/** The `connect` of a dialect that is only known at run time. */
export async function connectTo(
  dialect: DialectName,
  url?: string,
  options?: ConnectOptions,
): Promise<Connection> {
  const { connect } = await CONNECTORS[dialectOf(dialect).name]();
  return connect(url, options);
}
