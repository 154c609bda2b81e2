import { defineColumnMungebit, type Selector } from "@munge/mungebit";
import {
  type ColumnExpr,
  checkOption,
  ensure,
  ifElse,
  isMissing,
  literal,
  lookup,
  type Value,
} from "@munge/plan";
import { columnError } from "../refusals.ts";
import { brief, listedPairs } from "../wording.ts";

type Pair = readonly [from: Value | readonly Value[], to: Value];

/** Pairs of an old value, or a list of them, and its new value. `null` stands for missing on either side. */
export type Replacements =
  | readonly Pair[]
  | ReadonlyMap<Value, Value>
  | Readonly<Record<string, Value>>;

/**
 * Replaces values, all at once, and leaves the others. New values of another type change the column's
 * type: then every training value must be listed, and an unseen one is an error.
 *
 * Counterparts: Syberia's `value_replacer`, and `recode` in recipes' `step_mutate`. scikit-learn has none.
 *
 * @example
 * ```ts
 * munge([{ age: -999 }, { age: 31 }], [valueReplacer("age", [[-999, null]])]).array("age");
 * // → [NaN, 31]
 * ```
 */
export const valueReplacer = /* @__PURE__ */ defineColumnMungebit({
  name: "valueReplacer",
  readArguments: (selector: Selector, pairs: Replacements) => ({
    selector,
    options: { pairs: toPairs(pairs) },
  }),
  defaults: { pairs: [] as [Value, Value][] },
  apply(x, _, options) {
    const pairs = options.pairs.map(([from, to]) => [asKey(from, x), to] as const);
    const present = pairs.filter((pair): pair is [NonNullable<Value>, Value] => pair[0] !== null);
    const fill = pairs.find(([from]) => from === null);
    const keepsType = pairs.every(([, to]) => to === null || literal(to).type === x.type);
    const column: ColumnExpr = x;
    const listedOnly = () =>
      ensure(
        column,
        lookup(
          column,
          present.map(([from]) => [from, true] as const),
          false,
        ),
        "has no replacement of the new type.",
      );
    const replaced = keepsType
      ? lookup(column, present, column)
      : lookup(listedOnly(), present, fill?.[1] ?? null);
    return fill ? ifElse(isMissing(x), fill[1], replaced) : replaced;
  },
  describe: (_, __, { pairs }) => listedPairs(pairs),
});

function toPairs(given: Replacements): [Value, Value][] {
  checkOption(
    "pairs",
    given,
    typeof given === "object" && given !== null,
    "pairs of an old value and a new one",
  );
  const pairs: Pair[] = Symbol.iterator in given ? [...given] : Object.entries(given);
  checkOption(
    "pairs",
    given,
    pairs.every((pair) => Array.isArray(pair) && pair.length === 2),
    "pairs of an old value and a new one",
  );
  const tidy = (value: Value) => (value === "" || Number.isNaN(value) ? null : (value ?? null));
  return pairs.flatMap(([from, to]) =>
    [from].flat().map((old): [Value, Value] => [tidy(old), tidy(to)]),
  );
}

/** An object's keys are always text, so text stands for the number or boolean that it spells. */
function asKey(from: Value, x: ColumnExpr): Value {
  if (from === null || literal(from).type === x.type) return from;
  if (x.type === "string" && typeof from === "number") return String(from);
  if (x.type === "number" && String(Number(from)) === from) return Number(from);
  if (x.type === "boolean" && (from === "true" || from === "false")) return from === "true";
  throw columnError("WRONG_TYPE", x, `cannot hold ${brief(from)}: its type is ${x.type}.`);
}
