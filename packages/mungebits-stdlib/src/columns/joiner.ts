import { defineMungebit, type Scope } from "@munge/mungebit";
import {
  type ColumnExpr,
  checkOption,
  count,
  type Data,
  type Expr,
  ifElse,
  isMissing,
  lookupRow,
  rowCount,
  summarize,
} from "@munge/plan";
import { namesIn } from "../refusals.ts";
import { brief, counted, listed } from "../wording.ts";

export interface JoinerOptions {
  /** The key columns, which both tables have. Where their names differ, the table's name for each of yours. */
  on: string | readonly string[] | Readonly<Record<string, string>>;
  /** The columns to add. Default: all but the keys. */
  columns?: string | readonly string[];
}

/**
 * Adds the columns of the row of a table that has the same keys. Where no row has, they are missing. The
 * table is saved in the model, and may have up to 1,000,000 rows and 10,000,000 cells. A key that it has
 * twice is refused.
 *
 * Counterparts: dplyr's `left_join`, and skrub's `Joiner` with exact keys. Syberia, recipes and
 * scikit-learn have none.
 *
 * @example
 * ```ts
 * const stores = [{ store: 1, town: "Ayr" }, { store: 2, town: "Ely" }];
 * munge([{ store: 2 }, { store: 9 }], [joiner(stores, { on: "store" })]).objects();
 * // → [{ store: 2, town: "Ely" }, { store: 9, town: null }]
 * ```
 */
export const joiner = /* @__PURE__ */ defineMungebit({
  name: "joiner",
  readArguments: (table: Data, options: JoinerOptions, ...unused: []) => ({
    selector: [],
    options: { ...options, table },
    unused,
  }),
  defaults: {
    table: [] as Data,
    on: [] as JoinerOptions["on"],
    columns: undefined as JoinerOptions["columns"],
  },
  check({ on, columns }) {
    checkOption("on", on, keysOf(on).length > 0, "the name of a key column, or several");
    if (columns !== undefined) namesIn("columns", columns);
  },
  *learn(_, { table, on, columns }, scope) {
    const keys = Object.fromEntries(keysOf(on).map(([own, other]) => [other, scope.column(own)]));
    const added = lookupRow(table, keys, columns === undefined ? undefined : [columns].flat());
    const found = yield* summarize({ rows: rowCount(), present: [...added.values()].map(count) });
    if (added.size === 0) scope.warn("the table has no column to add.");
    else if (found.rows > 0 && found.present.every((present) => present === 0)) {
      scope.warn(
        "no row gets a value from the table. Do the keys differ in case, padding or type?",
      );
    } else yield* warnOfOtherTypes(table, keys, scope);
    return { added };
  },
  apply: (_, { added }) => ({ set: added }),
  describe(_, { added }, { table, on }) {
    const rows = counted("numRows" in table ? table.numRows() : table.length, "row");
    const keys = listed(keysOf(on), ([own]) => brief(own));
    return `${listed([...added.keys()], brief)} by ${keys}, from ${rows}`;
  },
});

/** A key that is read as another type may be spelt in another way, as 501 is not "00501". */
function* warnOfOtherTypes(table: Data, keys: Readonly<Record<string, ColumnExpr>>, scope: Scope) {
  const names = Object.keys(keys);
  const values = names.map((name) => valuesIn(table, name));
  const unlike = names.find((name, k) => values[k].some((value) => isOtherType(value, keys[name])));
  if (unlike === undefined) return;

  // The table's own columns may be missing in a row that matches, so this looks up one that never is.
  const marked = values[0].map((_, row) => ({ ...values.map((column) => column[row]), found: 1 }));
  const [found] = lookupRow(marked, Object.fromEntries(Object.values(keys).entries())).values();
  const hasKeys = Object.values(keys).reduce<Expr | number>(
    (rest, key) => ifElse(isMissing(key), null, rest),
    1,
  );
  const [keyed, matched] = yield* summarize([count(hasKeys as Expr), count(found)]);
  if (matched === keyed) return;
  scope.warn(
    `the table has no match for ${counted(keyed - matched, "row")}, and its key ${brief(unlike)} has another type than column ${brief(keys[unlike].name)}. Give both one type: the number 501 does not match the text "00501".`,
  );
}

function valuesIn(table: Data, name: string): unknown[] {
  if ("numRows" in table) return Array.from(table.array(name));
  return table.map((row) => (row as Record<string, unknown>)[name]);
}

function isOtherType(value: unknown, { type }: ColumnExpr): boolean {
  if (value === null || value === undefined || value === "" || Number.isNaN(value)) return false;
  if (typeof value === "bigint") return type !== "number";
  return type !== (value instanceof Date ? "date" : typeof value);
}

/** Each key's name in the data, and in the table. */
function keysOf(on: JoinerOptions["on"]): [own: string, other: string][] {
  if (typeof on === "string" || Array.isArray(on))
    return namesIn("on", on).map((name) => [name, name]);
  const pairs = Object.entries(on ?? {});
  const others = namesIn(
    "on",
    pairs.map(([, other]) => other),
  );
  checkOption("on", on, new Set(others).size === others.length, "keys that are all different");
  return pairs;
}
