import { quote } from "@munge/base/internal";
import { type DatePart, MungeError } from "@munge/plan";
import { type Dialect, EXTRACTED, enclose } from "./dialect.ts";
import { sparkLists, sparkText as text } from "./spark-lists.ts";
import { walkTrees } from "./spark-trees.ts";

/** `approx_percentile` is off by at most one rank in this many. */
const ACCURACY = 10_000;

const PARTS: Record<DatePart, string> = { ...EXTRACTED, weekday: "DAYOFWEEK_ISO" };

const types = { number: "DOUBLE", string: "STRING", boolean: "BOOLEAN", date: "TIMESTAMP" };

export const spark: Dialect = {
  name: "spark",
  title: "Spark",
  types,
  typeOf(stored) {
    if (/^(?:(?:tiny|small|big)?int|float|double|decimal\(.*\))$/.test(stored)) return "number";
    if (/^(?:date|timestamp\w*)$/.test(stored)) return "date";
    return stored === "boolean" ? "boolean" : "string";
  },
  typeName: (stored) => `typeof(${stored})`,
  foldsCase: true,
  mostColumns: Number.POSITIVE_INFINITY,
  hasTransactions: false,
  // Spark takes no catalog here. With no schema, it would refuse a name that the current schema has.
  renamedAs: (parts) => (parts.length > 2 ? parts.slice(1) : parts),

  identifier(name) {
    if (!/\$\{/.test(name)) return enclose("`", name);
    const problem = `Spark would read part of the name ${quote(name)} as a variable. Rename it.`;
    throw new MungeError("NOT_TRANSLATABLE", problem, { column: name });
  },
  text,
  double: (digits) => `${digits}D`,
  describe: (table) => `DESCRIBE QUERY SELECT * FROM ${table}`,
  // Spark moves no filter past a column that is not deterministic.
  pinned: (condition) => `(${condition} AND monotonically_increasing_id() >= 0)`,

  nanToNull: (x) => `nanvl(${x}, NULL)`,
  // Spark's floor and ceil give a BIGINT. From 2^52 up, a double is whole already.
  whole: (name, x) => `IF(abs(${x}) < ${2 ** 52}D, CAST(${name}(${x}) AS DOUBLE), ${x})`,
  remainder: (a, b) => `${a} % ${b}`,
  refusesRange: false,
  walkTrees,
  byCodePoint: (x) => x,
  raise: (message) => `CAST(raise_error(${message}) AS BOOLEAN)`,

  // In Java, $ also matches before a last line break.
  endOfText: "\\z",
  matches: (x, pattern) => `regexp_like(${x}, ${pattern})`,
  group: (x, pattern, index) => `regexp_extract(${x}, ${pattern}, ${index})`,
  takesLongestMatch: false,
  replaceMatches(x, pattern, replacement) {
    // A digit is escaped too, or it would be read as part of the group before it.
    const written = replacement.map((part) =>
      typeof part === "string" ? part.replace(/[\\$\d]/g, "\\$&") : `$${part}`,
    );
    return `regexp_replace(${x}, ${pattern}, ${text(written.join(""))})`;
  },
  position: (x, part) => `instr(${x}, ${part})`,
  parseNumber: (x) => `IF(abs(DOUBLE(${x})) <= ${Number.MAX_VALUE}D, DOUBLE(${x}), NULL)`,
  // Before version 19, Java writes some doubles with more digits than they need.
  digitsOf(x) {
    const rounded = (digits: number) => `format_string('%.${digits - 1}e', ${x})`;
    const arms = [15, 16].map((n) => `WHEN DOUBLE(${rounded(n)}) = ${x} THEN ${rounded(n)}`);
    return `CASE ${arms.join(" ")} ELSE ${rounded(17)} END`;
  },

  // A plain cast would put a date, or a time with no zone, in the session's zone.
  toMilliseconds(stored) {
    const asUtc = `CAST(CAST(CAST(${stored} AS TIMESTAMP_NTZ) AS STRING) || 'Z' AS TIMESTAMP)`;
    const instant = `IF(typeof(${stored}) = 'timestamp', CAST(${stored} AS TIMESTAMP), ${asUtc})`;
    return `CAST(unix_millis(${instant}) AS DOUBLE)`;
  },
  fromMilliseconds: (x) => `timestamp_millis(CAST(${x} AS BIGINT))`,
  daysSince1970: (date) => `unix_date(${date})`,
  datePart(x, part, timeZone) {
    const utc = `TIMESTAMP_NTZ '1970-01-01' + make_dt_interval(0, 0, 0, CAST(${x} AS DECIMAL(15, 0)) / 1000)`;
    return `EXTRACT(${PARTS[part]} FROM convert_timezone('UTC', ${text(timeZone)}, ${utc}))`;
  },

  hash: (values) => `xxhash64(${values.join(", ")})`,
  repeat: (times) => `explode(array_repeat(0, ${times}))`,

  lists: sparkLists(types),
  beforePeers: {
    values(x, time, frame) {
      const pairs = `collect_list(IF(${x} IS NULL, NULL, named_struct('t', ${time}, 'x', ${x}))) OVER (${frame})`;
      return `filter(${pairs}, pair -> pair.t < ${time}).x`;
    },
    aggregate(name, list) {
      const sum = `aggregate(${list}, 0D, (total, x) -> total + x)`;
      if (name === "sum") return sum;
      if (name !== "stddev_samp") return `${name === "count" ? "size" : `array_${name}`}(${list})`;
      const squares = `aggregate(${list}, 0D, (total, x) -> total + pow(x - mean, 2))`;
      return `transform(array(${sum} / size(${list})), mean -> sqrt(${squares} / (size(${list}) - 1)))[0]`;
    },
  },

  quantiles: {
    continuous: (x, probabilities) => `percentile(${x}, array(${probabilities.join(", ")}))`,
    approximate: (x, probabilities) =>
      `approx_percentile(${x}, array(${probabilities.join(", ")}), ${ACCURACY})`,
    ranked(x, ranks, low, high) {
      const inside = `sort_array(collect_list(IF(${x} > ${low} AND ${x} < ${high}, ${x}, NULL)))`;
      const found = `named_struct('inside', ${inside}, 'before', count_if(${x} <= ${low}))`;
      const value = `IF(r < f.before, ${low}, coalesce(get(f.inside, CAST(r - f.before AS INT)), ${high}))`;
      return `transform(array(${found}), f -> transform(array(${ranks.join(", ")}), r -> ${value}))[0]`;
    },
  },
};
