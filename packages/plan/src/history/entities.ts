import type { Scalar } from "@munge/base/internal";
import { keyOf } from "../expression/keyed-table.ts";

/** The entity of one row, from the columns that tell entities apart. */
export function entityAt(by: readonly ArrayLike<Scalar>[], row: number): Scalar | undefined {
  if (by.length !== 1) return keyOf(by.map((column) => column[row]));
  const entity = by[0][row];
  return entity === null || Number.isNaN(entity) ? undefined : entity;
}

/**
 * Visits the rows of one entity after another, so that its past stays in the processor's cache. A row with
 * no entity or no time is left out.
 */
export function eachEntity(
  by: readonly ArrayLike<Scalar>[],
  times: ArrayLike<Scalar>,
  visit: (entity: Scalar, rows: Int32Array) => void,
): void {
  const numbers = new Map<Scalar, number>();
  const ofRow = new Int32Array(times.length).fill(-1);
  const ends = new Int32Array(times.length + 1);
  for (let row = 0; row < times.length; row++) {
    const entity = entityAt(by, row);
    if (entity === undefined || !Number.isFinite(times[row])) continue;
    // A map finds a small integer without reading the heap, as it must for a double.
    const key = typeof entity === "number" && (entity | 0) === entity ? entity | 0 : entity;
    let number = numbers.get(key);
    if (number === undefined) {
      number = numbers.size;
      numbers.set(key, number);
    }
    ofRow[row] = number;
    ends[number + 1]++;
  }
  // Each entity's place starts where the one before ends, and moves on as it is filled.
  for (let number = 0; number < numbers.size; number++) ends[number + 1] += ends[number];
  const rows = new Int32Array(times.length);
  for (let row = 0; row < times.length; row++) {
    if (ofRow[row] >= 0) rows[ends[ofRow[row]]++] = row;
  }
  for (const [entity, number] of numbers) {
    visit(entity, rows.subarray(number === 0 ? 0 : ends[number - 1], ends[number]));
  }
}
