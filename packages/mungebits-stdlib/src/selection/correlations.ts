import {
  type Covariances,
  coalesce,
  count,
  deviation,
  divide,
  type Expr,
  isMissing,
  literal,
  mean,
  multiply,
  not,
  rowCount,
  subtract,
  summarize,
  toNumber,
} from "@munge/plan";
import { asNumber } from "../numbers/as-number.ts";
import { withinRounding } from "../numbers/rounding.ts";

type N = Expr<"number">;

/** Within the rows that two columns share, a variance below this is rounding error. */
const LEAST_VARIANCE = 1e-12;

/** A column in standard units with 0 for missing, and where it has gaps, 1 for present. */
export interface Standardised {
  readonly value: N;
  readonly present?: N;
}

/** A column that is constant within rounding, or has no values, becomes 0. */
export function* standardise(columns: readonly Expr[]): Generator<unknown, Standardised[]> {
  const { rows, counts } = yield* summarize({ rows: rowCount(), counts: columns.map(count) });
  const numbers = columns.map(asNumber);
  const moments = yield* summarize(
    numbers.map((x, j) => (counts[j] > 0 ? [mean(x), deviation(x)] : [0, 0])),
  );
  return numbers.map((x, j) => {
    const [center, spread] = moments[j];
    if (withinRounding(spread, center)) return { value: literal(0) };
    const value = subtract(divide(x, spread), center / spread);
    return counts[j] === rows
      ? { value }
      : { value: coalesce(value, 0), present: toNumber(not(isMissing(x))) };
  });
}

/** The terms whose covariances hold the correlations of these columns. */
export function termsOf(columns: readonly Standardised[]): N[] {
  const gaps = columns.flatMap(({ present }) => present ?? []);
  const squares = gaps.length > 0 ? columns.map(({ value }) => multiply(value, value)) : [];
  return [...columns.map(({ value }) => value), ...squares, ...gaps];
}

/** Pearson's correlation of any two, over the rows where both are present. It is 0 for a constant. */
export function correlator(columns: readonly Standardised[], { means, matrix }: Covariances) {
  let next = 2 * columns.length;
  const gaps = columns.map(({ present }) => (present ? next++ : undefined));
  /** The mean of a product of two terms. `undefined` stands for 1. */
  const product = (a?: number, b?: number) =>
    a === undefined || b === undefined
      ? (means[a ?? b ?? -1] ?? 1)
      : matrix[a][b] + means[a] * means[b];
  return (a: number, b: number): number => {
    const shared = product(gaps[a], gaps[b]);
    const [first, second] = [
      [a, b],
      [b, a],
    ].map(([own, other]) => {
      const center = product(own, gaps[other]) / shared;
      const square =
        gaps[other] === undefined ? product(own, own) : product(columns.length + own, gaps[other]);
      return { center, variance: square / shared - center ** 2 };
    });
    if (!(shared > LEAST_VARIANCE && Math.min(first.variance, second.variance) > LEAST_VARIANCE))
      return 0;
    return (
      (product(a, b) / shared - first.center * second.center) /
      Math.sqrt(first.variance * second.variance)
    );
  };
}

/** Without the digits that the order of the rows could change, so that a tie stays a tie. */
export function settled(value: number): number {
  return Math.round(value * 1e10) / 1e10;
}
