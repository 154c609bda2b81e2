import {
  abs,
  add,
  covariances,
  divide,
  type Expr,
  exp,
  expm1,
  ifElse,
  less,
  log1p,
  maximum,
  mean,
  minimum,
  multiply,
  negate,
  subtract,
  summarize,
} from "@munge/plan";
import { withinRounding } from "./rounding.ts";

type N = Expr<"number">;

const LIMIT = 5;
/** Bounds on the exponent at the largest value: ten of the digits may go, and squares must be finite. */
const LEAST_EXPONENT = -23;
const MOST_EXPONENT = 300;
const MOST_ROUNDS = 60;

/** (e^(p·size) − 1) / p */
function curve(size: N, p: number): N {
  return p === 0 ? size : divide(expm1(multiply(size, p)), p);
}

/** Its derivative by p. Near 0 the exact form cancels, so there it is the series. */
function slope(size: N, p: number): N {
  const t = multiply(size, p);
  if (Math.abs(p) > 1e-5) return divide(subtract(multiply(size, exp(t)), curve(size, p)), p);
  return multiply(multiply(size, size), add(1 / 2, multiply(t, add(1 / 3, divide(t, 8)))));
}

export function yeoJohnson(x: N, lambda: number): N {
  if (lambda === 1) return x;
  const size = log1p(abs(x));
  return ifElse(less(x, 0), negate(curve(size, 2 - lambda)), curve(size, lambda));
}

/**
 * The λ at which the likelihood is level. A root can be found to many more digits than a flat
 * maximum, so the order of the rows does not show in the result.
 */
export function* fitLambda(x: N) {
  const magnitude = log1p(abs(x));
  const [low, high, usual] = yield* summarize([minimum(x), maximum(x), mean(magnitude)]);
  if (withinRounding(high - low, high)) return 1;
  // On one side of 0, a shift changes only the scale of the result, and keeps its digits.
  const size = low >= 0 || high < 0 ? subtract(magnitude, usual) : magnitude;
  const bySign = (above: N, below: N) => (low >= 0 ? above : ifElse(less(x, 0), below, above));

  function* gradient(lambda: number) {
    const value = bySign(curve(size, lambda), negate(curve(size, 2 - lambda)));
    const change = bySign(slope(size, lambda), slope(size, 2 - lambda));
    const { means, matrix } = yield* summarize(
      covariances([value, change, bySign(size, negate(size))]),
    );
    return means[2] - matrix[0][1] / matrix[0][0];
  }

  const [above, below] = [high, -low].map((extreme) => Math.log1p(Math.max(0, extreme)));
  const from = Math.max(-LIMIT, LEAST_EXPONENT / above, 2 - MOST_EXPONENT / below);
  const to = Math.min(LIMIT, MOST_EXPONENT / above, 2 - LEAST_EXPONENT / below);
  return from < to ? yield* findRoot(gradient, from, to) : 1;
}

/** The Illinois method, for a falling function. Where it has no root, gives the nearer end. */
function* findRoot(f: (x: number) => Generator<unknown, number>, from: number, to: number) {
  let [a, b] = [from, to];
  let [atA, atB] = [yield* f(a), yield* f(b)];
  // Values so small that their variance vanishes are all on the straight part of the curve.
  if (!Number.isFinite(atA + atB)) return 1;
  if (atA <= 0 || atB >= 0) return atA <= 0 ? a : b;
  for (let round = 0; round < MOST_ROUNDS && atB !== 0 && Math.abs(b - a) > 1e-11; round++) {
    const next = b - (atB * (b - a)) / (atB - atA);
    const atNext = yield* f(next);
    [a, atA] = Math.sign(atNext) === Math.sign(atB) ? [a, atA / 2] : [b, atB];
    [b, atB] = [next, atNext];
  }
  return b;
}
