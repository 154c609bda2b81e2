import { checkOption, MungeError, type ValueOf, type ValueType } from "@munge/base";
import { show } from "@munge/base/internal";
import { type Expr, isExpr, type Node } from "../expression/nodes.ts";
import { checkTokenizer, expectTypes } from "../expression/typing.ts";
import { copyTokenizer, type Tokenizer } from "../text/tokens.ts";

const SUMMARY = Symbol.for("munge.summary");

/**
 * A question about the training data, whose answer is a `T`. It says what to compute and not how,
 * so that it can be answered in memory or by a database. Missing values are left out.
 */
export interface Summary<T = unknown> {
  readonly kind: string;
  /** Carries the type only. */
  readonly answer?: T;
  readonly [SUMMARY]: true;
}

/** How often a value occurs. */
export interface LevelCount<V> {
  readonly level: V;
  readonly count: number;
}

/** The mean over the rows of one level. */
export interface GroupMean<V> extends LevelCount<V> {
  readonly mean: number;
}

/** A summary of the rows of one level. */
export interface GroupValue<V> extends LevelCount<V> {
  readonly value: number;
}

/** Means and covariances, over the rows where nothing is missing. */
export interface Covariances {
  readonly count: number;
  /** The sum of the weights, or the count where there are none. */
  readonly weight: number;
  readonly means: readonly number[];
  /** Divided by `weight`, not by one less. */
  readonly matrix: readonly (readonly number[])[];
}

/** What each kind of summary holds beside its operands. */
interface Parameters {
  rowCount: unknown;
  count: unknown;
  mean: unknown;
  variance: unknown;
  deviation: unknown;
  minimum: unknown;
  maximum: unknown;
  quantiles: { probabilities: readonly number[]; single: boolean };
  levelCounts: unknown;
  termCounts: { tokenizer: Tokenizer; most: number; minCount: number };
  /** Operands: the group, and the number. */
  groupMeans: unknown;
  /** Operands: the group, and that of `inner`. */
  byGroup: { inner: Question };
  /** If `weighted`, the last operand is the weight. */
  covariances: { weighted: boolean };
}

export type SummaryKind = keyof Parameters;

/** A summary as the back ends see it. */
export type Question<K extends SummaryKind = SummaryKind> = {
  [P in K]: { readonly kind: P; readonly args: readonly Node[] } & Parameters[P];
}[K];

export function isSummary(value: unknown): value is Question {
  return typeof value === "object" && value !== null && SUMMARY in value;
}

function ask<T, K extends SummaryKind>(
  kind: K,
  operands: readonly Expr[],
  types: readonly (ValueType | undefined)[],
  parameters?: Parameters[K],
): Summary<T> {
  const args = operands.map((operand) => {
    if (isExpr(operand)) return operand;
    throw new MungeError("WRONG_TYPE", `${kind} needs an expression, not ${show(operand)}.`);
  });
  expectTypes(kind, args, types);
  return Object.freeze({ ...(parameters as object), kind, args, [SUMMARY]: true as const });
}

type N = Expr<"number">;

/** The number of rows. */
export const rowCount = (): Summary<number> => ask("rowCount", [], []);
/** How many values are present. */
export const count = (x: Expr): Summary<number> => ask("count", [x], [undefined]);
/** The mean. */
export const mean = (x: N): Summary<number> => ask("mean", [x], ["number"]);
/** The variance, divided by n − 1. The variance of a single value is 0. */
export const variance = (x: N): Summary<number> => ask("variance", [x], ["number"]);
/** The square root of the variance, found even where the variance would overflow. */
export const deviation = (x: N): Summary<number> => ask("deviation", [x], ["number"]);
/** The smallest value. */
export const minimum = (x: N): Summary<number> => ask("minimum", [x], ["number"]);
/** The largest value. */
export const maximum = (x: N): Summary<number> => ask("maximum", [x], ["number"]);
/** The median. */
export const median = (x: N): Summary<number> => quantile(x, 0.5);

/** A quantile, interpolated linearly between the nearest values (R's type 7). */
export function quantile(x: N, probability: number): Summary<number> {
  return askQuantiles(x, [probability], true);
}

/** Several quantiles, in the order asked. */
export function quantiles(x: N, probabilities: readonly number[]): Summary<number[]> {
  return askQuantiles(x, probabilities, false);
}

function askQuantiles<T>(x: N, probabilities: readonly number[], single: boolean): Summary<T> {
  for (const p of probabilities) {
    checkOption("probability", p, typeof p === "number" && p >= 0 && p <= 1, "from 0 to 1");
  }
  return ask("quantiles", [x], ["number"], { probabilities: [...probabilities], single });
}

/** The distinct values, in ascending order (text by code point), and how often each occurs. */
export function levelCounts<T extends ValueType>(x: Expr<T>): Summary<LevelCount<ValueOf[T]>[]> {
  return ask("levelCounts", [x], [undefined]);
}

/**
 * The terms of a text, each with the number of rows that have it: the commonest first, and then by code
 * point. It gives up to `most` of them, and none that fewer than `minCount` rows have.
 */
export function termCounts(
  x: Expr<"string">,
  tokenizer: Tokenizer,
  options: { readonly most: number; readonly minCount?: number },
): Summary<LevelCount<string>[]> {
  const { most, minCount = 1 } = options;
  checkTokenizer(tokenizer);
  for (const [name, count] of Object.entries({ most, minCount })) {
    checkOption(name, count, Number.isInteger(count) && count >= 1 && count < 2 ** 31, "a count");
  }
  return ask("termCounts", [x], ["string"], {
    tokenizer: copyTokenizer(tokenizer),
    most,
    minCount,
  });
}

/** The mean of `x` for each level of `group`, in the order of `levelCounts`. */
export function groupMeans<T extends ValueType>(
  group: Expr<T>,
  x: N,
): Summary<GroupMean<ValueOf[T]>[]> {
  return ask("groupMeans", [group, x], [undefined, "number"]);
}

const GROUPABLE = ["count", "mean", "variance", "deviation", "minimum", "maximum", "quantiles"];

/**
 * A summary of one number, for each level of `group` that has a value of it.
 *
 * @example
 * ```ts
 * const townMedian = defineColumnMungebit({
 *   name: "townMedian",
 *   accepts: ["number"],
 *   learn: (x, _, scope) => ({ medians: byGroup(scope.column("town"), median(x)) }),
 *   apply: (x, { medians }, _, scope) =>
 *     lookup(scope.column("town"), medians.map(({ level, value }) => [level, value] as const)),
 * });
 * const homes = [{ town: "Ayr", price: 1 }, { town: "Ayr", price: 3 }, { town: "Ely", price: 8 }];
 * munge(homes, [townMedian("price")]).array("price"); // → [2, 2, 8]
 * ```
 */
export function byGroup<T extends ValueType>(
  group: Expr<T>,
  summary: Summary<number>,
): Summary<GroupValue<ValueOf[T]>[]> {
  const inner = summary as unknown as Question;
  const valid =
    isSummary(summary) &&
    GROUPABLE.includes(inner.kind) &&
    (inner.kind !== "quantiles" || inner.single);
  checkOption("summary", summary, valid, "a summary that gives one number");
  return ask("byGroup", [group, ...inner.args], [undefined, "number"], { inner });
}

/** The means of some numbers and their covariance matrix. Weights must not be negative. */
export function covariances(xs: readonly N[], weight?: N): Summary<Covariances> {
  const operands = weight ? [...xs, weight] : xs;
  const types = operands.map(() => "number" as const);
  return ask("covariances", operands, types, { weighted: weight !== undefined });
}
