import { type Forest, MOST_TREE_CUTS, marksOf, type TreeTest } from "../expression/forest.ts";
import { binIndex } from "../expression/scalar.ts";

/** Rows at a time: their slots and one tree stay in the processor's cache. */
const ROWS = 256;
/** A node is its operand, where its test's bits begin, where its left child is (the right is next), and its leaf. */
const NODE = 4;

type Operand = ReturnType<typeof marksOf>[number];

const tables = new WeakMap<Forest, ForestTable>();

export function forestTable(forest: Forest, operands: number): ForestTable {
  if (!tables.has(forest)) tables.set(forest, new ForestTable(forest, operands));
  return tables.get(forest) as ForestTable;
}

/**
 * Trees laid out to be walked with no branches, which a processor could not predict. Each value first
 * becomes a slot: 0 if it is missing, else its place among its operand's cuts or codes. A test is then a
 * bit for each slot, set to go right. A leaf is a node that leads back to itself.
 */
class ForestTable {
  /** For one row: fill this with its operands, then call `score`. */
  readonly inputs: Float64Array;
  private readonly base: number;
  private readonly operands: readonly Operand[];
  private readonly sums = new Float64Array(ROWS);
  private readonly width: number;
  private readonly slots: Uint16Array;
  private readonly bits: Int32Array;
  private readonly nodes: Int32Array;
  private readonly values: Float64Array;
  private readonly roots: Int32Array;

  constructor(forest: Forest, operands: number) {
    const { base, tests, shape, leaves } = forest;
    this.inputs = new Float64Array(operands);
    this.base = base;
    this.operands = marksOf(forest, operands);
    this.width = Math.max(1, operands);
    this.slots = new Uint16Array(this.width * ROWS);

    // The first words are zeros, for the leaves.
    let words = (MOST_TREE_CUTS + 2) / 32;
    const starts = tests.map(({ operand }) => {
      const start = words;
      words += Math.ceil((this.operands[operand].marks.length + 2) / 32);
      return start;
    });
    this.bits = new Int32Array(words).fill(-1, (MOST_TREE_CUTS + 2) / 32);
    tests.forEach((test, i) => {
      for (const slot of this.leftSlots(test)) this.bits[starts[i] + (slot >> 5)] &= ~(1 << slot);
    });

    this.nodes = new Int32Array(shape.length * NODE);
    this.values = Float64Array.from(leaves);
    const roots: number[] = [];
    const waiting: number[] = [];
    let [free, leaf] = [0, 0];
    for (const entry of shape) {
      const at = waiting.pop() ?? roots[roots.push(NODE * free++) - 1];
      if (entry < 0) {
        this.nodes[at + 2] = at;
        this.nodes[at + 3] = leaf++;
      } else {
        this.nodes[at] = tests[entry].operand;
        this.nodes[at + 1] = starts[entry];
        this.nodes[at + 2] = NODE * free;
        waiting.push(NODE * (free + 1), NODE * free);
        free += 2;
      }
    }
    this.roots = Int32Array.from(roots);
  }

  score(): number {
    const { inputs, operands, nodes, bits, slots, values, roots } = this;
    for (let k = 0; k < inputs.length; k++) slots[k] = slotOf(operands[k], inputs[k]);
    let sum = this.base;
    const last = roots.length - 1;
    for (let t = 0; t <= last; t += 4) {
      const second = roots[Math.min(t + 1, last)];
      const third = roots[Math.min(t + 2, last)];
      walk(nodes, bits, slots, roots[t], second, third, roots[Math.min(t + 3, last)], 0, 0);
      for (let k = 0; k < 4 && t + k <= last; k++) sum += values[nodes[reached[k] + 3]];
    }
    return sum;
  }

  scoreBlock(out: Float64Array, columns: readonly Float64Array[], length: number): void {
    const { nodes, bits, slots, width, values, roots, sums, operands } = this;
    for (let start = 0; start < length; start += ROWS) {
      const end = Math.min(start + ROWS, length);
      for (let k = 0; k < columns.length; k++)
        fillSlots(slots, k, width, operands[k], columns[k].subarray(start, end));
      sums.fill(this.base);
      for (let t = 0; t < roots.length; t++)
        addTree(nodes, bits, slots, values, roots[t], width, sums, end - start);
      out.set(sums.subarray(0, end - start), start);
    }
  }

