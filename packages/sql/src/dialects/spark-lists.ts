import type { Dialect } from "./dialect.ts";
import type { ForItem, Lists } from "./lists.ts";

// Spark substitutes variables before it parses, even within quotes, so "$" must not meet "{".
export function sparkText(value: string): string {
  return `'${value.replace(/[\\']/g, "\\$&").replace(/\$(?=\{)/g, "\\u0024")}'`;
}

/** A constant array. Spark parses the text once, where `array(…)` would plan each member. */
export function arraySql(type: string, values: readonly unknown[]): string {
  const json = JSON.stringify(values, (_, value) =>
    typeof value === "number" && !Number.isFinite(value) ? String(value) : value,
  );
  return `from_json(${sparkText(json)}, 'ARRAY<${type}>')`;
}

const map = (list: string, forItem: ForItem) =>
  `transform(${list}, (item, i) -> ${forItem("item", "(i + 1)")})`;

/** Spark searches a map from its start. So words are spread over many small maps, by a hash. */
function placeAmong(word: string, words: readonly string[]): string {
  const count = 2 * Math.ceil(words.length / 8) + 1;
  const buckets = Array.from({ length: count }, (): [string, number][] => []);
  for (const [i, each] of words.entries()) {
    const codes = Array.from(each, (character) => character.codePointAt(0) as number);
    const [first, middle, last] = [0, codes.length >> 1, codes.length - 1].map((at) => codes[at]);
    buckets[(first * 961 + middle * 31 + last + codes.length * 7) % count].push([each, i + 1]);
  }
  const codeAt = (at: string) => `ascii(substr(${word}, ${at}, 1))`;
  const middle = codeAt(`shiftright(length(${word}), 1) + 1`);
  const hash = `${codeAt("1")} * 961 + ${middle} * 31 + ${codeAt("-1")} + length(${word}) * 7`;
  const maps = arraySql("MAP<STRING, INT>", buckets.map(Object.fromEntries));
  return `try_element_at(get(${maps}, (${hash}) % ${count}), ${word})`;
}

export function sparkLists(types: Dialect["types"]): Lists {
  return {
    constant(values, type) {
      const items = values.map((value) => {
        if (Number.isNaN(value)) return null;
        return type === "boolean" ? value === 1 : value;
      });
      return arraySql(types[type === "date" ? "number" : type], items);
    },
    table: (lists, names) =>
      `(SELECT * FROM inline(arrays_zip(${lists.join(", ")})) AS constants(${names.join(", ")}))`,
    placeAmong,
    matches: (x, pattern) => `regexp_extract_all(${x}, ${pattern}, 0)`,
    // From 1 to 0, `sequence` would count down.
    range: (count) => `transform(array_repeat(0, ${count}), (unused, n) -> n + 1)`,
    map,
    sum: (list, forItem) => `aggregate(${map(list, forItem)}, 0D, (total, part) -> total + part)`,
    filter: (list, condition) => `filter(${list}, item -> ${condition("item")})`,
    sorted: (list) => `sort_array(filter(${list}, kept -> kept IS NOT NULL))`,
    spaced: (list) => `array_join(${list}, ' ')`,
    concat: (first, second) => `concat(${first}, ${second})`,
    size: (list) => `size(${list})`,
    at: (list, place) => `get(${list}, ${place} - 1)`,
    placeOf: (list, item) => `NULLIF(CAST(array_position(${list}, ${item}) AS INT), 0)`,
    eachDistinct: (list) => `explode(array_distinct(${list}))`,
  };
}
