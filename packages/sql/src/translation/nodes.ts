import type { Node } from "@munge/plan/internal";
import { literalSql } from "../dialects/literals.ts";
import { checkSql } from "./checks.ts";
import { parseDateSql } from "./dates.ts";
import type { Emitter, Translation } from "./emitter.ts";
import { joinSql } from "./joins.ts";
import { MATH, powerSql, remainderSql } from "./math.ts";
import { radialSql, treesSql } from "./models.ts";
import { plainFunction } from "./refusal.ts";
import { sumSql } from "./sums.ts";
import { TERMS } from "./terms.ts";
import { TEXT } from "./text.ts";

type Kind = Node["kind"];

/** With up to this many cuts, a bin is found by trying each. With more, by bisection. */
const MOST_FLAT_CUTS = 8;

/** The kinds whose SQL holds each operand once. The operands of the others are names or constants. */
export const READS_ONCE: ReadonlySet<Kind> = new Set<Kind>([
  "abs",
  "add",
  "and",
  "coalesce",
  "concat",
  "divide",
  "equal",
  "ifElse",
  "isMissing",
  "less",
  "lessOrEqual",
  "matches",
  "multiply",
  "not",
  "or",
  "subtract",
  "toNumber",
  "weightedSum",
]);

/** Arithmetic with such a constant cannot give NaN. */
const isFiniteNonzero = (node: Node) =>
  node.kind === "literal" && Number.isFinite(node.value) && node.value !== 0;

/** ∞ − ∞ and 0 × ∞ are NaN, which engines take for the largest number instead of for missing. */
function arithmetic(operator: string): Translation {
  return (node, [a, b], { dialect }) => {
    const result = `${a} ${operator} ${b}`;
    return node.args.some(isFiniteNonzero) ? `(${result})` : dialect.nanToNull(result);
  };
}

function ordering(operator: string): Translation {
  return (node, [a, b], { dialect }) => {
    const left = node.args[0].type === "string" ? dialect.byCodePoint(a) : a;
    return `(${left} ${operator} ${b})`;
  };
}

/** The bin of `x`, where the one below all of `cuts` has the number `first`. */
function binSql(x: string, cuts: readonly number[], first: number, emit: Emitter): string {
  if (cuts.length <= MOST_FLAT_CUTS) {
    const arms = cuts.map(
      (cut, i) => `WHEN ${x} < ${emit.number(cut)} THEN ${emit.number(first + i)} `,
    );
    return `CASE ${arms.join("")}WHEN ${x} IS NOT NULL THEN ${emit.number(first + cuts.length)} END`;
  }
  const middle = cuts.length >> 1;
  const lower = binSql(x, cuts.slice(0, middle), first, emit);
  const upper = binSql(x, cuts.slice(middle + 1), first + middle + 1, emit);
  return `CASE WHEN ${x} < ${emit.number(cuts[middle])} THEN ${lower} ELSE ${upper} END`;
}

const SQL: { [K in Kind]: Translation<K> } = {
  ...MATH,
  ...TEXT,
  ...TERMS,
  past: (node, operands, emit) => emit.recall(node, operands),
  join: joinSql,
  joined: ({ index }, _, emit) => emit.part(index),
  column: (node, _, emit) => emit.read(node),
  literal: ({ value, type }, _, { dialect }) => literalSql(dialect, value, type),
  add: arithmetic("+"),
  subtract: arithmetic("-"),
  multiply: arithmetic("*"),
  divide(node, [a, b], emit) {
    const divisor = isFiniteNonzero(node.args[1]) ? b : `NULLIF(${b}, 0)`;
    return arithmetic("/")(node, [a, divisor], emit);
  },
  remainder: (_, [a, b], emit) => remainderSql(a, b, emit),
  power: (_, [a, b], emit) => powerSql(a, b, emit),
  // SQL's own functions of these names pass over a missing value.
  least: (_, [a, b]) => `CASE WHEN ${a} <= ${b} THEN ${a} WHEN ${a} > ${b} THEN ${b} END`,
  greatest: (_, [a, b]) => `CASE WHEN ${a} >= ${b} THEN ${a} WHEN ${a} < ${b} THEN ${b} END`,
  equal: (_, [a, b]) => `(${a} = ${b})`,
  less: ordering("<"),
  lessOrEqual: ordering("<="),
  and: (_, [a, b]) => `(${a} AND ${b})`,
  or: (_, [a, b]) => `(${a} OR ${b})`,
  not: (_, [x]) => `(NOT ${x})`,
  isMissing: (_, [x]) => `(${x} IS NULL)`,
  coalesce: (_, [a, b]) => `coalesce(${a}, ${b})`,
  ifElse: (_, [condition, yes, no]) =>
    `CASE ${condition} WHEN TRUE THEN ${yes} WHEN FALSE THEN ${no} END`,
  concat: (_, [a, b]) => `(${a} || ${b})`,
  toNumber: ({ args }, [x], { dialect }) =>
    args[0].type === "date" ? x : `CAST(CAST(${x} AS INTEGER) AS ${dialect.types.number})`,
  toDate: (_, [x], emit) => parseDateSql(x, undefined, emit),
  parseDate: ({ format }, [x], emit) => parseDateSql(x, format, emit),
  datePart({ part, timeZone }, [x], { dialect }) {
    const zone = new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone;
    return `CAST(${dialect.datePart(x, part, zone)} AS ${dialect.types.number})`;
  },
  lookup({ keys, values, type, args }, [key, otherwise], { dialect }) {
    const arms = keys.map((constant, i) => {
      const match = literalSql(dialect, constant, args[0].type);
      return `WHEN ${match} THEN ${literalSql(dialect, values[i], type)}`;
    });
    const other = `CASE WHEN ${key} IS NOT NULL THEN ${otherwise} END`;
    return arms.length === 0 ? other : `CASE ${key} ${arms.join(" ")} ELSE ${other} END`;
  },
  bin: ({ cuts }, [x], emit) => binSql(x, cuts, 0, emit),
  weightedSum({ intercept, weights }, terms, { dialect, number }) {
    const products = terms.map((term, i) => `${number(weights[i])} * ${term}`);
    return dialect.nanToNull(sumSql([number(intercept), ...products]));
  },
  trees: treesSql,
  radialSum: radialSql,
  check: checkSql,
  // The seed is offset, or a sample with the same one would keep the rows of the first fold alone.
  fold: ({ count, seed }, [key], emit) =>
    emit.dialect.whole("floor", `${emit.draw(seed + 0.25, key)} * ${count}`),
  call({ step }) {
    throw plainFunction(step);
  },
  result({ args: [call] }) {
    throw plainFunction((call as Node<"call">).step);
  },
};

/** The SQL of a node, given that of its operands. */
export function nodeSql<K extends Kind>(node: Node<K>, operands: string[], emit: Emitter): string {
  return SQL[node.kind as K](node, operands, emit);
}
