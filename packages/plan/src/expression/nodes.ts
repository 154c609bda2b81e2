import type { ValueType } from "@munge/base";
import type { Scalar } from "@munge/base/internal";
import type { Recall } from "../history/track.ts";
import type { Replacement } from "../text/matching.ts";
import type { Vocabulary } from "../text/term-vector.ts";
import type { DatePart } from "./calendar.ts";
import type { Forest } from "./forest.ts";
import type { KeyedTable } from "./keyed-table.ts";
import type { RadialBasis } from "./radial.ts";
import type { UserFunction } from "./user-function.ts";

/**
 * A typed computation over the columns of one row. Expressions are immutable, and one that is used
 * twice is computed and saved once. Make them with the functions of this package.
 */
export interface Expr<T extends ValueType = ValueType> {
  readonly kind: string;
  readonly type: T;
  /** The levels of a factor. */
  readonly levels?: readonly string[];
}

/** An expression that reads a column. */
export interface ColumnExpr<T extends ValueType = ValueType> extends Expr<T> {
  readonly kind: "column";
  readonly name: string;
}

/** The functions of one number. Each is missing where it is undefined. */
export const MATH_KINDS = [
  "abs",
  "ceil",
  "cos",
  "exp",
  "expm1",
  "floor",
  "log",
  "log10",
  "log1p",
  "log2",
  "round",
  "sin",
  "sqrt",
] as const;

/** The kinds of node that have operands and nothing else. */
export const OPERATOR_KINDS = [
  ...MATH_KINDS,
  "add",
  "subtract",
  "multiply",
  "divide",
  "remainder",
  "power",
  "least",
  "greatest",
  "equal",
  "less",
  "lessOrEqual",
  "and",
  "or",
  "not",
  "isMissing",
  "coalesce",
  "ifElse",
  "concat",
  "toNumber",
  "toDate",
] as const;

/** The functions of text, and those that turn it into a number and back. */
export const TEXT_KINDS = [
  "lower",
  "upper",
  "removeAccents",
  "trim",
  "length",
  "slice",
  "contains",
  "startsWith",
  "endsWith",
  "replace",
  "split",
  "parseNumber",
  "formatNumber",
] as const;

export type TextKind = (typeof TEXT_KINDS)[number];
export type MathKind = (typeof MATH_KINDS)[number];
export type OperatorKind = (typeof OPERATOR_KINDS)[number];

/** What each kind of node holds beside its operands. */
interface Parameters extends Record<OperatorKind | TextKind, unknown> {
  column: { name: string; type: ValueType; levels?: readonly string[]; format?: string };
  literal: { value: Scalar; type: ValueType };
  /** Operands: the key, and the result where it is not among `keys`. */
  lookup: { keys: readonly (number | string)[]; values: readonly Scalar[] };
  /** How many of the ascending `cuts` are at or below the operand. */
  bin: { cuts: readonly number[] };
  /** `intercept + weights[0] * args[0] + …`, added from the left. */
  weightedSum: { intercept: number; weights: readonly number[] };
  trees: { forest: Forest };
  radialSum: { basis: RadialBasis };
  datePart: { part: DatePart; timeZone: string };
  /** Text as a date, or missing where it is not in this format. */
  parseDate: { format: string };
  /** Whether a regular expression is found in text. */
  matches: { pattern: string; flags: string };
  /** A group of the first match. */
  extract: { pattern: string; flags: string; group: number };
  replaceMatches: { pattern: string; flags: string; replacement: Replacement };
  /** The terms of a text. Only `term` and `termSum` nodes read it. */
  terms: { vocabulary: Vocabulary };
  term: { index: number };
  /** The sum of each term of the vocabulary times its weight. */
  termSum: { weights: readonly number[] };
  /** The row of a table whose keys are the operands. Only `joined` nodes read it. */
  join: { table: KeyedTable };
  joined: { index: number };
  /**
   * What a row gets from its history. Operands: the value, the time as a number, and what tells entities
   * apart. Linking drops the first, and gives the `source`: all of them, over the history's raw columns.
   */
  past: Recall & { source?: readonly Node[]; step?: string };
  /** Its first operand, or an error where its second is false. With no column, a row's removal. */
  check: { column?: string; problem: string; step?: string };
  /** The fold of a training row, from 0. Rows that share a value of the operand, if any, share a fold. */
  fold: { count: number; seed: number };
  /** Runs a plain function on its operands. Only `result` nodes read it. */
  call: { fn: UserFunction; step?: string };
  result: { index: number; type: ValueType };
}

export type Kind = keyof Parameters;

/** A node without its operands. */
export type Spec<K extends Kind = Kind> = { [P in K]: { kind: P } & Parameters[P] }[K];

/** An expression as the back ends see it. */
export type Node<K extends Kind = Kind> = {
  [P in K]: Readonly<{ kind: P } & Parameters[P]> & Expr & { readonly args: readonly Node[] };
}[K];

/** The kinds of node that stand for several values, each with the kinds that take one of those. */
export const PARTS: Partial<Record<Kind, readonly Kind[]>> = {
  call: ["result"],
  terms: ["term", "termSum"],
  join: ["joined"],
};

/** Whether a node stands for several values, and so is none itself. */
export function isBundle({ kind }: Node): boolean {
  return kind in PARTS;
}

/** A back end: one entry for each kind of node. */
export type NodeTable<Result, Extra extends unknown[], Kinds extends Kind = Kind> = {
  [K in Kinds]: (node: Node<K>, ...extra: Extra) => Result;
};

/** Calls the entry of a back end's table for this node. */
export function dispatch<Result, Extra extends unknown[], K extends Kind>(
  table: NodeTable<Result, Extra, K>,
  node: Node<K>,
  ...extra: Extra
): Result {
  return table[node.kind as K](node, ...extra);
}

/** The same entry of a table for each function of one number. */
export function forEachMath<Entry>(entry: (kind: MathKind) => Entry): Record<MathKind, Entry> {
  const entries = MATH_KINDS.map((kind) => [kind, entry(kind)]);
  return Object.fromEntries(entries);
}

/** The same entry of a table for each function of text. */
export function forEachText<Entry>(entry: Entry): Record<TextKind, Entry> {
  return Object.fromEntries(TEXT_KINDS.map((kind) => [kind, entry])) as Record<TextKind, Entry>;
}

export function isExpr(value: unknown): value is Node {
  const node = value as Partial<Node> | null | undefined;
  return (
    typeof node?.kind === "string" && typeof node.type === "string" && Array.isArray(node.args)
  );
}
