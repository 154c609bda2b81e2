import { type Dialect, EXTRACTED, enclose, withBackslashes } from "./dialect.ts";
import { duckdbLists } from "./duckdb-lists.ts";

/** A literal cannot hold the NUL character, so that is joined in. */
function text(value: string): string {
  const parts = value.split("\0").map((part) => enclose("'", part));
  return parts.length === 1 ? parts[0] : `(${parts.join(" || chr(0) || ")})`;
}

/** Its group is the first letter of CSV or TSV. */
const DATA_FILE = /\.(?:parquet|([ct])sv(?:\.gz)?)$/i;

const fromMilliseconds = (x: string) => `epoch_ms(CAST(${x} AS BIGINT))`;

const types = { number: "DOUBLE", string: "VARCHAR", boolean: "BOOLEAN", date: "TIMESTAMP" };

export const duckdb: Dialect = {
  name: "duckdb",
  title: "DuckDB",
  types,
  typeOf(stored) {
    if (/^(?:U?(?:TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\(.*\))$/.test(stored)) {
      return "number";
    }
    if (/^(?:DATE|TIMESTAMP[\w ]*)$/.test(stored)) return "date";
    return stored === "BOOLEAN" ? "boolean" : "string";
  },
  typeName: (stored) => `lower(typeof(${stored}))`,
  foldsCase: true,
  mostColumns: Number.POSITIVE_INFINITY,
  hasTransactions: true,

  identifier: (name) => enclose('"', name),
  text,
  // Without an exponent it would be a decimal, whose conversion can be off by a digit.
  double: (digits) => (digits.includes("e") ? digits : `${digits}e0`),
  file(path, texts = []) {
    const [isFile, letter] = DATA_FILE.exec(path) ?? [];
    if (!isFile) return undefined;
    // DuckDB takes a path as a pattern. Brackets are common in names, so only * and ? stay wild.
    const pattern = text(path.includes("://") ? path : path.replaceAll("[", "[[]"));
    if (!letter) return `read_parquet(${pattern})`;
    const types = texts.map((name) => `${text(name)}: 'VARCHAR'`).join(", ");
    const typesOption = texts.length > 0 ? `, types = {${types}}` : "";
    return `read_csv(${pattern}, header = true${typesOption})`;
  },
  fileOptions(path) {
    const [isFile, letter] = DATA_FILE.exec(path) ?? [];
    if (!isFile) return undefined;
    if (!letter) return "FORMAT parquet";
    return `FORMAT csv, DELIMITER ${text(letter.toLowerCase() === "t" ? "\t" : ",")}`;
  },
  lookUp(name) {
    // Of two parts, the first may be a schema or an attached database.
    const [table, second, first] = name
      .split(".")
      .reverse()
      .map((part) => `lower(${text(part)})`);
    const [database, schema] = ["lower(database_name)", "lower(schema_name)"];
    let place = "in_search_path(database_name, schema_name)";
    if (first) place = `${database} = ${first} AND ${schema} = ${second}`;
    else if (second) {
      place = `(database_name = current_database() AND ${schema} = ${second} OR ${database} = ${second} AND schema_name = 'main')`;
    }
    return `SELECT column_name, data_type, false FROM duckdb_columns() WHERE NOT internal AND lower(table_name) = ${table} AND ${place}`;
  },
  describe: (table) => `DESCRIBE SELECT * FROM ${table}`,

  nanToNull: (x) => `NULLIF(${x}, 'NaN'::DOUBLE)`,
  whole: (name, x) => `${name}(${x})`,
  remainder: (a, b) => `${a} % ${b}`,
  refusesRange: false,
  // DuckDB turns each IN of five values or more into a join, and cannot plan the thousands in a forest.
  isAmong: (x, values) => `list_contains([${values.join(", ")}], ${x})`,
  byCodePoint: (x) => x,
  raise: (message) => `CAST(error(${message}) AS BOOLEAN)`,

  endOfText: "$",
  matches: (x, pattern) => `regexp_matches(${x}, ${pattern})`,
  group: (x, pattern, index) => `regexp_extract(${x}, ${pattern}, ${index})`,
  takesLongestMatch: false,
  replaceMatches: (x, pattern, replacement) =>
    `regexp_replace(${x}, ${pattern}, ${text(withBackslashes(replacement, "0"))}, 'g')`,
  position: (x, part) => `instr(${x}, ${part})`,
  parseNumber: (x) =>
    `CASE WHEN isfinite(TRY_CAST(${x} AS DOUBLE)) THEN TRY_CAST(${x} AS DOUBLE) END`,
  digitsOf: (x) => `CAST(${x} AS VARCHAR)`,

  toMilliseconds: (stored) => `floor(epoch_us(${stored}) / 1000)`,
  fromMilliseconds,
  daysSince1970: (date) => `(${date} - DATE '1970-01-01')`,
  datePart(x, part, timeZone) {
    const utc = fromMilliseconds(x);
    const local = timeZone === "UTC" ? utc : `timezone(${text(timeZone)}, timezone('UTC', ${utc}))`;
    return `EXTRACT(${EXTRACTED[part]} FROM ${local})`;
  },

  // The inner hash combines its values too simply for its bits to be used as they are.
  hash: (values) => `hash(hash(${values.join(", ")}))`,
  repeat: (times) => `unnest(range(${times}))`,

  lists: duckdbLists(text, types),

  quantiles: {
    continuous: (x, probabilities) => `quantile_cont(${x}, [${probabilities.join(", ")}])`,
    discrete: (x, probabilities) => `quantile_disc(${x}, [${probabilities.join(", ")}])`,
    approximate: (x, probabilities) =>
      `approx_quantile(${x}, [${probabilities.join(", ")}]::FLOAT[])`,
  },
};
