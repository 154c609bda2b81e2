import type { DatePart, ValueType } from "@munge/plan";
import type { Node } from "@munge/plan/internal";
import type { DialectName } from "../engine.ts";
import type { Lists } from "./lists.ts";

/**
 * All that differs between engines. Within a query, a number is a double and never NaN, text is never
 * empty, and a date is milliseconds since 1970, so that no session's time zone can matter.
 */
export interface Dialect {
  readonly name: DialectName;
  /** The engine's name in messages. */
  readonly title: string;
  /** The type in which each kind of value is stored. */
  readonly types: Readonly<Record<ValueType, string>>;
  /** The type that a stored column is read as. Any type that is not a number, boolean or date is read as text. */
  typeOf(stored: string): ValueType;
  /** The name of a stored value's type, in lower case, as the query runs. */
  typeName(stored: string): string;
  /** Whether `a` and `A` are one column. */
  readonly foldsCase: boolean;
  readonly mostColumns: number;
  readonly hasTransactions: boolean;
  /** The parts of a table's name that follow RENAME TO, if they are more than the last. */
  renamedAs?(parts: string[]): string[];

  identifier(name: string): string;
  text(value: string): string;
  /** A double, from digits that JavaScript wrote. */
  double(digits: string): string;
  /** The table function that reads this path, if it is a data file's. It reads the columns `texts` as text. */
  file?(path: string, texts?: readonly string[]): string | undefined;
  /** The options of COPY that write this path, if it is a data file's. */
  fileOptions?(path: string): string | undefined;
  /**
   * Where there are transactions: a query for the columns of a table that may not be there. It gives their
   * names, their types, and whether the table must be emptied instead of dropped. `table` is `name` quoted.
   */
  lookUp?(name: string, table: string): string;
  /** A value for a column of this type, where an INSERT would not convert it, or not exactly. */
  assign?(x: string, type: string): string;
  /** A query for the columns of a table: their names, then their types. */
  describe(table: string): string;
  /** Ends a layer, where the engine would otherwise copy its expressions into each use. */
  readonly fence?: string;
  /** The same condition, kept in its layer, where the engine would copy every earlier layer into it. */
  pinned?(condition: string): string;

  nanToNull(x: string): string;
  /** Wraps `floor` or `ceil`, so that it gives a double of any size. */
  whole(name: "floor" | "ceil", x: string): string;
  /** `a % b`, with the sign of `a`. Both are finite, and `b` is neither 0 nor larger than `a`. */
  remainder(a: string, b: string): string;
  /** Whether a result too large or too small for a double is an error. */
  readonly refusesRange: boolean;
  /** Whether a double is one of these constants, where `IN` would be slow. */
  isAmong?(x: string, values: readonly string[]): string;
  /** The sum of trees that are held as data, where the engine cannot plan so many as CASE. */
  walkTrees?(trees: Node<"trees">, operands: readonly string[]): string;
  /** Makes text compare by code point. */
  byCodePoint(x: string): string;
  /** A boolean whose evaluation fails with this message. */
  raise(message: string): string;

  /** The end of the text, in a regular expression. */
  readonly endOfText: string;
  matches(x: string, pattern: string): string;
  /** A group of a match. Where there is none, it is empty or null. */
  group(x: string, pattern: string, index: number): string;
  /** Whether a pattern takes the longest match, as POSIX says, and not the first that it finds. */
  readonly takesLongestMatch: boolean;
  /** Replaces every match with pieces of text, and with groups by their numbers. */
  replaceMatches(x: string, pattern: string, replacement: readonly (string | number)[]): string;
  /** Where `part` first is in text, from 1, or else 0. */
  position(x: string, part: string): string;
  /** The double that text spells in decimals, or null if it is too large. */
  parseNumber(x: string): string;
  /** The fewest decimals that tell a double from all others, with or without an exponent. */
  digitsOf(x: string): string;

  readonly lists: Lists;
  /** Where a window's frame cannot leave out the rows of the current time. */
  readonly beforePeers?: {
    /** A list of the values in a frame that are present, and are of an earlier time. */
    values(x: string, time: string, frame: string): string;
    /** What one of SQL's aggregates would give of such a list. */
    aggregate(name: "count" | "sum" | "min" | "max" | "stddev_samp", list: string): string;
  };

  toMilliseconds(stored: string): string;
  fromMilliseconds(x: string): string;
  daysSince1970(date: string): string;
  datePart(x: string, part: DatePart, timeZone: string): string;

  /** A 64-bit hash of some values. */
  hash(values: readonly string[]): string;
  /** In a select list, repeats the row this many times. */
  repeat(times: string): string;

  /** Aggregates that give a list. */
  readonly quantiles: {
    continuous(x: string, probabilities: readonly string[]): string;
    discrete?(x: string, probabilities: readonly string[]): string;
    approximate?(x: string, probabilities: readonly string[]): string;
    /**
     * Where `continuous` does not scale: the values at these ranks from 0, given that they lie from
     * `low` to `high`. It holds only the values in between.
     */
    ranked?(x: string, ranks: readonly number[], low: string, high: string): string;
  };
}

/** Quotes by doubling the mark. */
export function enclose(mark: string, text: string): string {
  return `${mark}${text.replaceAll(mark, mark + mark)}${mark}`;
}

/** The names that `EXTRACT` takes, on DuckDB and Postgres. */
export const EXTRACTED: Record<DatePart, string> = {
  year: "YEAR",
  quarter: "QUARTER",
  month: "MONTH",
  day: "DAY",
  weekday: "ISODOW",
  dayOfYear: "DOY",
  hour: "HOUR",
  minute: "MINUTE",
};

/** A replacement as DuckDB and Postgres read it. `whole` is what stands for the whole match. */
export function withBackslashes(replacement: readonly (string | number)[], whole: string): string {
  const written = replacement.map((part) =>
    typeof part === "string" ? part.replaceAll("\\", "\\\\") : `\\${part || whole}`,
  );
  return written.join("");
}
