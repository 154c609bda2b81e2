import { defineColumnMungebit, type Selector } from "@munge/mungebit";
import {
  type ColumnExpr,
  checkOption,
  type Expr,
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

export interface ValueReplacerOptions {
  /** The new value of all that is not listed, which may be `null`. A missing value stays missing. */
  other?: Value;
}

/**
 * Replaces values, all at once, and leaves the others unless `other` is given. New values of another type
 * change the column's type: with no `other`, a value that is not listed is then an error.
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
  readArguments: (selector: Selector, pairs: Replacements, options?: ValueReplacerOptions) => ({
    selector,
    options: { ...(typeof options === "object" && options), pairs: toPairs(pairs) },
    unused: typeof options === "object" ? [] : [options],
  }),
  defaults: { pairs: [] as [Value, Value][], other: undefined as Value | undefined },
  apply(x, _, options) {
    const pairs = options.pairs.map(([from, to]) => [asKey(from, x), to] as const);
    const present = pairs.filter((pair): pair is [NonNullable<Value>, Value] => pair[0] !== null);
    const forMissing = pairs.find(([from]) => from === null);
    const keepsType = pairs.every(([, to]) => to === null || literal(to).type === x.type);
    const column: ColumnExpr = x;
    let replaced: Expr;
    if (options.other !== undefined)
      replaced = lookup(column, present, nullIfMissing(options.other));
    else if (keepsType) replaced = lookup(column, present, column);
    else replaced = lookup(refuseUnlisted(column, present), present, forMissing?.[1] ?? null);
    return forMissing ? ifElse(isMissing(x), forMissing[1], replaced) : replaced;
  },
  describe: (_, __, { pairs, other }) =>
    listedPairs(pairs) + (other === undefined ? "" : `; any other → ${brief(other)}`),
});

/** The column, but an error for a value that has no replacement. */
function refuseUnlisted(x: ColumnExpr, pairs: readonly (readonly [NonNullable<Value>, Value])[]) {
  const listed = pairs.map(([from]) => [from, true] as const);
  return ensure(x, lookup(x, listed, false), "has no replacement of the new type.");
}

/** One pair for each old value. */
function toPairs(given: Replacements): [Value, Value][] {
  const wanted = "pairs of an old value and a new one";
  checkOption("pairs", given, typeof given === "object" && given !== null, wanted);
  const pairs: Pair[] = Symbol.iterator in given ? [...given] : Object.entries(given);
  const arePairs = pairs.every((pair) => Array.isArray(pair) && pair.length === 2);
  checkOption("pairs", given, arePairs, wanted);
  return pairs.flatMap(([from, to]) =>
    [from].flat().map((old): [Value, Value] => [nullIfMissing(old), nullIfMissing(to)]),
  );
}

function nullIfMissing(value: Value | undefined): Value {
  return value === undefined || value === "" || Number.isNaN(value) ? null : value;
}

/** An object's keys are always text, so text stands for the number or boolean that it spells. */
function asKey(from: Value, x: ColumnExpr): Value {
  if (from === null || literal(from).type === x.type) return from;
  if (x.type === "string" && typeof from === "number") return String(from);
  if (x.type === "number" && String(Number(from)) === from) return Number(from);
  if (x.type === "boolean" && (from === "true" || from === "false")) return from === "true";
  throw columnError("WRONG_TYPE", x, `cannot hold ${brief(from)}: its type is ${x.type}.`);
}
