// Lists of rows, as the nodes of a tree hold them.

/** The rows for which `isChosen` is true, and the others, each in ascending order. */
export function divideRows(count: number, isChosen: (row: number) => boolean) {
  const all = new Int32Array(count);
  let front = 0;
  let back = count;
  for (let row = 0; row < count; row++) {
    if (isChosen(row)) {
      all[front] = row;
      front++;
    } else {
      back--;
      all[back] = row;
    }
  }
  return { rows: all.subarray(0, front), others: all.subarray(front).reverse() };
}

/** The sums over some rows of each of their `stride` statistics. */
export function totalsOf(rows: Int32Array, statistics: Float64Array, stride: number): Float64Array {
  const totals = new Float64Array(stride);
  for (let k = 0; k < stride; k++) {
    let sum = 0;
    for (let i = 0; i < rows.length; i++) sum += statistics[rows[i] * stride + k];
    totals[k] = sum;
  }
  return totals;
}

/** The sum of the weights of some rows. */
export function weightOf(rows: Int32Array, weights: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < rows.length; i++) sum += weights[rows[i]];
  return sum;
}

/** Up to this many rows, a loop copies faster than `set` on a new view. */
const SHORT_COPY = 64;

/**
 * Moves the rows that go left to the front, keeping their order, and counts them. So as not to branch,
 * it writes each row both at the end of the left ones and, in `spare`, at the end of the right ones. Only
 * one of the two ends then moves on.
 */
export function partition(
  rows: Int32Array,
  bins: Uint8Array,
  goesLeft: Uint8Array,
  spare: Int32Array,
): number {
  let left = 0;
  let i = 0;
  // Four reads before any write, so that their waits for memory overlap.
  for (; i + 3 < rows.length; i += 4) {
    const a = rows[i];
    const b = rows[i + 1];
    const c = rows[i + 2];
    const d = rows[i + 3];
    const afterA = left + goesLeft[bins[a]];
    const afterB = afterA + goesLeft[bins[b]];
    const afterC = afterB + goesLeft[bins[c]];
    const afterD = afterC + goesLeft[bins[d]];
    rows[left] = a;
    rows[afterA] = b;
    rows[afterB] = c;
    rows[afterC] = d;
    spare[i - left] = a;
    spare[i + 1 - afterA] = b;
    spare[i + 2 - afterB] = c;
    spare[i + 3 - afterC] = d;
    left = afterD;
  }
  for (; i < rows.length; i++) {
    const row = rows[i];
    rows[left] = row;
    spare[i - left] = row;
    left += goesLeft[bins[row]];
  }
  const right = rows.length - left;
  if (right > SHORT_COPY) {
    rows.set(spare.subarray(0, right), left);
  } else {
    for (let k = 0; k < right; k++) rows[left + k] = spare[k];
  }
  return left;
}
