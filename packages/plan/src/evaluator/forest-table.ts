import { type Forest, MOST_TREE_CUTS, marksOf, type TreeTest } from "../expression/forest.ts";
import { binIndex } from "../expression/scalar.ts";

/** Rows at a time: their slots and one tree stay in the processor's cache. */
const ROWS = 256;
/** A node is its operand, where its test's bits begin, and where its left child is. The right is next. */
const NODE = 3;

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
  private readonly operands: ReturnType<typeof marksOf>;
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
    this.values = new Float64Array(shape.length);
    const roots: number[] = [];
    const waiting: number[] = [];
    let [free, leaf] = [0, 0];
    for (const entry of shape) {
      const at = waiting.pop() ?? roots[roots.push(NODE * free++) - 1];
      if (entry < 0) {
        this.nodes[at + 2] = at;
        this.values[at / NODE] = leaves[leaf++];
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
    const { inputs, slots, roots } = this;
    for (let k = 0; k < inputs.length; k++) slots[k] = this.slotOf(k, inputs[k]);
    let sum = this.base;
    const last = roots.length - 1;
    for (let t = 0; t <= last; t += 4) {
      this.walk(
        roots[t],
        roots[Math.min(t + 1, last)],
        roots[Math.min(t + 2, last)],
        roots[Math.min(t + 3, last)],
        0,
        0,
      );
      for (let k = 0; k < 4 && t + k <= last; k++) sum += this.values[reached[k]];
    }
    return sum;
  }

  scoreBlock(out: Float64Array, operands: readonly Float64Array[], length: number): void {
    const { slots, width, values } = this;
    out.fill(this.base, 0, length);
    for (let start = 0; start < length; start += ROWS) {
      const rows = Math.min(ROWS, length - start);
      operands.forEach((x, k) => {
        for (let i = 0; i < rows; i++) slots[i * width + k] = this.slotOf(k, x[start + i]);
      });
      for (const root of this.roots) {
        for (let i = 0; i < rows; i += 4) {
          this.walk(root, root, root, root, i * width, width);
          for (let k = 0; k < 4 && i + k < rows; k++) out[start + i + k] += values[reached[k]];
        }
      }
    }
  }

  /** Four walks in step, so that each one's wait for memory is hidden by the others. */
  private walk(a: number, b: number, c: number, d: number, row: number, stride: number): void {
    const { nodes, slots, bits } = this;
    while ((nodes[a + 1] | nodes[b + 1] | nodes[c + 1] | nodes[d + 1]) !== 0) {
      const first = slots[row + nodes[a]];
      const second = slots[row + stride + nodes[b]];
      const third = slots[row + 2 * stride + nodes[c]];
      const fourth = slots[row + 3 * stride + nodes[d]];
      a = (nodes[a + 2] + NODE * ((bits[nodes[a + 1] + (first >> 5)] >> first) & 1)) | 0;
      b = (nodes[b + 2] + NODE * ((bits[nodes[b + 1] + (second >> 5)] >> second) & 1)) | 0;
      c = (nodes[c + 2] + NODE * ((bits[nodes[c + 1] + (third >> 5)] >> third) & 1)) | 0;
      d = (nodes[d + 2] + NODE * ((bits[nodes[d + 1] + (fourth >> 5)] >> fourth) & 1)) | 0;
    }
    reached[0] = a / NODE;
    reached[1] = b / NODE;
    reached[2] = c / NODE;
    reached[3] = d / NODE;
  }

  /** Slot 1 is below the first cut, or is a code that no test has. */
  private slotOf(operand: number, x: number): number {
    if (Number.isNaN(x)) return 0;
    const { marks, coded } = this.operands[operand];
    const passed = binIndex(marks, x);
    return coded && (passed === 0 || marks[passed - 1] !== x) ? 1 : passed + 1;
  }

  private leftSlots({ operand, missingLeft, below, among }: TreeTest): number[] {
    const end =
      below === undefined ? this.operands[operand].marks.length + 2 : this.slotOf(operand, below);
    const present =
      among?.map((code) => this.slotOf(operand, code)) ??
      Array.from({ length: end - 1 }, (_, i) => i + 1);
    return missingLeft ? [0, ...present] : present;
  }
}

/** The leaves that the latest walks ended at. */
const reached = new Int32Array(4);
