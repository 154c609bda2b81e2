/** The most bytes of kernel values to keep. */
const CACHE_BYTES = 512 * 2 ** 20;

/** The radial kernel between each training row and all the others, computed on use. */
export class KernelRows {
  /** The one that was used longest ago is first. */
  private readonly kept = new Map<number, Float32Array>();
  private readonly room: number;
  private readonly distances: Float64Array;

  constructor(
    private readonly columns: readonly Float64Array[],
    private readonly gamma: number,
  ) {
    const rows = columns[0].length;
    this.room = Math.max(2, Math.floor(CACHE_BYTES / (4 * rows)));
    this.distances = new Float64Array(rows);
  }

  /** It stays good until two other rows have been asked for. */
  get(row: number): Float32Array {
    const values = this.kept.get(row) ?? this.compute(row, this.blank());
    this.kept.delete(row);
    this.kept.set(row, values);
    return values;
  }

  private blank(): Float32Array {
    if (this.kept.size < this.room) return new Float32Array(this.distances.length);
    const [[oldest, values]] = this.kept;
    this.kept.delete(oldest);
    return values;
  }

  private compute(row: number, values: Float32Array): Float32Array {
    const { distances, gamma } = this;
    distances.fill(0);
    for (const column of this.columns) {
      const own = column[row];
      for (let i = 0; i < distances.length; i++)
        distances[i] += (column[i] - own) * (column[i] - own);
    }
    for (let i = 0; i < values.length; i++) values[i] = Math.exp(-gamma * distances[i]);
    return values;
  }
}