  private leftSlots({ operand, missingLeft, below, among }: TreeTest): number[] {
    const marked = this.operands[operand];
    const end = below === undefined ? marked.marks.length + 2 : slotOf(marked, below);
    const present =
      among?.map((code) => slotOf(marked, code)) ??
      Array.from({ length: end - 1 }, (_, i) => i + 1);
    return missingLeft ? [0, ...present] : present;
  }
}

/** The leaves that the latest walks ended at. */
const reached = new Int32Array(4);

/** Slot 1 is below the first cut, or is a code that no test has. */
function slotOf({ marks, coded }: Operand, x: number): number {
  if (Number.isNaN(x)) return 0;
  const passed = binIndex(marks, x) | 0;
  return coded && (passed === 0 || marks[passed - 1] !== x) ? 1 : passed + 1;
}

function fillSlots(
  slots: Uint16Array,
  at: number,
  width: number,
  operand: Operand,
  values: Float64Array,
): void {
  if (operand.coded || operand.marks.length !== 1) {
    for (let i = 0; i < values.length; i++) slots[at + i * width] = slotOf(operand, values[i]);
    return;
  }
  // An indicator, which needs no search.
  const cut = operand.marks[0];
  for (let i = 0; i < values.length; i++)
    slots[at + i * width] = +(values[i] < cut) + 2 * +(values[i] >= cut);
}

/** Adds one tree's leaf to the sum of each row. Up to three rows past the end get one too. */
function addTree(
  nodes: Int32Array,
  bits: Int32Array,
  slots: Uint16Array,
  values: Float64Array,
  root: number,
  width: number,
  sums: Float64Array,
  rows: number,
): void {
  for (let i = 0; i < rows; i += 4) {
    walk(nodes, bits, slots, root, root, root, root, i * width, width);
    sums[i] += values[nodes[reached[0] + 3]];
    sums[i + 1] += values[nodes[reached[1] + 3]];
    sums[i + 2] += values[nodes[reached[2] + 3]];
    sums[i + 3] += values[nodes[reached[3] + 3]];
  }
}

/** Four walks in step, so that each one's wait for memory is hidden by the others. */
function walk(
  nodes: Int32Array,
  bits: Int32Array,
  slots: Uint16Array,
  first: number,
  second: number,
  third: number,
  fourth: number,
  row: number,
  stride: number,
): void {
  // The "| 0"s keep all of this in integer registers.
  let a = first | 0;
  let b = second | 0;
  let c = third | 0;
  let d = fourth | 0;
  const rowA = row | 0;
  const rowB = (rowA + stride) | 0;
  const rowC = (rowB + stride) | 0;
  const rowD = (rowC + stride) | 0;
  while ((nodes[a + 1] | nodes[b + 1] | nodes[c + 1] | nodes[d + 1]) !== 0) {
    const slotA = slots[rowA + nodes[a]];
    const slotB = slots[rowB + nodes[b]];
    const slotC = slots[rowC + nodes[c]];
    const slotD = slots[rowD + nodes[d]];
    a = (nodes[a + 2] + (((bits[nodes[a + 1] + (slotA >> 5)] >> slotA) & 1) << 2)) | 0;
    b = (nodes[b + 2] + (((bits[nodes[b + 1] + (slotB >> 5)] >> slotB) & 1) << 2)) | 0;
    c = (nodes[c + 2] + (((bits[nodes[c + 1] + (slotC >> 5)] >> slotC) & 1) << 2)) | 0;
    d = (nodes[d + 2] + (((bits[nodes[d + 1] + (slotD >> 5)] >> slotD) & 1) << 2)) | 0;
  }
  reached[0] = a;
  reached[1] = b;
  reached[2] = c;
  reached[3] = d;
}
