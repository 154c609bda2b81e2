import { unknownColumn } from "../errors/wording.ts";
import { type Column, inferColumn } from "./columns.ts";
import { type Schema, toField } from "./schema.ts";
import { openSource } from "./source.ts";

/** A table whose columns all have a type: what training works on. */
export interface Frame {
  readonly rows: number;
  readonly columns: ReadonlyMap<string, Column>;
}

/** Reads training data, inferring the type of each column. */
export function toFrame(data: unknown): Frame {
  const source = openSource(data);
  const columns = new Map<string, Column>();
  for (const name of source.names) columns.set(name, inferColumn(source.read(name), name));
  return { rows: source.rows, columns };
}

export function schemaOf(frame: Frame): Schema {
  return Object.freeze([...frame.columns].map(([name, column]) => toField(name, column)));
}

export function columnOf(frame: Frame, name: string): Column {
  const column = frame.columns.get(name);
  if (!column) throw unknownColumn(name, frame.columns.keys());
  return column;
}
