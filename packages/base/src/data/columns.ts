import { convert, type Scalar, toValue } from "./conversion.ts";
import { writtenDates } from "./date-formats.ts";
import { encodeText } from "./dictionary.ts";
import { inferType } from "./inference.ts";
import type { Typed, Value, ValueType } from "./schema.ts";
import {
  checkFullCells,
  entryAt,
  type SparseColumn,
  sparseColumns,
  takeEntries,
} from "./sparse.ts";

/** Numbers, booleans (0 or 1) or dates (milliseconds). Missing is NaN. */
export interface NumericColumn {
  readonly type: "number" | "boolean" | "date";
  readonly values: Float64Array;
  readonly levels?: undefined;
  /** The format of dates that a file did not write in ISO 8601. */
  readonly format?: string;
  /** Where the column is held without its zeros. Reading `values` then writes it in full. */
  readonly entries?: SparseColumn["entries"];
}

/** Dictionary-coded text. Missing is −1. The dictionary may hold strings that no row uses. */
export interface TextColumn {
  readonly type: "string";
  readonly codes: Int32Array;
  readonly dictionary: readonly string[];
  readonly levels?: readonly string[];
  readonly entries?: undefined;
}

/** A column is never written to once made, so tables can share it. */
export type Column<T extends ValueType = ValueType> = T extends "string"
  ? TextColumn
  : NumericColumn;

/** A column as it arrives: one of ours, or values of any kind. */
export type RawColumn = Column | ArrayLike<unknown>;

export function isColumn(raw: RawColumn): raw is Column {
  return "type" in raw;
}

export function lengthOf(column: Column): number {
  return column.type === "string" ? column.codes.length : (column.entries ?? column.values).length;
}

export function scalarAt(column: Column, index: number): Scalar {
  if (column.entries) return entryAt(column.entries, index);
  if (column.type !== "string") return column.values[index];
  const code = column.codes[index];
  return code < 0 ? null : column.dictionary[code];
}

export function valueAt(column: Column, index: number): Value {
  return toValue(scalarAt(column, index), column.type);
}

/** The values of a column in a new plain array. */
export function toArray(column: Column): Value[] {
  const values = new Array<Value>(lengthOf(column));
  for (let i = 0; i < values.length; i++) values[i] = valueAt(column, i);
  return values;
}

/** The values of any column. They are not to be written to. */
export function valuesOf(raw: RawColumn): ArrayLike<unknown> {
  return isColumn(raw) ? toArray(raw) : raw;
}

/** Converts a column to a known type. One that has the type already is shared. */
export function convertColumn(
  raw: RawColumn,
  { type, levels, format }: Typed,
  name: string,
): Column {
  if (isColumn(raw)) {
    if (raw.type !== type) return convertColumn(toArray(raw), { type, levels, format }, name);
    return raw.type === "string" && raw.levels !== levels ? { ...raw, levels } : raw;
  }
  if (type === "string") return { type, ...encodeText(raw, name), levels };
  if (type === "number" && raw instanceof Float64Array) return { type, values: raw };
  const values = new Float64Array(raw.length);
  const written = format === undefined ? undefined : writtenDates(format);
  for (let i = 0; i < values.length; i++) {
    const value = written ? written(raw[i]) : raw[i];
    const ready = type === "number" && typeof value === "number";
    values[i] = ready ? value : (convert(value, type, name, i) as number);
  }
  return { type, values };
}

/** Converts a training column to the type that its values have. */
export function inferColumn(raw: RawColumn, name: string): Column {
  if (isColumn(raw)) return raw;
  const type = raw instanceof Float64Array ? "number" : inferType(raw, name);
  return convertColumn(raw, { type }, name);
}

/** The rows at `indices`, in that order. */
export function takeRows<C extends RawColumn>(raw: C, indices: ArrayLike<number>): C;
export function takeRows(raw: RawColumn, indices: ArrayLike<number>): RawColumn {
  const fill = <A extends Record<number, unknown>>(target: A, from: ArrayLike<unknown>): A => {
    for (let i = 0; i < indices.length; i++)
      (target as Record<number, unknown>)[i] = from[indices[i]];
    return target;
  };
  if (!isColumn(raw)) return fill(new Array<unknown>(indices.length), raw);
  if (raw.entries) return takeEntries(raw.entries, indices);
  return raw.type === "string"
    ? { ...raw, codes: fill(new Int32Array(indices.length), raw.codes) }
    : { ...raw, values: fill(new Float64Array(indices.length), raw.values) };
}

/** Making and reading a column, however its values are stored. */
export const Column = {
  from: convertColumn,
  infer: inferColumn,
  inferType,
  is: isColumn,
  length: lengthOf,
  scalarAt,
  valueAt,
  toArray,
  values: valuesOf,
  take: takeRows,
  sparse: sparseColumns,
  checkFullCells,
};
