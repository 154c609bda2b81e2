import { forEachMath, type Kind, type Node, type NodeTable } from "@munge/plan/internal";
import { literalSql } from "../dialects/literals.ts";
import { checkSql } from "./checks.ts";
import { parseDateSql } from "./dates.ts";
import type { Emitter } from "./emitter.ts";
import { MATH, powerSql, remainderSql } from "./math.ts";
import { radialSql, sumSql, treesSql } from "./models.ts";
import { translatePattern } from "./patterns.ts";
import { plainFunction } from "./refusal.ts";

/** Up to here, a bin is found by trying each cut. */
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

const isOrdinary = (node: Node) =>
  node.kind === "literal" && Number.isFinite(node.value) && node.value !== 0;

/** ∞ − ∞ and 0 × ∞ are NaN, which engines take for the largest number instead of for missing. */
function arithmetic(operator: string) {
  return (node: Node, [a, b]: string[], { dialect }: Emitter) =>
    node.args.some(isOrdinary)
      ? `(${a} ${operator} ${b})`
      : dialect.nanToNull(`${a} ${operator} ${b}`);
}

function ordering(operator: string) {
  return (node: Node, [a, b]: string[], { dialect }: Emitter) =>
    `(${node.args[0].type === "string" ? dialect.byCodePoint(a) : a} ${operator} ${b})`;
}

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

/** The SQL for each kind of node, given that of its operands. Each result can stand as an operand. */
export const SQL: NodeTable<string, [operands: string[], emit: Emitter]> = {
  ...forEachMath(
    (kind) =>
      (_: Node, [x]: string[], emit: Emitter) =>
        MATH[kind](x, emit),
  ),
  column: (node, _, emit) => emit.read(node),
  literal: ({ value, type }, _, { dialect }) => literalSql(dialect, value, type),
  add: arithmetic("+"),
  subtract: arithmetic("-"),
  multiply: arithmetic("*"),
  divide: (node, [a, b], emit) =>
    arithmetic("/")(node, [a, isOrdinary(node.args[1]) ? b : `NULLIF(${b}, 0)`], emit),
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
  matches: ({ pattern, flags }, [x], { dialect }) =>
    dialect.matches(x, dialect.text(translatePattern(pattern, flags, dialect))),
  lookup({ keys, values, type, args }, [key, otherwise], { dialect }) {
    const arms = keys.map(
      (each, i) =>
        `WHEN ${literalSql(dialect, each, args[0].type)} THEN ${literalSql(dialect, values[i], type)}`,
    );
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
  fold: ({ count, seed }, _, emit) => emit.dialect.whole("floor", `${emit.draw(seed)} * ${count}`),
  call({ step }) {
    throw plainFunction(step);
  },
  result({ args: [call] }) {
    throw plainFunction((call as Node<"call">).step);
  },
};
