/** A feature as a byte for each row, or if it is sparse, for each row in which it is not 0. */
export interface Bins {
  /** The index of the column that it comes from. Text with many levels gives several features. */
  readonly column: number;
  readonly bins: Uint8Array;
  /** For a sparse feature: the row of each of `bins`, ascending. The other rows are in bin 0, and none is missing. */
  readonly rows?: Int32Array;
  /** How many bins of values there are, which is also the bin of a missing value. */
  readonly size: number;
  /** The boundaries between the bins of a number. Text has none. */
  readonly cuts?: Float64Array;
  /** Where it holds only some of a column's levels: the code of the first. The last bin has all the others. */
  readonly firstCode?: number;
}

/** For each column, the indices of its features. */
export function featuresByColumn(features: readonly Bins[]): number[][] {
  const byColumn: number[][] = [];
  for (const [j, { column }] of features.entries()) {
    byColumn[column] ??= [];
    byColumn[column].push(j);
  }
  return byColumn;
}
