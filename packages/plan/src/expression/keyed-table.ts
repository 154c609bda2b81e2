import type { ValueType } from "@munge/base";
import type { Scalar } from "@munge/base/internal";

/** A column of constants. */
export interface ConstantColumn {
  readonly type: ValueType;
  readonly values: readonly Scalar[];
}

/** A table in which no key is missing, and no two rows have the same keys. */
export interface KeyedTable {
  readonly keys: readonly ConstantColumn[];
  readonly columns: readonly ConstantColumn[];
}

/** What a Map can tell apart in place of several values. Undefined if one of them is missing. */
export function keyOf(parts: readonly Scalar[]): Scalar | undefined {
  if (parts.some((part) => part === null || Number.isNaN(part))) return undefined;
  if (parts.length === 1) return parts[0];
  let key = "";
  for (const part of parts) key += typeof part === "string" ? `${part.length}:${part}` : `${part},`;
  return key;
}

const indexes = new WeakMap<KeyedTable, Map<Scalar | undefined, number>>();

/** The row of each key. Of two rows with one key, it has the first. */
export function rowsByKey(table: KeyedTable): ReadonlyMap<Scalar | undefined, number> {
  const known = indexes.get(table);
  if (known) return known;
  const index = new Map<Scalar | undefined, number>();
  for (let row = table.keys[0].values.length - 1; row >= 0; row--) {
    index.set(keyOf(table.keys.map(({ values }) => values[row])), row);
  }
  indexes.set(table, index);
  return index;
}

/** Returns a function that gives the row with these keys, or −1. */
export function rowFinder(table: KeyedTable): (keys: readonly Scalar[]) => number {
  const index = rowsByKey(table);
  return (keys) => index.get(keyOf(keys)) ?? -1;
}
