import { checkOption, type Data, MungeError, type ValueType } from "@munge/base";
import { Column, locate, quote, Scalar, Source, show, unknownColumn } from "@munge/base/internal";
import { type ConstantColumn, type KeyedTable, keyOf, rowsByKey } from "./keyed-table.ts";
import type { Expr } from "./nodes.ts";
import { toNode } from "./operands.ts";
import { makeNode } from "./typing.ts";

/** The table goes into a model's file, its module and its SQL. */
const MOST_ROWS = 1_000_000;
const MOST_CELLS = 10_000_000;

/**
 * The columns of the row of a table whose keys match, by name. `on` has the value to match for each of
 * the table's key columns. With no `columns`, it gives all the others. Where no row matches they are
 * missing, and a missing key matches nothing. The table becomes part of the expression.
 *
 * @example
 * ```ts
 * const rates = [{ code: "EUR", rate: 2 }, { code: "JPY", rate: 0.01 }];
 * const rateOf = defineColumnMungebit({
 *   name: "rateOf",
 *   apply: (currency) => lookupRow(rates, { code: currency }),
 * });
 * munge([{ currency: "EUR" }], [rateOf("currency")]).objects(); // → [{ rate: 2 }]
 * ```
 */
export function lookupRow(
  table: Data,
  on: Readonly<Record<string, Expr>>,
  columns?: readonly string[],
): Map<string, Expr> {
  const source = Source.open(table);
  const keyNames = Object.keys(on);
  checkOption("on", on, keyNames.length > 0, "one key or more");
  const names = columns ?? source.names.filter((name) => !keyNames.includes(name));
  checkSize(source.rows, keyNames.length + names.length);

  const args = keyNames.map((name) => toNode(on[name]));
  const whole = {
    keys: keyNames.map((name, k) => readColumn(source, name, args[k].type)),
    columns: names.map((name) => readColumn(source, name)),
  };
  const joined = makeNode({ kind: "join", table: matchable(whole, keyNames) }, args);
  return new Map(names.map((name, index) => [name, makeNode({ kind: "joined", index }, [joined])]));
}

function checkSize(rows: number, columns: number): void {
  if (rows === 0) throw new MungeError("BAD_ARGUMENT", "the table to join has no rows.");
  if (rows <= MOST_ROWS && rows * columns <= MOST_CELLS) return;
  const [most, cells] = [MOST_ROWS, MOST_CELLS].map((count) => count.toLocaleString("en"));
  const problem = `a table to join may have up to ${most} rows and ${cells} cells, and this one has ${rows} rows of ${columns}. Take fewer "columns", or join it before the data comes to the model.`;
  throw new MungeError("LIMIT_EXCEEDED", problem);
}

/** A key is read as the type that it is matched with. */
function readColumn(source: Source, name: string, type?: ValueType): ConstantColumn {
  try {
    if (!source.has(name)) throw unknownColumn(name, source.names);
    const raw = source.read(name);
    const column = type ? Column.from(raw, { type }, name) : Column.infer(raw, name);
    const values = Array.from({ length: source.rows }, (_, row) => Column.scalarAt(column, row));
    return { type: column.type, values };
  } catch (thrown) {
    const { code, message } = locate(thrown, {});
    throw new MungeError(code, `in the table to join: ${message}`, { column: name });
  }
}

/** Refuses a repeated key, leaves out the rows that lack one, and adds the other Unicode spelling of each. */
function matchable(whole: KeyedTable, keyNames: readonly string[]): KeyedTable {
  const firstRows = rowsByKey(whole);
  const kept: { row: number; parts: Scalar[] }[] = [];
  const respelled = new Set<Scalar | undefined>();
  for (const row of whole.keys[0].values.keys()) {
    const parts = whole.keys.map(({ values }) => values[row]);
    const key = keyOf(parts);
    if (key === undefined) continue;
    const first = firstRows.get(key) as number;
    if (first !== row) {
      const shown = parts.map(
        (part, k) => `${quote(keyNames[k])} is ${show(Scalar.toValue(part, whole.keys[k].type))}`,
      );
      const problem = `rows ${first + 1} and ${row + 1} of the table to join have the same key: ${shown.join(" and ")}. Keep one row for each key.`;
      throw new MungeError("BAD_VALUE", problem, { column: keyNames[0] });
    }
    kept.push({ row, parts });
    for (const form of ["NFC", "NFD"]) {
      const other = parts.map((part) => (typeof part === "string" ? part.normalize(form) : part));
      if (firstRows.has(keyOf(other)) || respelled.has(keyOf(other))) continue;
      respelled.add(keyOf(other));
      kept.push({ row, parts: other });
    }
  }
  return {
    keys: whole.keys.map(({ type }, k) => ({ type, values: kept.map(({ parts }) => parts[k]) })),
    columns: whole.columns.map(({ type, values }) => ({
      type,
      values: kept.map(({ row }) => values[row]),
    })),
  };
}
