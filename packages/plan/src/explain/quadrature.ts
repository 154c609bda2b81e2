/** Points in (0, 1), with the weights that integrate every polynomial of degree below twice their count. */
export interface Quadrature {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

const rules: Quadrature[] = [];

/** The Gauss–Legendre rule of this many points. */
export function quadrature(count: number): Quadrature {
  rules[count] ??= solveRule(count);
  return rules[count];
}

/** The points are the roots of Legendre's polynomial, found by Newton's method. */
function solveRule(count: number): Quadrature {
  const points = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    let x = Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let step = 0; step < 8; step++) {
      let [value, previous] = [x, 1];
      for (let n = 2; n <= count; n++) {
        [value, previous] = [((2 * n - 1) * x * value - (n - 1) * previous) / n, value];
      }
      slope = (count * (x * value - previous)) / (x * x - 1);
      x -= value / slope;
    }
    points[i] = (1 - x) / 2;
    weights[i] = 1 / ((1 - x * x) * slope * slope);
  }
  return { points, weights };
}
