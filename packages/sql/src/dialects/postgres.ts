import { quote } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import { type Dialect, EXTRACTED, enclose, withBackslashes } from "./dialect.ts";
import { postgresLists } from "./postgres-lists.ts";

const LONGEST_NAME = 63;

function text(value: string): string {
  if (value.includes("\0")) {
    const problem = `Postgres cannot hold the NUL character in ${quote(value)}. Replace it first.`;
    throw new MungeError("NOT_TRANSLATABLE", problem);
  }
  // E'…' reads the same whatever standard_conforming_strings is.
  return value.includes("\\")
    ? `E${enclose("'", value.replaceAll("\\", "\\\\"))}`
    : enclose("'", value);
}

const toTimestamp = (x: string) => `to_timestamp(${x} / 1000)`;

const orderedSetAggregate = (name: string) => (x: string, probabilities: readonly string[]) =>
  `${name}(ARRAY[${probabilities.join(", ")}]) WITHIN GROUP (ORDER BY ${x})`;

const types = { number: "float8", string: "text", boolean: "boolean", date: "timestamptz" };

export const postgres: Dialect = {
  name: "postgres",
  title: "Postgres",
  types,
  typeOf(stored) {
    if (/^(?:int[248]|float[48]|numeric)$/.test(stored)) return "number";
    if (/^(?:date|timestamp|timestamptz)$/.test(stored)) return "date";
    return stored === "bool" ? "boolean" : "string";
  },
  typeName: (stored) => `pg_typeof(${stored})::text`,
  foldsCase: false,
  mostColumns: 1600,
  hasTransactions: true,

  identifier(name) {
    if (new TextEncoder().encode(name).length <= LONGEST_NAME) return enclose('"', name);
    const problem = `Postgres would cut the name ${quote(name)} to ${LONGEST_NAME} bytes. Shorten it, with renamer if a step makes it.`;
    throw new MungeError("NOT_TRANSLATABLE", problem, { column: name });
  },
  text,
  double: (digits) => `${digits}::float8`,
  describe: (table) => `SELECT a.attname, coalesce(base.typname, t.typname) AS type
FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid LEFT JOIN pg_type base ON base.oid = t.typbasetype
WHERE a.attrelid = ${text(table)}::regclass AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum`,
  lookUp: (
    _,
    table,
  ) => `SELECT a.attname, format_type(coalesce(nullif(t.typbasetype, 0), t.oid), -1) AS type,
  NOT pg_has_role(c.relowner, 'USAGE') AND NOT pg_has_role(n.nspowner, 'USAGE') OR NOT has_schema_privilege(n.oid, 'CREATE')
  OR EXISTS (SELECT FROM pg_depend WHERE refobjid = c.oid AND classid = 'pg_rewrite'::regclass AND deptype = 'n') AS must_stay
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace JOIN pg_attribute a ON a.attrelid = c.oid JOIN pg_type t ON t.oid = a.atttypid
WHERE c.oid = to_regclass(${text(table)}) AND a.attnum > 0 AND NOT a.attisdropped`,
  // Text is not taken for a uuid, an enum or JSON without a cast, and a double becomes numeric with only
  // 15 digits. The type has no length here, since a cast would cut what is too long, where INSERT refuses it.
  assign(x, type) {
    // A large double is printed with an exponent, which an integer type does not read.
    const read = /^(?:smallint|integer|bigint)$/.test(type) ? "numeric" : type;
    return `CAST(CAST(${x} AS text) AS ${read})`;
  },
  fence: "OFFSET 0",

  nanToNull: (x) => `NULLIF(${x}, 'NaN'::float8)`,
  whole: (name, x) => `${name}(${x})`,
  // There is no % for doubles, and a cast to numeric rounds. So each operand becomes an integer × 2^e.
  remainder(a, b) {
    const exponent = (x: string) => `greatest(floor(ln(abs(${x})) / ln(2::float8)) - 55, -1074)`;
    const mantissa = (x: string) => `(${x} / 2::float8 ^ ${exponent(x)})::bigint`;
    const shift = `2::numeric ^ (${exponent(a)} - ${exponent(b)})::integer`;
    return `mod(${mantissa(a)} * ${shift}, ${mantissa(b)})::float8 * 2::float8 ^ ${exponent(b)}`;
  },
  refusesRange: true,
  byCodePoint: (x) => `(${x} COLLATE "C")`,
  // Plain SQL cannot raise an error, but a failed cast shows its text.
  raise: (message) => `CAST(${message} AS boolean)`,

  endOfText: "$",
  matches: (x, pattern) => `(${x} ~ ${pattern})`,
  group: (x, pattern, index) => `(regexp_match(${x}, ${pattern}))[${index}]`,
  takesLongestMatch: true,
  replaceMatches: (x, pattern, replacement) =>
    `regexp_replace(${x}, ${pattern}, ${text(withBackslashes(replacement, "&"))}, 'g')`,
  position: (x, part) => `strpos(${x}, ${part})`,
  // A cast to a double fails where it would overflow or underflow.
  parseNumber: (x) =>
    `CASE WHEN abs(${x}::numeric) < 2.5e-324 THEN 0 WHEN abs(${x}::numeric) <= 1.7976931348623158e308 THEN ${x}::float8 END`,
  // Postgres gives 1e23 as 9.999999999999999e+22, and fewer digits if extra_float_digits is below 1.
  digitsOf(x) {
    const rounded = (digits: number) => `ltrim(to_char(${x}, '9.${"9".repeat(digits - 1)}EEEE'))`;
    const isSafe = `${x} BETWEEN 1e-300 AND 1e300`;
    const arms = [15, 16].map((n) => `WHEN ${rounded(n)}::float8 = ${x} THEN ${rounded(n)}`);
    return `CASE WHEN ${isSafe} THEN CASE ${arms.join(" ")} ELSE ${rounded(17)} END ELSE ${x}::text END`;
  },

  toMilliseconds: (stored) =>
    `CASE WHEN isfinite(${stored}) THEN floor(EXTRACT(EPOCH FROM ${stored}) * 1000)::float8 END`,
  fromMilliseconds: (x) => `date_trunc('milliseconds', ${toTimestamp(`(${x} + 0.5)`)})`,
  daysSince1970: (date) => `(${date} - DATE '1970-01-01')`,
  datePart: (x, part, timeZone) =>
    `EXTRACT(${EXTRACTED[part]} FROM ${toTimestamp(x)} AT TIME ZONE ${text(timeZone)})`,

  hash: (values) => `hashtextextended(ROW(${values.join(", ")})::text, 0)`,
  repeat: (times) => `generate_series(1, ${times})`,

  lists: postgresLists(text, types),

  quantiles: {
    continuous: orderedSetAggregate("percentile_cont"),
    discrete: orderedSetAggregate("percentile_disc"),
  },
};
