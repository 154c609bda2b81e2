import type { Expr, OperatorKind } from "./nodes.ts";
import { type Operand, operate, toNode, typed } from "./operands.ts";
import { withTermSums } from "./terms.ts";
import { makeNode } from "./typing.ts";

type N = Operand<"number">;

function numeric(kind: OperatorKind, ...operands: N[]): Expr<"number"> {
  return operate(kind, operands, "number");
}

/** `a + b`. */
export const add = (a: N, b: N) => numeric("add", a, b);
/** `a - b`. */
export const subtract = (a: N, b: N) => numeric("subtract", a, b);
/** `a * b`. */
export const multiply = (a: N, b: N) => numeric("multiply", a, b);
/** `a / b`, in real numbers. Missing where `b` is 0. */
export const divide = (a: N, b: N) => numeric("divide", a, b);
/** `a % b`, with the sign of `a`. */
export const remainder = (a: N, b: N) => numeric("remainder", a, b);
/** `a ** b`. Missing where that is no real number. */
export const power = (a: N, b: N) => numeric("power", a, b);
/** `-x`. */
export const negate = (x: N) => numeric("multiply", x, -1);
/** The smaller of two numbers. Missing if either is. */
export const least = (a: N, b: N) => numeric("least", a, b);
/** The larger of two numbers. Missing if either is. */
export const greatest = (a: N, b: N) => numeric("greatest", a, b);
/** `x`, kept between `low` and `high`. */
export const clamp = (x: N, low: N, high: N) => least(greatest(x, low), high);

/** The absolute value. */
export const abs = (x: N) => numeric("abs", x);
/** Rounds up. */
export const ceil = (x: N) => numeric("ceil", x);
/** Rounds down. */
export const floor = (x: N) => numeric("floor", x);
/** Rounds as `Math.round` does: halves go up. */
export const round = (x: N) => numeric("round", x);
/** The square root. Missing below 0. */
export const sqrt = (x: N) => numeric("sqrt", x);
/** `e ** x`. */
export const exp = (x: N) => numeric("exp", x);
/** `exp(x) - 1`, precise near 0. */
export const expm1 = (x: N) => numeric("expm1", x);
/** The natural logarithm. Missing at 0 and below. */
export const log = (x: N) => numeric("log", x);
/** `log(1 + x)`, precise near 0. */
export const log1p = (x: N) => numeric("log1p", x);
/** The logarithm to base 2. */
export const log2 = (x: N) => numeric("log2", x);
/** The logarithm to base 10. */
export const log10 = (x: N) => numeric("log10", x);
/** The sine, of radians. */
export const sin = (x: N) => numeric("sin", x);
/** The cosine, of radians. */
export const cos = (x: N) => numeric("cos", x);

/** `intercept + weights[0] * terms[0] + …`, as one flat node however many terms there are. */
export function weightedSum(
  terms: readonly Expr<"number">[],
  weights: readonly number[],
  intercept = 0,
): Expr<"number"> {
  const args = terms.map((term) => toNode(term));
  return typed(
    withTermSums(makeNode({ kind: "weightedSum", intercept, weights: [...weights] }, args)),
  );
}

/**
 * The number of the bin that `x` is in, from 0. Bins are [a, b), with open ends.
 *
 * @example
 * ```ts
 * const ageBand = defineColumnMungebit({
 *   name: "ageBand",
 *   accepts: ["number"],
 *   apply: (age) => bin(age, [18, 65]),
 * });
 * munge([{ age: 17 }, { age: 18 }, { age: 70 }], [ageBand("age")]).array("age"); // → [0, 1, 2]
 * ```
 */
export function bin(x: N, cuts: readonly number[]): Expr<"number"> {
  return typed(makeNode({ kind: "bin", cuts: [...cuts] }, [toNode(x)]));
}
