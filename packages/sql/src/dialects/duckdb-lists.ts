import type { Dialect } from "./dialect.ts";
import { type ForItem, itemsText, type Lists } from "./lists.ts";

const map = (list: string, forItem: ForItem) =>
  `list_transform(${list}, lambda item, place: ${forItem("item", "place")})`;

export function duckdbLists(text: Dialect["text"], types: Dialect["types"]): Lists {
  return {
    // One text is parsed many times faster than as many literals.
    constant: (values, type) =>
      `CAST(${text(`[${itemsText(values)}]`)} AS ${types[type === "date" ? "number" : type]}[])`,
    table: (lists, names) =>
      `(SELECT ${lists.map((list, j) => `unnest(${list}) AS ${names[j]}`).join(", ")})`,
    // A map is searched from its start, and an enum by a hash.
    placeAmong: (word, words) =>
      `(CAST(enum_code(TRY_CAST(${word} AS ENUM(${words.map(text).join(", ")}))) AS INTEGER) + 1)`,
    matches: (x, pattern) => `regexp_extract_all(${x}, ${pattern})`,
    range: (count) => `generate_series(1, ${count})`,
    map,
    sum: (list, forItem) => `coalesce(list_sum(${map(list, forItem)}), 0)`,
    filter: (list, condition) => `list_filter(${list}, lambda item: ${condition("item")})`,
    sorted: (list) => `list_sort(list_filter(${list}, lambda kept: kept IS NOT NULL))`,
    spaced: (list) => `array_to_string(${list}, ' ')`,
    concat: (first, second) => `list_concat(${first}, ${second})`,
    size: (list) => `len(${list})`,
    at: (list, place) => `list_extract(${list}, ${place})`,
    placeOf: (list, item) => `list_position(${list}, ${item})`,
    eachDistinct: (list) => `unnest(list_distinct(${list}))`,
  };
}
