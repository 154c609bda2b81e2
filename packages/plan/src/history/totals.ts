// Sums are kept in two doubles each (Dekker, 1971), so the order of adding hardly ever changes a bit, and
// the deviation of large numbers, such as times, keeps its digits.

/** What can be asked of the values in a window. */
export const STATISTICS = ["count", "sum", "mean", "minimum", "maximum", "deviation"] as const;

export type Statistic = (typeof STATISTICS)[number];

/** How many numbers `Totals.writeTo` adds to a list. */
export const TOTALS_WIDTH = 6;

/** Splits a double into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;

/** What rounding takes from `a + b`. */
function errorOfSum(a: number, b: number): number {
  const sum = a + b;
  const partOfB = sum - a;
  return a - (sum - partOfB) + (b - partOfB);
}

/** What rounding takes from `a * b`. */
function errorOfProduct(a: number, b: number): number {
  const highA = SPLITTER * a - (SPLITTER * a - a);
  const highB = SPLITTER * b - (SPLITTER * b - b);
  const lowA = a - highA;
  const lowB = b - highB;
  return highA * highB - a * b + highA * lowB + lowA * highB + lowA * lowB;
}

/** The sum, the sum of squares and the extremes of some numbers. */
export class Totals {
  count = 0;
  private sum = 0;
  private sumError = 0;
  private squares = 0;
  private squaresError = 0;
  private minimum = Number.POSITIVE_INFINITY;
  private maximum = Number.NEGATIVE_INFINITY;

  /** Starts again, for this many numbers. */
  reset(count: number): void {
    this.count = count;
    this.sum = 0;
    this.sumError = 0;
    this.squares = 0;
    this.squaresError = 0;
    this.minimum = Number.POSITIVE_INFINITY;
    this.maximum = Number.NEGATIVE_INFINITY;
  }

  add(x: number): void {
    this.sumError += errorOfSum(this.sum, x);
    this.sum += x;
    this.squaresError += errorOfSum(this.squares, x * x) + errorOfProduct(x, x);
    this.squares += x * x;
    if (x < this.minimum) this.minimum = x;
    if (x > this.maximum) this.maximum = x;
  }

  /** Adds the totals that were written at a place in a list. */
  addFrom(list: readonly number[], at: number): void {
    this.sumError += errorOfSum(this.sum, list[at]) + list[at + 1];
    this.sum += list[at];
    this.squaresError += errorOfSum(this.squares, list[at + 2]) + list[at + 3];
    this.squares += list[at + 2];
    if (list[at + 4] < this.minimum) this.minimum = list[at + 4];
    if (list[at + 5] > this.maximum) this.maximum = list[at + 5];
  }

  writeTo(list: number[]): void {
    list.push(this.sum, this.sumError, this.squares, this.squaresError, this.minimum, this.maximum);
  }

  get(statistic: Statistic): number {
    const { count, minimum, maximum } = this;
    if (statistic === "count") return count;
    const sum = Number.isFinite(this.sum) ? this.sum + this.sumError : this.sum;
    if (statistic === "sum") return sum;
    if (count === 0) return Number.NaN;
    // Adding 0 turns −0 into 0, which would otherwise depend on the order of the rows.
    if (statistic === "minimum") return minimum + 0;
    if (statistic === "maximum") return maximum + 0;
    if (statistic === "mean") return minimum === maximum ? minimum + 0 : sum / count;
    return maximum - minimum === 0 ? 0 : this.deviation();
  }

  private deviation(): number {
    const { count, sum, sumError, squares, squaresError } = this;
    const firstError = errorOfProduct(count, squares) + count * squaresError;
    const secondError = errorOfProduct(sum, sum) + 2 * sum * sumError;
    const spread = count * squares - sum * sum + (firstError - secondError);
    return Math.sqrt(Math.max(0, spread) / (count * (count - 1)));
  }
}
