// The shapes that the parts of an export share.
import * as v from "valibot";
import { insist } from "../refusals.ts";

/** JSON has no NaN and no infinities. */
const SPECIAL = v.pipe(
  v.object({ number: v.picklist(["NaN", "Infinity", "-Infinity"]) }),
  v.transform(({ number }) => Number(number)),
);

export const NUMBER = v.union([v.number(), SPECIAL]);
export const INDEX = v.pipe(v.number(), v.integer(), v.minValue(0));
export const LABEL = v.union([v.string(), v.boolean(), v.number()]);
export const VALUE = v.union([v.string(), v.boolean(), v.null(), NUMBER]);

const isPlain = (list: unknown) => Array.isArray(list) && list.every(Number.isFinite);

/** A forest has millions, so a list of finite ones is not checked an item at a time. */
export const NUMBERS = v.lazy((list) =>
  isPlain(list) ? v.custom<number[]>(() => true) : v.array(NUMBER),
) as v.GenericSchema<unknown, number[]>;

/** A transformer or a model, before its own shape is known. */
export const PART = v.looseObject({
  kind: v.string(),
  type: v.optional(v.string(), ""),
  place: v.optional(v.string(), ""),
});

export type Part = v.InferOutput<typeof PART>;

export function itemAt<T>(list: readonly T[], index: number): T {
  insist(index in list, "it reads a column or a class that is not there");
  return list[index];
}

/** A list that has an item for each column. */
export function oneEach<T>(list: readonly T[], columns: readonly unknown[]): readonly T[] {
  insist(list.length === columns.length, "it does not fit the columns that reach it");
  return list;
}
