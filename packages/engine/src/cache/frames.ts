import { createHash } from "node:crypto";
import { deserialize, serialize } from "node:v8";
import { Column, type Frame } from "@munge/base/internal";
import type { Store } from "./store.ts";

/** A table as the hashes of its columns. */
export interface Listing {
  readonly rows: number;
  readonly columns: readonly (readonly [name: string, hash: string])[];
  /** The same for the keys of its rows. */
  readonly keys: Listing["columns"];
}

/** The arrays that hold a column. */
function arraysOf(column: Column): (Int32Array | Float64Array)[] {
  if (column.entries) return [column.entries.values, column.entries.rows];
  return [column.type === "string" ? column.codes : column.values];
}

const storedIn = ({ columns, keys = {} }: Frame): Column[] => [
  ...columns.values(),
  ...Object.values(keys),
];

/** Keeps each column once, under the hash of its content, however many steps leave it alone. */
export class Frames {
  /** The hash of each typed array that has been seen. */
  #hashes = new WeakMap<object, string>();

  constructor(private readonly store: Store) {}

  /** Call after users' code has seen a table, since it could have written to the columns. */
  forgetHashes(): void {
    this.#hashes = new WeakMap();
  }

  list({ rows, columns, keys = {} }: Frame): Listing {
    const hashes = (named: [string, Column][]) =>
      named.map(([name, column]) => [name, this.#hashOf(column)] as const);
    return { rows, columns: hashes([...columns]), keys: hashes(Object.entries(keys)) };
  }

  /** Stores the columns that are not in `input`, unless they could never fit. */
  save(frame: Frame, input: Listing): Listing | undefined {
    const inInput = new Set([...input.columns, ...input.keys].map(([, hash]) => hash));
    const added = storedIn(frame).filter((column) => !inInput.has(this.#hashOf(column)));
    const bytes = added.flatMap(arraysOf).reduce((sum, array) => sum + array.byteLength, 0);
    if (bytes > this.store.mostBytes) return undefined;
    for (const column of added) {
      const { entries } = column;
      this.store.set(this.#hashOf(column), serialize(entries ? { entries } : column));
    }
    return this.list(frame);
  }

  /** The frame that was listed, from the columns of `input` and the store. Undefined if one has gone. */
  load(listing: Listing, input: Frame): Frame | undefined {
    const inInput = new Map(storedIn(input).map((column) => [this.#hashOf(column), column]));
    const toSparse = Column.sparse(listing.rows);
    const readAll = (listed: Listing["columns"]) => {
      const columns = new Map<string, Column>();
      for (const [name, hash] of listed) {
        const column = inInput.get(hash) ?? this.#read(hash, toSparse);
        if (!column) return undefined;
        columns.set(name, column);
      }
      return columns;
    };
    const columns = readAll(listing.columns);
    const keys = readAll(listing.keys);
    if (!columns || !keys) return undefined;
    return {
      rows: listing.rows,
      columns,
      ...(keys.size > 0 && { keys: Object.fromEntries(keys) }),
    };
  }

  #read(hash: string, toSparse: ReturnType<typeof Column.sparse>): Column | undefined {
    const bytes = this.store.get(hash);
    const column: Column | undefined = bytes && deserialize(bytes);
    return column?.entries ? toSparse(column.entries) : column;
  }

  #hashOf(column: Column): string {
    const hashes = arraysOf(column).map((array) => {
      const hash = this.#hashes.get(array) ?? createHash("sha256").update(array).digest("hex");
      this.#hashes.set(array, hash);
      return hash;
    });
    const metadata =
      column.type === "string"
        ? [column.dictionary, column.levels]
        : [column.format, column.entries?.length];
    return createHash("sha256")
      .update(JSON.stringify([column.type, hashes, metadata]))
      .digest("hex");
  }
}
