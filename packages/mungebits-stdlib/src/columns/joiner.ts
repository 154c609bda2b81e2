import { defineMungebit } from "@munge/mungebit";
import { checkOption, count, type Data, lookupRow, rowCount, summarize } from "@munge/plan";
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
    }
    return { added };
  },
  apply: (_, { added }) => ({ set: added }),
  describe(_, { added }, { table, on }) {
    const rows = counted("numRows" in table ? table.numRows() : table.length, "row");
    const keys = listed(keysOf(on), ([own]) => brief(own));
    return `${listed([...added.keys()], brief)} by ${keys}, from ${rows}`;
  },
});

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
