import type { MathKind } from "@munge/plan/internal";
import type { Emitter } from "./emitter.ts";

/** `exp` overflows above the first, and has lost digits below the second. */
const [HIGHEST_EXPONENT, LOWEST_EXPONENT] = [Math.log(Number.MAX_VALUE), -708];

const INFINITY = Number.POSITIVE_INFINITY;

// The guard is inside the call, since engines raise errors where the plan says missing.
const where = (condition: string, x: string) => `CASE WHEN ${condition} THEN ${x} END`;

const logarithm = (x: string) => `ln(${where(`${x} > 0`, x)})`;

const finite = (x: string, emit: Emitter) => where(`abs(${x}) < ${emit.number(INFINITY)}`, x);

/** `value`, whose logarithm is `exponent`, on an engine that refuses to overflow or underflow. */
function inRange(exponent: string, value: string, { number }: Emitter): string {
  return `CASE WHEN ${exponent} > ${number(HIGHEST_EXPONENT)} THEN ${number(INFINITY)} WHEN ${exponent} < ${number(LOWEST_EXPONENT)} THEN ${number(0)} ELSE ${value} END`;
}

function exponential(x: string, emit: Emitter): string {
  return emit.dialect.refusesRange ? inRange(x, `exp(${x})`, emit) : `exp(${x})`;
}

/** The functions of one number, whose operand is a name or a constant. */
export const MATH: Record<MathKind, (x: string, emit: Emitter) => string> = {
  abs: (x) => `abs(${x})`,
  ceil: (x, { dialect }) => dialect.whole("ceil", x),
  floor: (x, { dialect }) => dialect.whole("floor", x),
  round(x, { dialect }) {
    const down = dialect.whole("floor", x);
    return `(${down} + CASE WHEN ${x} - ${down} >= 0.5 THEN 1 ELSE 0 END)`;
  },
  sqrt: (x) => `sqrt(${where(`${x} >= 0`, x)})`,
  sin: (x, emit) => `sin(${finite(x, emit)})`,
  cos: (x, emit) => `cos(${finite(x, emit)})`,
  exp: exponential,
  log: logarithm,
  log10: (x) => `log10(${where(`${x} > 0`, x)})`,
  log2: (x, { dialect, number }) =>
    dialect.name === "postgres"
      ? `(${logarithm(x)} / ${number(Math.LN2)})`
      : `log2(${where(`${x} > 0`, x)})`,
  // Kahan's forms of these two keep their digits near 0: the rounding of the sum cancels.
  log1p(x) {
    const sum = `(1 + ${x})`;
    const plain = logarithm(sum);
    return `CASE WHEN ${sum} = 1 THEN ${x} WHEN ${x} > 1 THEN ${plain} ELSE ${plain} * (${x} / (${sum} - 1)) END`;
  },
  expm1(x, emit) {
    const [grown] = emit.share(exponential(x, emit));
    return `CASE WHEN abs(${x}) > 0.5 THEN ${grown} - 1 WHEN ${grown} = 1 THEN ${x} ELSE (${grown} - 1) * (${x} / ln(${grown})) END`;
  },
};

export function remainderSql(a: string, b: string, emit: Emitter): string {
  const divisor = `NULLIF(${b}, 0)`;
  return `CASE WHEN abs(${a}) < abs(${b}) THEN ${a} WHEN ${a} = 0 THEN ${a} / ${divisor} WHEN abs(${a}) < ${emit.number(INFINITY)} THEN ${emit.dialect.remainder(a, divisor)} END`;
}

export function powerSql(a: string, b: string, emit: Emitter): string {
  const { dialect, number } = emit;
  const whole = `${b} = ${dialect.whole("floor", b)}`;
  const undefinedAt = `(${a} = 0 AND ${b} < 0) OR (${a} < 0 AND ${a} > ${number(-INFINITY)} AND NOT ${whole}) OR (abs(${a}) = 1 AND abs(${b}) = ${number(INFINITY)})`;
  const [base] = emit.share(where(`NOT (${undefinedAt})`, a));
  if (!dialect.refusesRange) return `power(${base}, ${b})`;
  const odd = `${whole} AND ${b} / 2 <> floor(${b} / 2)`;
  const exponent = `${dialect.nanToNull(`${b} * ${logarithm(`abs(${base})`)}`)}`;
  const size = inRange(exponent, `power(abs(${base}), ${b})`, emit);
  return `(CASE WHEN ${base} < 0 AND ${odd} THEN -1 ELSE 1 END * ${size})`;
}
