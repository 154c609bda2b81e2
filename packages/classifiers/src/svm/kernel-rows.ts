import { distancesFrom } from "@munge/plan/internal";

/** The most bytes of kernel values to keep. */
const CACHE_BYTES = 512 * 2 ** 20;

/** The radial kernel between each training row and all the others, computed on use. */
export class KernelRows {
  /** The one that was used longest ago is first. */
  private readonly kept = new Map<number, Float32Array>();
  private readonly room: number;
  private readonly measure: ReturnType<typeof distancesFrom>;

  constructor(
    private readonly columns: readonly Float64Array[],
    private readonly gamma: number,
  ) {
    const rows = columns[0].length;
    this.room = Math.max(2, Math.floor(CACHE_BYTES / (4 * rows)));
    this.measure = distancesFrom(columns, rows);
  }

  /** It stays good until two other rows have been asked for. */
  get(row: number): Float32Array {
    const values = this.kept.get(row) ?? this.compute(row, this.blank());
    this.kept.delete(row);
    this.kept.set(row, values);
    return values;
  }

  private blank(): Float32Array {
    if (this.kept.size < this.room) return new Float32Array(this.columns[0].length);
    const [[oldest, values]] = this.kept;
    this.kept.delete(oldest);
    return values;
  }

  private compute(row: number, values: Float32Array): Float32Array {
    const { gamma } = this;
    const distances = this.measure(this.columns.map((column) => column[row]));
    for (let i = 0; i < values.length; i++) values[i] = Math.exp(-gamma * distances[i]);
    return values;
  }
}
