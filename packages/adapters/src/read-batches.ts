import type { Field, MungeError } from "@munge/plan";
import { type Frame, typeOfField } from "@munge/plan/internal";
import { placeAmong, type RowFault, rowError, typeColumns } from "./reading/columns.ts";
import { type Origin, rawBatches } from "./reading/open.ts";
import { checkReadOptions, type ReadOptions } from "./reading/options.ts";
import type { RawBatch } from "./reading/raw.ts";

/** Some rows of a file, in the types that were asked for. */
export interface Batch extends Frame {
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
 * lacks is left out. With `others`, the file's other columns come too, as text.
 */
export async function* readBatches(
  origin: Origin,
  schema: readonly Field[],
  options: ReadOptions,
  others = false,
): AsyncGenerator<Batch> {
  checkReadOptions(options);
  const placesIn = (names: readonly string[]) =>
    schema.map(({ name }) => placeAmong(names, name, origin.name));
  const wants = (names: string[]) =>
    others ? names : [...new Set(placesIn(names).flatMap((place) => names[place] ?? []))];
  for await (const raw of rawBatches(origin, options, { wants })) {
    const places = placesIn(raw.names);
    const known = schema.flatMap((field, i) =>
      places[i] < 0 ? [] : [[field.name, places[i], typeOfField(field)] as const],
    );
    const rest = others
      ? raw.names.flatMap((name, k) =>
          places.includes(k) ? [] : [[name, k, { type: "string" }] as const],
        )
      : [];
    const keyed = raw.names.length === 0 || raw.cells(0).gaps !== undefined;
    yield {
      ...typeColumns(raw, [...known, ...rest], origin.name, options),
      rows: raw.rows,
      keyed,
      raw,
      error: (row, fault) => rowError(raw, origin.name, row, fault),
    };
  }
}
