import { ColumnTable, type Table } from "arquero";
import { type Column, isColumn, lengthOf, type RawColumn, takeRows, valueAt } from "./columns.ts";
import type { Value } from "./schema.ts";

/** What Munge takes as data: an arquero table, or an array of row objects. */
export type Data = Table | readonly object[];

/** Lets arquero read text, booleans, dates and sparse numbers where they lie. */
class ColumnView {
  readonly length: number;

  constructor(readonly column: Column) {
    this.length = lengthOf(column);
  }

  /** The levels, if the column is a factor. */
  get levels(): readonly string[] | undefined {
    return this.column.levels;
  }

  at(index: number): Value | undefined {
    const row = index < 0 ? index + this.length : index;
    return row >= 0 && row < this.length ? valueAt(this.column, row) : undefined;
  }

  *[Symbol.iterator](): Iterator<Value> {
    for (let i = 0; i < this.length; i++) yield valueAt(this.column, i);
  }
}

/** Goes by shape, since the caller may have another copy of arquero. */
export function isTable(value: unknown): value is Table {
  const table = value as Partial<Table> | null | undefined;
  return typeof table?.columnNames === "function" && typeof table.numRows === "function";
}

/** An arquero table over these columns. Nothing is copied. */
export function toTable(columns: ReadonlyMap<string, RawColumn>): ColumnTable {
  const entries = [...columns].map(([name, raw]) => {
    if (!isColumn(raw)) return [name, raw];
    return [name, raw.type === "number" && !raw.entries ? raw.values : new ColumnView(raw)];
  });
  return new ColumnTable(Object.fromEntries(entries), [...columns.keys()]);
}

/** A column of a table as the table shows it, after its filter and order. */
export function readTableColumn(table: Table, name: string): RawColumn {
  const stored = table.column(name) ?? [];
  let raw: RawColumn;
  if (stored instanceof ColumnView) raw = stored.column;
  else if (stored instanceof Float64Array) raw = { type: "number", values: stored };
  else if (Array.isArray(stored)) raw = stored;
  else raw = Array.from({ length: stored.length }, (_, i) => stored.at(i));
  return table.isFiltered() || table.isOrdered() ? takeRows(raw, table.indices()) : raw;
}
