import type { Scalar } from "@munge/base/internal";
import type { ValueType } from "@munge/plan";

/** The SQL for each item of a list, given the names of the item and of its place. */
export type ForItem = (item: string, place: string) => string;

/** How an engine works with lists. Places count from 1. */
export interface Lists {
  /** A list of constants, of which there may be a million. */
  constant(values: readonly Scalar[], type: ValueType): string;
  /** A table whose columns are these lists of one length. */
  table(lists: readonly string[], names: readonly string[]): string;
  /** The place of a word among many, or null. It does not try each in turn. */
  placeAmong(word: string, words: readonly string[]): string;
  /** Every match of a pattern. */
  matches(x: string, pattern: string): string;
  /** The integers from 1 to `count`, which may be below 1. */
  range(count: string): string;
  map(list: string, forItem: ForItem): string;
  /** The items for which a condition holds, in their order. */
  filter(list: string, condition: (item: string) => string): string;
  /** A sum of doubles, which is 0 for no items. */
  sum(list: string, forItem: ForItem): string;
  /** The items that are not null, in ascending order. */
  sorted(list: string): string;
  /** Texts with a space between each two. */
  spaced(list: string): string;
  concat(first: string, second: string): string;
  size(list: string): string;
  /** The item at a place of 1 or more, or null past the end. */
  at(list: string, place: string): string;
  /** The place of an integer, or null. */
  placeOf(list: string, item: number): string;
  /** In a select list, gives a row for each distinct item. */
  eachDistinct(list: string): string;
}

/** Constants as DuckDB and Postgres read them within the text of a list. */
export function itemsText(values: readonly Scalar[]): string {
  const items = values.map((value) => {
    if (value === null || Number.isNaN(value)) return "NULL";
    return typeof value === "string" ? `"${value.replace(/["\\]/g, "\\$&")}"` : value;
  });
  return items.join();
}
