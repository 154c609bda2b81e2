import { Scalar } from "@munge/base/internal";
import { TOTALS_WIDTH, Totals } from "./totals.ts";

/** How many items of one level of totals make an item of the next. */
const FAN_OUT = 4;

/** Orders the values of one time. A missing one comes first. */
function compareValues(a: Scalar, b: Scalar): number {
  const lacksA = a === null || Number.isNaN(a);
  const lacksB = b === null || Number.isNaN(b);
  if (lacksA || lacksB) return Number(lacksB) - Number(lacksA);
  return typeof a === "string" ? Scalar.compareText(a, b as string) : a - (b as number) || 0;
}

/** The past of one entity, in order of time and then of value. Call `settle` between adding and reading. */
export class Series {
  times: number[] = [];
  values: Scalar[] = [];
  /** The totals of each 4 values, of each 16 and so on, as far as they have been needed. */
  private levels: number[][] = [];
  /** How many of the first rows are in order. The rest wait for `settle`. */
  private ordered = 0;

  /** Rows up to the time `forgotten` may have been dropped. */
  constructor(public forgotten: number) {}

  add(time: number, value: Scalar): void {
    const at = this.times.length;
    this.times.push(time);
    this.values.push(value);
    if (this.ordered === at && !this.isAfter(at - 1, time, value)) this.ordered++;
  }

  /** Merges the waiting rows in from the end, so that only the rows after the earliest of them move. */
  settle(): void {
    const { times, values, ordered } = this;
    if (ordered === times.length) return;
    const lateTimes = times.slice(ordered);
    const lateValues = values.slice(ordered);
    const order = Array.from(lateTimes, (_, i) => i);
    order.sort(
      (a, b) => lateTimes[a] - lateTimes[b] || compareValues(lateValues[a], lateValues[b]),
    );

    let unmoved = ordered;
    for (let k = order.length - 1; k >= 0; k--) {
      const time = lateTimes[order[k]];
      const value = lateValues[order[k]];
      for (; this.isAfter(unmoved - 1, time, value); unmoved--) {
        times[unmoved + k] = times[unmoved - 1];
        values[unmoved + k] = values[unmoved - 1];
      }
      times[unmoved + k] = time;
      values[unmoved + k] = value;
    }
    this.ordered = times.length;
    this.dropTotalsFrom(unmoved);
  }

  /** Whether there is a row at this place, and it belongs after the given one. */
  private isAfter(at: number, time: number, value: Scalar): boolean {
    return at >= 0 && (this.times[at] - time || compareValues(this.values[at], value)) > 0;
  }

  private dropTotalsFrom(row: number): void {
    let whole = row;
    for (const level of this.levels) {
      whole = Math.floor(whole / FAN_OUT);
      if (level.length > TOTALS_WIDTH * whole) level.length = TOTALS_WIDTH * whole;
    }
  }

  /** How many rows are before a time, or with `inclusive`, not after it. */
  countBefore(time: number, inclusive = false): number {
    const { times } = this;
    let low = 0;
    let high = times.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (times[middle] < time || (inclusive && times[middle] === time)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Drops the rows before a time. */
  forgetBefore(time: number): void {
    const count = this.countBefore(time);
    if (count === 0) return;
    this.forgotten = Math.max(this.forgotten, this.times[count - 1]);
    this.times = this.times.slice(count);
    this.values = this.values.slice(count);
    this.ordered -= count;
    this.levels = [];
  }

  /** Sets `totals` to those of the numbers from `start` up to `end`, in a time that goes with the log of their count. */
  summarize(start: number, end: number, totals: Totals): void {
    totals.reset(end - start);
    let from = start;
    let to = end;
    for (let depth = 0; from < to; depth++) {
      const items = this.itemsAt(depth, to);
      const isLast = to - from < 2 * FAN_OUT;
      while (from < to && (isLast || from % FAN_OUT !== 0)) addItem(totals, items, depth, from++);
      while (from < to && to % FAN_OUT !== 0) addItem(totals, items, depth, --to);
      from = (from / FAN_OUT) | 0;
      to = (to / FAN_OUT) | 0;
    }
  }

  /** The values, or at a depth above 0 a level of totals, with at least `count` items. */
  private itemsAt(depth: number, count: number): number[] {
    if (depth === 0) return this.values as number[];
    this.levels[depth - 1] ??= [];
    const level = this.levels[depth - 1];
    if (level.length >= TOTALS_WIDTH * count) return level;
    const below = this.itemsAt(depth - 1, FAN_OUT * count);
    for (let item = level.length / TOTALS_WIDTH; item < count; item++) {
      SCRATCH.reset(0);
      for (let k = 0; k < FAN_OUT; k++) addItem(SCRATCH, below, depth - 1, FAN_OUT * item + k);
      SCRATCH.writeTo(level);
    }
    return level;
  }
}

const SCRATCH = /* @__PURE__ */ new Totals();

function addItem(totals: Totals, items: readonly number[], depth: number, index: number): void {
  if (depth === 0) totals.add(items[index]);
  else totals.addFrom(items, TOTALS_WIDTH * index);
}
