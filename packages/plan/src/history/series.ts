import { Scalar } from "@munge/base/internal";
import { TOTALS_WIDTH, Totals } from "./totals.ts";

/** How many items of one level of totals make an item of the next. */
const FAN_OUT = 4;
/** A row that belongs no further back than this is put in its place at once. */
const NEAR_END = 32;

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
  private isSorted = true;

  /** Rows up to the time `forgotten` may have been dropped. */
  constructor(public forgotten: number) {}

  add(time: number, value: Scalar): void {
    const { times, values } = this;
    let at = times.length;
    times.push(time);
    values.push(value);
    const nearest = at - NEAR_END;
    while (
      this.isSorted &&
      at > 0 &&
      (times[at - 1] - time || compareValues(values[at - 1], value)) > 0
    ) {
      times[at] = times[at - 1];
      values[at] = values[at - 1];
      at--;
      times[at] = time;
      values[at] = value;
      if (at === nearest) this.isSorted = false;
    }
    let whole = at;
    for (const level of this.levels) {
      whole = Math.floor(whole / FAN_OUT);
      if (level.length > TOTALS_WIDTH * whole) level.length = TOTALS_WIDTH * whole;
    }
  }

  settle(): void {
    if (this.isSorted) return;
    const { times, values } = this;
    const order = Array.from(times, (_, i) => i);
    order.sort((a, b) => times[a] - times[b] || compareValues(values[a], values[b]));
    this.times = order.map((i) => times[i]);
    this.values = order.map((i) => values[i]);
    this.levels = [];
    this.isSorted = true;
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
