import { MungeError } from "@munge/base";
import type { Scalar } from "@munge/base/internal";
import { Series } from "./series.ts";
import { type Statistic, Totals } from "./totals.ts";

/** What a row asks of its history: the value `size` rows back, or a statistic of a window that long. */
export interface Recall {
  readonly statistic: Statistic | "lag";
  readonly size: number;
  readonly delay: number;
}

/** How far back the rows ask of one track. */
export interface Reach {
  /** In time, with any delay. */
  readonly span: number;
  /** In rows before that. It is 0 for windows, whose tracks leave missing values out. */
  readonly rows: number;
}

/** Forgetting waits until an entity has this many rows, or a track this many entities. */
const FEWEST_ROWS = 64;
const FEWEST_ENTITIES = 1024;
/** The present is taken to be this many rows before the latest, since a few clocks may be far ahead. */
const WRONG_CLOCKS = 16;

/** The past of one value, for each entity. */
export class Track {
  private readonly entities = new Map<Scalar, Series>();
  /** Stands for each entity that has no rows. */
  private readonly none = new Series(Number.NEGATIVE_INFINITY);
  /** The entities that have grown by half since they last forgot, and the lengths at which the others will have. */
  private readonly grown = new Set<Series>();
  private readonly limits = new WeakMap<Series, number>();
  private entityLimit = FEWEST_ENTITIES;
  /** The latest window, since several statistics are asked of each. */
  private readonly totals = new Totals();
  private latestSeries: Series | undefined;
  private latestStart = 0;
  private latestEnd = 0;

  /** `lateness` is how long before the present a row may be, and still be scored. */
  constructor(
    private readonly reach: Reach,
    private readonly lateness: number,
  ) {}

  get size(): number {
    let size = 0;
    for (const { times } of this.entities.values()) size += times.length;
    return size;
  }

  /** A row with no entity or no time is in no history. */
  add(entity: Scalar | undefined, time: number, value: Scalar): void {
    if (entity === undefined || !Number.isFinite(time)) return;
    if (this.reach.rows === 0 && Number.isNaN(value)) return;
    let series = this.entities.get(entity);
    if (!series) {
      series = new Series(this.none.forgotten);
      this.entities.set(entity, series);
    }
    series.add(time, value);
    this.latestSeries = undefined;
    if (this.lateness === Number.POSITIVE_INFINITY || series.times.length < FEWEST_ROWS) return;
    if (series.times.length >= (this.limits.get(series) ?? 0)) this.grown.add(series);
  }

  /** Drops what no row of the present can need. Its cost is spread over the rows that were added. */
  forget(): void {
    const { span, rows } = this.reach;
    for (const series of this.grown) {
      series.settle();
      const start = (series.times.at(-WRONG_CLOCKS) as number) - this.lateness - span;
      const kept = Math.max(0, series.countBefore(start) - rows);
      series.forgetBefore(Math.min(start, series.times[kept]));
      this.limits.set(series, 1.5 * series.times.length);
    }
    this.grown.clear();
    const forgets = this.lateness < Number.POSITIVE_INFINITY;
    // A lag needs an entity's last rows however old they are.
    if (forgets && rows === 0 && this.entities.size >= this.entityLimit) this.forgetIdle();
  }

  private forgetIdle(): void {
    const latestOf = (series: Series) => {
      series.settle();
      return series.times[series.times.length - 1];
    };
    const latest = Float64Array.from(this.entities.values(), latestOf).sort();
    const start = latest[latest.length - WRONG_CLOCKS] - this.lateness - this.reach.span;
    for (const [entity, series] of this.entities) {
      if (latestOf(series) >= start) continue;
      this.none.forgotten = Math.max(this.none.forgotten, latestOf(series));
      this.entities.delete(entity);
    }
    this.entityLimit = Math.max(FEWEST_ENTITIES, 1.5 * this.entities.size);
  }

  /** The past of an entity, for `recall`. */
  seriesOf(entity: Scalar): Series {
    const series = this.entities.get(entity) ?? this.none;
    series.settle();
    return series;
  }

  /** The answer for a row of this series and time. It is `null` for a lag that reaches no row. */
  recall({ statistic, size, delay }: Recall, series: Series, time: number): Scalar {
    const end = time - delay;
    if (statistic === "lag") {
      const at = series.countBefore(end, end < time) - size;
      const isKnown =
        series.forgotten === Number.NEGATIVE_INFINITY || series.times[at] > series.forgotten;
      if (!isKnown) throw forgottenError();
      return at < 0 ? null : series.values[at];
    }
    const start = end - size;
    if (series !== this.latestSeries || start !== this.latestStart || end !== this.latestEnd) {
      if (start <= series.forgotten) throw forgottenError();
      series.summarize(series.countBefore(start), series.countBefore(end), this.totals);
      this.latestSeries = series;
      this.latestStart = start;
      this.latestEnd = end;
    }
    return this.totals.get(statistic);
  }
}

function forgottenError(): MungeError {
  const problem =
    'the row is too long before the latest in the history store, which has forgotten rows that it needs. Make the store with a longer "lateness", or pass the rows themselves.';
  return new MungeError("BAD_VALUE", problem);
}
