import { MungeError } from "@munge/base";
import { Dates, quote, suggest } from "@munge/base/internal";
import { clamp, divide, subtract } from "../expression/arithmetic.ts";
import { DATE_PARTS } from "../expression/calendar.ts";
import { type Expr, MATH_KINDS, type OperatorKind } from "../expression/nodes.ts";
import { type Operand, operate, toNode, typed } from "../expression/operands.ts";
import * as text from "../expression/text.ts";
import { datePart } from "../expression/values.ts";
import { balanced } from "./chains.ts";

interface FormulaFunction {
  arity: readonly [fewest: number, most: number];
  // The builders check types as they run, so the table need not.
  build(...operands: never[]): Operand;
}

const DAY = 86_400_000;

const operator = (kind: OperatorKind, count: number): FormulaFunction => ({
  arity: [count, count],
  build: (...operands: Operand[]) => operate(kind, operands),
});

const chained = (kind: OperatorKind): FormulaFunction => ({
  arity: [2, Number.POSITIVE_INFINITY],
  build: (...operands: Operand[]) => balanced(kind, operands),
});

function date(iso: unknown): Date {
  const time = typeof iso === "string" ? Dates.parseIso(iso) : Number.NaN;
  if (!Number.isNaN(time)) return new Date(time);
  throw new MungeError("BAD_FORMULA", 'date takes ISO 8601 text in quotes: date("2025-12-31").');
}

function milliseconds(operand: Operand): Expr<"number"> {
  const node = toNode(operand, "date");
  if (node.type !== "date") throw new MungeError("WRONG_TYPE", "daysBetween takes two dates.");
  return text.toNumber(typed<"date">(node));
}

const FUNCTIONS = new Map<string, FormulaFunction>([
  ...MATH_KINDS.map((kind) => [kind, operator(kind, 1)] as const),
  ["pow", operator("power", 2)],
  ["min", chained("least")],
  ["max", chained("greatest")],
  ["clamp", { arity: [3, 3], build: clamp }],
  ["isMissing", operator("isMissing", 1)],
  ["coalesce", chained("coalesce")],
  ["toNumber", { arity: [1, 1], build: text.toNumber }],
  ["toText", { arity: [1, 1], build: text.toText }],
  ["lower", { arity: [1, 1], build: text.lower }],
  ["upper", { arity: [1, 1], build: text.upper }],
  ["removeAccents", { arity: [1, 1], build: text.removeAccents }],
  ["trim", { arity: [1, 1], build: text.trim }],
  ["length", { arity: [1, 1], build: text.length }],
  ["slice", { arity: [2, 3], build: text.slice }],
  ["split", { arity: [3, 3], build: text.split }],
  ["contains", { arity: [2, 2], build: text.contains }],
  ["startsWith", { arity: [2, 2], build: text.startsWith }],
  ["endsWith", { arity: [2, 2], build: text.endsWith }],
  ["replace", { arity: [3, 3], build: text.replace }],
  ["extract", { arity: [2, 3], build: text.extract }],
  [
    "matches",
    {
      arity: [2, 2],
      build: (x: Operand<"string">, pattern: unknown) => text.matches(x, text.toRegExp(pattern)),
    },
  ],
  ["date", { arity: [1, 1], build: date }],
  [
    "daysBetween",
    {
      arity: [2, 2],
      build: (from: Operand, to: Operand) =>
        divide(subtract(milliseconds(to), milliseconds(from)), DAY),
    },
  ],
  ...DATE_PARTS.map((part): [string, FormulaFunction] => [
    part,
    { arity: [1, 2], build: (x: Operand<"date">, zone?: string) => datePart(x, part, zone) },
  ]),
]);

/** The functions whose second argument may be a regular expression. */
export const PATTERN_FUNCTIONS: ReadonlySet<string> = new Set(["matches", "extract", "replace"]);

/** Builds the expression for a call in a formula. */
export function callFunction(name: string, operands: readonly (Operand | RegExp)[]): Operand {
  const found = FUNCTIONS.get(name);
  if (!found) {
    const problem = `no function ${quote(name)}. ${suggest(name, ["col", ...FUNCTIONS.keys()])}`;
    throw new MungeError("BAD_FORMULA", problem);
  }
  const [fewest, most] = found.arity;
  if (operands.length < fewest || operands.length > most) {
    const bound = operands.length < fewest ? `at least ${fewest}` : `at most ${most}`;
    const count = fewest === most ? fewest : bound;
    const problem = `${name} takes ${count} argument${fewest === 1 && most === 1 ? "" : "s"}, not ${operands.length}.`;
    throw new MungeError("BAD_FORMULA", problem);
  }
  return found.build(...(operands as never[]));
}
