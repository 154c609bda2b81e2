import type { Node } from "../expression/nodes.ts";
import { withBothSpellings } from "../expression/spellings.ts";

/** An expression and the name of its column. */
export interface Assignment {
  readonly name: string;
  readonly value: Node;
}

/** Which rows stay, and in what order: first `filter`, then `sample`, then `order`. */
export interface RowEdits<E = Node> {
  readonly filter?: E;
  /** Exactly `size` rows of each level of `by`. Rows repeat where a level has fewer. */
  readonly sample?: { readonly by: E; readonly size: number; readonly seed: number };
  /** A stable sort, with missing values last. */
  readonly order?: readonly { readonly by: E; readonly descending: boolean }[];
}

/** Every expression reads the columns as they came in. Then `drop`, `rename` and `set` apply. */
export interface Edits {
  readonly kind: "edits";
  readonly drop: readonly string[];
  readonly rename: readonly { readonly from: string; readonly to: string }[];
  readonly set: readonly Assignment[];
  readonly rows?: RowEdits;
}

export const NO_EDITS: Edits = Object.freeze({ kind: "edits", drop: [], rename: [], set: [] });

/** The same row edits over other expressions. */
export function mapRowEdits<A, B>(
  { filter, sample, order }: RowEdits<A>,
  change: (from: A) => B,
): RowEdits<B> {
  return {
    ...(filter !== undefined && { filter: change(filter) }),
    ...(sample && { sample: { ...sample, by: change(sample.by) } }),
    ...(order && { order: order.map((key) => ({ ...key, by: change(key.by) })) }),
  };
}

/** The expressions that decide which rows stay, and their order. */
export function rowExpressions({ filter, sample, order = [] }: RowEdits = {}): Node[] {
  return [filter, sample?.by, ...order.map(({ by }) => by)].filter((node) => node !== undefined);
}

/** Every expression in the edits. */
export function expressionsOf({ set, rows }: Edits): Node[] {
  return [...set.map(({ value }) => value), ...rowExpressions(rows)];
}

/** The same edits over other expressions. */
export function mapExpressions(edits: Edits, change: (node: Node) => Node): Edits {
  return {
    ...edits,
    set: edits.set.map(({ name, value }) => ({ name, value: change(value) })),
    ...(edits.rows && { rows: mapRowEdits(edits.rows, change) }),
  };
}

/** The same edits, in which text matches a constant in either of its Unicode spellings. */
function respelled(edits: Edits): Edits {
  return mapExpressions(edits, withBothSpellings(expressionsOf(edits)));
}

/** Columns after `drop`, `rename` and `set`. Old ones keep their places, and new ones come last. */
export function editColumns<T>(
  columns: ReadonlyMap<string, T>,
  edits: Edits,
  computed: readonly T[],
): Map<string, T> {
  const dropped = new Set(edits.drop);
  const renamed = new Map(edits.rename.map(({ from, to }) => [from, to]));
  const edited = new Map<string, T>();
  for (const [name, column] of columns) {
    if (!dropped.has(name)) edited.set(renamed.get(name) ?? name, column);
  }
  for (const [i, { name }] of edits.set.entries()) edited.set(name, computed[i]);
  return edited;
}

export const Edits = {
  NONE: NO_EDITS,
  expressions: expressionsOf,
  rowExpressions,
  map: mapExpressions,
  mapRows: mapRowEdits,
  editColumns,
  withBothSpellings: respelled,
};
