// Transformers that treat each number by itself.
import {
  abs,
  add,
  ceil,
  clamp,
  coalesce,
  cos,
  divide,
  equal,
  exp,
  expm1,
  floor,
  greater,
  greaterOrEqual,
  greatest,
  ifElse,
  least,
  less,
  log,
  log1p,
  log2,
  log10,
  multiply,
  negate,
  power,
  sin,
  sqrt,
  subtract,
} from "@munge/plan";
import * as v from "valibot";
import type { Numeric } from "../estimate.ts";
import { insist, shaped } from "../refusals.ts";
import { numberOf, type StepResult } from "../step-list.ts";
import { brief } from "./python-values.ts";
import { NUMBER, NUMBERS, oneEach } from "./shapes.ts";
import type { Translator, Walk } from "./walk.ts";

const sign = (x: Numeric) => ifElse(less(x, 0), -1, ifElse(greater(x, 0), 1, 0));

export function tanh(x: Numeric): Numeric {
  const e = expm1(multiply(2, clamp(x, -40, 40)));
  return divide(e, add(e, 2));
}

/** These give the same bits in every language. */
const EXACT: Record<string, (x: Numeric) => Numeric> = {
  absolute: abs,
  fabs: abs,
  ceil,
  floor,
  negative: negate,
  sign,
  sqrt,
  square: (x) => multiply(x, x),
  nan_to_num: (x) => clamp(coalesce(x, 0), -Number.MAX_VALUE, Number.MAX_VALUE),
};

const ROUNDED: Record<string, (x: Numeric) => Numeric> = {
  cbrt: (x) => multiply(sign(x), power(abs(x), 1 / 3)),
  cos,
  exp,
  exp2: (x) => power(2, x),
  expm1,
  log,
  log10,
  log1p,
  log2,
  sin,
  tanh,
};

/** Where numpy gives minus infinity, and a plan gives missing. */
const POLES: Record<string, number> = { log: 0, log10: 0, log2: 0, log1p: -1 };

const OPERATORS = { add, subtract, multiply, divide };
const SIGNS = { add: "+", subtract: "−", multiply: "×", divide: "÷" };

const SCALE = v.object({
  kind: v.literal("scale"),
  operations: v.array(
    v.object({ operator: v.picklist(["add", "subtract", "multiply", "divide"]), by: NUMBERS }),
  ),
  bounds: v.nullable(v.tuple([v.nullable(NUMBER), v.nullable(NUMBER)])),
});

const COLUMNWISE = v.variant("kind", [
  SCALE,
  v.object({
    kind: v.literal("function"),
    name: v.picklist(Object.keys({ ...EXACT, ...ROUNDED })),
  }),
  v.object({
    kind: v.literal("power"),
    method: v.picklist(["yeo-johnson", "box-cox"]),
    lambdas: NUMBERS,
    scaling: v.nullable(SCALE),
  }),
]);

/** A new value, and how to say it. */
interface Change {
  readonly value: Numeric;
  readonly words: string;
  readonly isRounded?: boolean;
}

/** What a transformer of this kind makes of each of these numbers. */
export function changesOf(part: unknown, values: readonly Numeric[], walk: Walk): Change[] {
  const spec = shaped(COLUMNWISE, part);
  if (spec.kind === "scale") return scaled(spec, values);
  if (spec.kind === "function") return values.map((x) => applied(spec.name, x, walk));
  const { method, scaling } = spec;
  const lambdas = oneEach(spec.lambdas, values);
  const powers = values.map((x, i) => (method === "box-cox" ? boxCox : yeoJohnson)(x, lambdas[i]));
  const results = scaling ? scaled(scaling, powers) : undefined;
  return powers.map((value, i) => ({
    value: results?.[i].value ?? value,
    words: [`${method}, λ = ${brief(lambdas[i])}`, results?.[i].words ?? []].flat().join(", "),
    isRounded: true,
  }));
}

export const columnwise: Translator<StepResult> = (part, features, walk) => {
  const changes = changesOf(part, features.map(numberOf), walk);
  return {
    outputs: changes.map(({ value, isRounded }, i) => ({
      name: features[i].column.name,
      value,
      isRounded: isRounded || features[i].isRounded,
    })),
    lines: changes.map(({ words }, i) => `${features[i].column.name}: ${words}`),
  };
};

function applied(name: string, x: Numeric, { takesInfinity }: Walk): Change {
  if (name in EXACT) return { value: EXACT[name](x), words: name };
  const result = ROUNDED[name](x);
  const hasPole = takesInfinity && name in POLES;
  const value = hasPole ? ifElse(equal(x, POLES[name]), Number.NEGATIVE_INFINITY, result) : result;
  return { value, words: name, isRounded: true };
}

function scaled(spec: v.InferOutput<typeof SCALE>, values: readonly Numeric[]): Change[] {
  const { operations, bounds } = spec;
  for (const { by } of operations) oneEach(by, values);
  insist(operations.length <= 2, "it has too many operations");
  return values.map((x, i) => {
    let value = operations.reduce((sum, { operator, by }) => OPERATORS[operator](sum, by[i]), x);
    const words = operations.map(({ operator, by }) => `${SIGNS[operator]} ${brief(by[i])}`);
    const [low = null, high = null] = bounds ?? [];
    if (low !== null) {
      value = greatest(value, low);
      words.push(`at least ${brief(low)}`);
    }
    if (high !== null) {
      value = least(value, high);
      words.push(`at most ${brief(high)}`);
    }
    return { value, words: words.join(", ") };
  });
}

/** `(e^(λ y) − 1) / λ`, which tends to `y`. */
function ofLogarithm(y: Numeric, lambda: number): Numeric {
  return Math.abs(lambda) < Number.EPSILON ? y : divide(expm1(multiply(lambda, y)), lambda);
}

function boxCox(x: Numeric, lambda: number): Numeric {
  return ofLogarithm(log(x), lambda);
}

function yeoJohnson(x: Numeric, lambda: number): Numeric {
  const y = log1p(abs(x));
  return ifElse(greaterOrEqual(x, 0), ofLogarithm(y, lambda), negate(ofLogarithm(y, 2 - lambda)));
}
