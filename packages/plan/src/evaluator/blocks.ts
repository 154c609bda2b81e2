import { Column } from "@munge/base/internal";
import { postOrder } from "../expression/graph.ts";
import { dispatch, type Node } from "../expression/nodes.ts";
import { FEWEST_FUSED_ROWS, fuse } from "./fusion.ts";
import { groupIndicators, type Indicator, indicatorKernel } from "./indicators.ts";
import { type ComputedKind, KERNELS, type Kernel } from "./kernels.ts";
import { TextPool } from "./text-pool.ts";

const LONGEST_BLOCK = 2048;
/** How many numbers of scratch space a run may take, over all of its nodes. */
const MOST_SCRATCH = 1 << 21;

/** Where a node's values for the current block are. */
interface Register {
  block: Float64Array;
}

/**
 * Computes `wanted` a block of rows at a time, so that what lies between the inputs and the outputs
 * stays in the processor's cache and takes no full-length memory. `ready` gives the column of a node
 * that needs no computing.
 */
export function computeInBlocks(
  wanted: readonly Node[],
  rows: number,
  ready: (node: Node) => Column | undefined,
): Column[] {
  const order = postOrder(wanted, (node) => (ready(node) ? [] : node.args));
  // A boolean or a date is held as the number that toNumber would give.
  const storageOf = (node: Node) =>
    node.kind === "toNumber" && !ready(node) ? node.args[0] : node;
  // The kept nodes get full columns. The others live in scratch blocks.
  const kept = new Set(wanted.map(storageOf));
  const computed = order.filter((node) => !ready(node));
  const fused = fuse(rows < FEWEST_FUSED_ROWS ? [] : computed, kept);
  const operandsOf = (node: Node) =>
    ready(node) ? [] : (fused.get(node)?.operands ?? node.args).map(storageOf);
  // What a fused kernel has absorbed, constants among it, needs no register.
  const held = postOrder([...kept], operandsOf);
  const inScratch = held.filter(
    (node) => node.type === "string" || ready(node)?.entries || !(kept.has(node) || ready(node)),
  );
  if (held.some((node) => ready(node)?.entries)) Column.checkFullCells(kept.size * rows);
  const blockLength = Math.min(rows, LONGEST_BLOCK, Math.ceil(MOST_SCRATCH / inScratch.length));
  const schedule = new Schedule(rows, blockLength, kept);
  const groups = groupIndicators(computed, schedule.pool);

  for (const node of held) {
    if (schedule.has(node)) continue;
    const column = ready(node);
    const group = groups.get(node);
    if (column) schedule.load(node, column);
    else if (group) schedule.computeIndicators(group);
    else schedule.compute(node, operandsOf(node), fused.get(node)?.kernel);
  }
  schedule.run();
  return wanted.map(
    (node) => ({ ...schedule.columns.get(storageOf(node)), type: node.type }) as Column,
  );
}

/** What to do for each block, in order. */
class Schedule {
  readonly pool = new TextPool();
  /** The full columns: those that were loaded, and those of the kept nodes. */
  readonly columns = new Map<Node, Column>();
  private readonly registers = new Map<Node, Register>();
  private readonly tasks: ((start: number, count: number) => void)[] = [];

  constructor(
    private readonly rows: number,
    private readonly blockLength: number,
    private readonly kept: ReadonlySet<Node>,
  ) {}

  has(node: Node): boolean {
    return this.registers.has(node);
  }

  run(): void {
    for (let start = 0; start < this.rows; start += this.blockLength) {
      const count = Math.min(this.blockLength, this.rows - start);
      for (const task of this.tasks) task(start, count);
    }
  }

  load(node: Node, column: Column): void {
    this.columns.set(node, column);
    if (column.entries) {
      this.tasks.push(entryReader(column.entries, this.scratch(node).block));
      return;
    }
    if (column.type !== "string") {
      this.windowOn(node, column.values);
      return;
    }
    const { block } = this.scratch(node);
    const read = this.pool.reader(column);
    this.tasks.push((start, count) => read(block, start, count));
  }

  compute(node: Node, args: readonly Node[], fused?: Kernel): void {
    const out = this.allocate(node);
    if (node.kind === "literal") {
      out.block.fill(this.pool.encode(node.value));
    } else {
      const kernel = fused ?? dispatch(KERNELS, node as Node<ComputedKind>, this.pool);
      const operands = args.map((arg) => this.registers.get(arg) as Register);
      this.tasks.push((start, count) => kernel(out.block, blocksOf(operands), count, start));
    }
    if (this.kept.has(node) && node.type === "string") {
      const { column, write } = this.pool.writer(this.rows, node.levels);
      this.columns.set(node, column);
      this.tasks.push((start, count) => write(out.block, start, count));
    }
  }

  computeIndicators(group: readonly Indicator[]): void {
    const outs = group.map(({ node }) => this.allocate(node));
    const reused = outs.filter((_, k) => !this.kept.has(group[k].node));
    const text = this.registers.get(group[0].node.args[0]) as Register;
    const kernel = indicatorKernel(group);
    this.tasks.push((_, count) => {
      for (const { block } of reused) block.fill(0);
      kernel(blocksOf(outs), text.block, count);
    });
  }

  /** Kept numbers are written straight into their column. */
  private allocate(node: Node): Register {
    if (!this.kept.has(node) || node.type === "string") return this.scratch(node);
    const values = new Float64Array(this.rows);
    this.columns.set(node, { type: node.type, values });
    return this.windowOn(node, values);
  }

  private scratch(node: Node): Register {
    const register = { block: new Float64Array(this.blockLength) };
    this.registers.set(node, register);
    return register;
  }

  /** A register that is a view of a full column, moved along for each block. */
  private windowOn(node: Node, values: Float64Array): Register {
    const register = { block: values };
    this.registers.set(node, register);
    this.tasks.push((start, count) => {
      register.block = values.subarray(start, start + count);
    });
    return register;
  }
}

/** Returns a function that writes each next block of a sparse column in full. */
function entryReader({ rows, values }: NonNullable<Column["entries"]>, block: Float64Array) {
  let next = 0;
  return (start: number, count: number) => {
    block.fill(0);
    for (; next < rows.length && rows[next] < start + count; next++) {
      block[rows[next] - start] = values[next];
    }
  };
}

function blocksOf(registers: readonly Register[]): Float64Array[] {
  return registers.map(({ block }) => block);
}
