import type { Data } from "@munge/plan";
import type { Node } from "@munge/plan/internal";
import type { ColumnTable } from "arquero";
import { tableSql } from "../dialects/dialects.ts";
import type { Connection } from "../engine.ts";
import { type SampleSize, sampleEntitiesOn, sampleOn } from "../training/sample.ts";
import type { WriteMode } from "./rows.ts";
import { saveTable } from "./save-table.ts";
import { loadText, saveText } from "./texts.ts";

/** A database as a place that keeps tables and texts: it moves them to and from memory. */
export interface Store {
  readTable(table: string): Promise<ColumnTable>;
  /** Up to `rows` rows of a table, and the same ones each time. */
  sampleTable(table: string, rows: number): Promise<ColumnTable>;
  /** All the rows of some entities, and the same ones each time, if so few can be had. */
  sampleEntities(
    table: string,
    entity: Node | undefined,
    size: SampleSize,
  ): Promise<ColumnTable | undefined>;
  /** Writes all of the rows, or none. */
  writeTable(table: string, data: Data, mode: WriteMode): Promise<void>;
  readText(table: string, key: string): Promise<string>;
  writeText(table: string, key: string, text: string): Promise<void>;
}

/** The store behind a connection, which stays the caller's to close. */
export function storeOn(engine: Connection): Store {
  return {
    readTable: (table) => engine.query(`SELECT * FROM ${tableSql(engine.dialect, table)}`),
    sampleTable: (table, rows) => sampleOn(engine, table, rows),
    sampleEntities: (table, entity, size) => sampleEntitiesOn(engine, table, entity, size),
    writeTable: (table, data, mode) => saveTable(engine, table, data, mode),
    readText: (table, key) => loadText(engine, table, key),
    writeText: (table, key, text) => saveText(engine, table, key, text),
  };
}
