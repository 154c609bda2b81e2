// Walks trees with no branches, which a processor could not predict. Several walks go in step, so that
// each one's wait for memory is hidden by the others.
import { WasmLoop, wasm } from "./wasm.ts";

/** A node is its operand, where its test's bits begin, where its left child is (the right is next), and its leaf. */
export const NODE = 4;
/** Rows at a time: their slots and one tree stay in the processor's cache. */
export const ROWS = 256;

/** A test is a bit for each slot, set to go right. A leaf's bits are the first, all 0, and it leads to itself. */
export interface FlatTrees {
  readonly nodes: Int32Array;
  readonly bits: Int32Array;
  readonly leaves: Float64Array;
  readonly roots: Int32Array;
  /** Slots to a row. */
  readonly width: number;
}

/** Fill `slots` row by row, and `run` adds a leaf of each tree to `sums`. It may run a little past `rows`. */
export interface Walker {
  readonly slots: Uint16Array;
  readonly sums: Float64Array;
  run(rows: number): void;
}

/** For one row, whose trees are walked four at a time. */
export function sumOfTrees(trees: FlatTrees, slots: Uint16Array, base: number): number {
  const { nodes, bits, leaves, roots } = trees;
  const last = roots.length - 1;
  let sum = base;
  for (let t = 0; t <= last; t += 4) {
    const second = roots[Math.min(t + 1, last)];
    const third = roots[Math.min(t + 2, last)];
    walk(nodes, bits, slots, roots[t], second, third, roots[Math.min(t + 3, last)], 0, 0);
    for (let k = 0; k < 4 && t + k <= last; k++) sum += leaves[reached[k]];
  }
  return sum;
}

export function plainWalker({ nodes, bits, leaves, roots, width }: FlatTrees): Walker {
  const slots = new Uint16Array(width * ROWS);
  const sums = new Float64Array(ROWS);
  function run(rows: number): void {
    for (const root of roots) {
      for (let i = 0; i < rows; i += 4) {
        walk(nodes, bits, slots, root, root, root, root, i * width, width);
        for (let k = 0; k < 4; k++) sums[i + k] += leaves[reached[k]];
      }
    }
  }
  return { slots, sums, run };
}

/** The leaves that the latest walks ended at. */
const reached = new Int32Array(4);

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
  while ((nodes[a + 1] | nodes[b + 1] | nodes[c + 1] | nodes[d + 1]) !== 0) {
    const slotA = slots[row + nodes[a]];
    const slotB = slots[row + stride + nodes[b]];
    const slotC = slots[row + 2 * stride + nodes[c]];
    const slotD = slots[row + 3 * stride + nodes[d]];
    a = (nodes[a + 2] + NODE * ((bits[nodes[a + 1] + (slotA >> 5)] >> slotA) & 1)) | 0;
    b = (nodes[b + 2] + NODE * ((bits[nodes[b + 1] + (slotB >> 5)] >> slotB) & 1)) | 0;
    c = (nodes[c + 2] + NODE * ((bits[nodes[c + 1] + (slotC >> 5)] >> slotC) & 1)) | 0;
    d = (nodes[d + 2] + NODE * ((bits[nodes[d + 1] + (slotD >> 5)] >> slotD) & 1)) | 0;
  }
  reached[0] = nodes[a + 3];
  reached[1] = nodes[b + 3];
  reached[2] = nodes[c + 3];
  reached[3] = nodes[d + 3];
}

const LANES = 8;

/** The twin of `plainWalker`. */
export function wasmWalker(trees: FlatTrees): Walker | undefined {
  const { add, addDoubles, and, doWhile, int, less, or, shiftLeft, shiftRight } = wasm;
  const { width } = trees;
  const loop = new WasmLoop(2);
  const [root, rows] = loop.parameters;
  const nodes = loop.array(Int32Array, trees.nodes.length);
  const bits = loop.array(Int32Array, trees.bits.length);
  const leaves = loop.array(Float64Array, trees.leaves.length);
  const slots = loop.array(Uint16Array, width * ROWS);
  const sums = loop.array(Float64Array, ROWS);
  const [row, firstSlot, slot, ...lanes] = Array.from({ length: 3 + LANES }, () => loop.variable());

  const steps = lanes.flatMap((node, k) => {
    const word = bits.at(add(nodes.at(node, 1), shiftRight(slot, int(5))));
    const goesRight = and(shiftRight(word, slot), int(1));
    return [
      slot.set(slots.at(add(firstSlot, nodes.at(node)), k * width)),
      node.set(add(nodes.at(node, 2), shiftLeft(goesRight, int(Math.log2(NODE))))),
    ];
  });
  const someRows = [
    ...lanes.map((node) => node.set(root)),
    // Two steps for each look at whether all have arrived. A step from a leaf stays there.
    doWhile([...steps, ...steps], lanes.map((node) => nodes.at(node, 1)).reduce(or)),
    ...lanes.map((node, k) =>
      sums.put(row, k, addDoubles(sums.at(row, k), leaves.at(nodes.at(node, 3)))),
    ),
    row.set(add(row, int(LANES))),
    firstSlot.set(add(firstSlot, int(LANES * width))),
  ];
  const compiled = loop.compile([doWhile(someRows, less(row, rows))]);
  if (!compiled) return undefined;
  const { memory, run } = compiled;
  nodes.within(memory).set(trees.nodes);
  bits.within(memory).set(trees.bits);
  leaves.within(memory).set(trees.leaves);
  return {
    slots: slots.within(memory),
    sums: sums.within(memory),
    run(count) {
      for (const start of trees.roots) run(start, count);
    },
  };
}
