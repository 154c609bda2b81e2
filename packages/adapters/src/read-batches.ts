import { type Frame, quote, Typed, warner } from "@munge/base/internal";
import type { Field, MungeError } from "@munge/plan";
import type { ReadOptions } from "./options.ts";
import { checkReadOptions } from "./reading/check-options.ts";
import {
  columnWarner,
  findColumn,
  type RowFault,
  rowError,
  type Selection,
  typeColumns,
} from "./reading/columns.ts";
import { unsettledCentury } from "./reading/doubts.ts";
import { speller } from "./reading/look-alikes.ts";
import { ruleAtTop, totalsAtEnd } from "./reading/odd-rows.ts";
import { type Origin, rawBatches } from "./reading/open.ts";
import type { RawBatch } from "./reading/raw.ts";
import type { Wanted } from "./reading/wanted.ts";

/** Some rows of a file, in the types that were asked for. */
export interface TypedBatch extends Frame {
  /** The rows that could not be read. Their cells are missing. */
  readonly faults: ReadonlyMap<number, RowFault>;
  /** For each column, the rows that lack its key. */
  readonly gaps: ReadonlyMap<string, readonly number[]>;
  /** Whether rows name their own columns, so that one may be in some batches only. */
  readonly keyed: boolean;
  readonly raw: RawBatch;
  error(row: number, fault: RowFault): MungeError;
}

/**
 * Reads a file a little at a time, with the types of `schema` and with no guessing. A field that the file
 * lacks is left out, and text is matched to a field's `levels`. With `withOthers`, the file's other columns
 * come too, as text.
 */
export async function* readBatches(
  origin: Origin,
  schema: readonly Field[],
  options: ReadOptions,
  withOthers = false,
): AsyncGenerator<TypedBatch> {
  checkReadOptions(options);
  const file = origin.name;
  const warn = onceEach(warner(options));
  const types = new Map<string, Wanted>(schema.map((field) => [field.name, Typed.of(field)]));
  const spellers = schema.flatMap(({ name, levels }) =>
    levels?.length ? { name, spell: speller(levels, columnWarner(file, name, options)) } : [],
  );

  function select(names: readonly string[]): Selection[] {
    const fields = schema
      .map(({ name }) => ({ name, index: findColumn(names, name, file), wanted: types.get(name) }))
      .filter(({ index }) => index >= 0);
    if (!withOthers) return fields;
    const taken = new Set(fields.map(({ index }) => index));
    const others = names
      .map((name, index): Selection => ({ name, index, wanted: { type: "string" } }))
      .filter(({ index }) => !taken.has(index));
    return [...fields, ...others];
  }

  function wants(names: string[]): string[] {
    return withOthers ? names : [...new Set(select(names).map(({ index }) => names[index]))];
  }

  const doubted = new Set<string>();
  let lastWithRows: RawBatch | undefined;
  for await (const raw of rawBatches(origin, options, { wants })) {
    const { columns, faults, gaps, settled } = typeColumns(raw, select(raw.names), file, {
      ...options,
      onWarning: warn,
    });
    // What one batch has settled holds for the rest, so that 01/02 and 1.234 keep one meaning.
    for (const [name, wanted] of settled) types.set(name, wanted);
    for (const [name, column] of columns) {
      const doubt = doubted.has(name) ? undefined : unsettledCentury(column);
      if (doubt === undefined) continue;
      doubted.add(name);
      columnWarner(file, name, options)(doubt);
    }
    const isDelimited = raw.unit === "line" && !raw.keyed;
    for (const { name, spell } of spellers) {
      const column = columns.get(name);
      if (column) columns.set(name, spell(column, isDelimited));
    }
    if (!lastWithRows) {
      for (const message of ruleAtTop(raw, file)) warn(message);
    }
    if (raw.rows > 0) lastWithRows = raw;
    yield {
      columns,
      faults,
      gaps,
      rows: raw.rows,
      keyed: raw.keyed === true,
      raw,
      error: (row, fault) => rowError(raw, file, row, fault),
    };
  }
  const lastWarnings = lastWithRows
    ? totalsAtEnd(lastWithRows, file)
    : [`${quote(file)} has no rows.`];
  for (const message of lastWarnings) warn(message);
}

/** Each batch may give the same warning. */
function onceEach(warn: (message: string) => void): (message: string) => void {
  const given = new Set<string>();
  return (message) => {
    if (!given.has(message)) warn(message);
    given.add(message);
  };
}
