import type { Dialect } from "./dialect.ts";
import { itemsText, type Lists } from "./lists.ts";

const itemsOf = (list: string) => `unnest(${list}) WITH ORDINALITY AS items(item, place)`;

export function postgresLists(text: Dialect["text"], types: Dialect["types"]): Lists {
  return {
    constant: (values, type) =>
      `CAST(${text(`{${itemsText(values)}}`)} AS ${types[type === "date" ? "number" : type]}[])`,
    table: (lists, names) =>
      `(SELECT * FROM unnest(${lists.join(", ")}) AS constants(${names.join(", ")}))`,
    // The keys of an object are searched by halving.
    placeAmong(word, words) {
      const places = words.map((each, i) => `${JSON.stringify(each)}:${i + 1}`);
      return `(${text(`{${places.join()}}`)}::jsonb -> (${word}))::integer`;
    },
    matches: (x, pattern) =>
      `ARRAY(SELECT found[1] FROM regexp_matches(${x}, ${pattern}, 'g') AS found)`,
    range: (count) => `ARRAY(SELECT generate_series(1, ${count}))`,
    map: (list, forItem) =>
      `ARRAY(SELECT ${forItem("item", "place")} FROM ${itemsOf(list)} ORDER BY place)`,
    sum: (list, forItem) =>
      `(SELECT coalesce(sum(${forItem("item", "place")}), 0) FROM ${itemsOf(list)})`,
    filter: (list, condition) =>
      `ARRAY(SELECT item FROM ${itemsOf(list)} WHERE ${condition("item")} ORDER BY place)`,
    sorted: (list) =>
      `ARRAY(SELECT kept FROM unnest(${list}) AS kept WHERE kept IS NOT NULL ORDER BY kept)`,
    spaced: (list) => `array_to_string(${list}, ' ')`,
    concat: (first, second) => `array_cat(${first}, ${second})`,
    size: (list) => `cardinality(${list})`,
    at: (list, place) => `(${list})[${place}]`,
    placeOf: (list, item) => `array_position(${list}, ${item})`,
    eachDistinct: (list) => `unnest(ARRAY(SELECT DISTINCT unnest(${list})))`,
  };
}
