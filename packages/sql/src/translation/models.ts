import { MungeError } from "@munge/plan";
import { Graph, type Node } from "@munge/plan/internal";
import type { Emitter } from "./emitter.ts";
import { longSumSql, sumSql } from "./sums.ts";

/** The kernel is `exp(-x)` with `x` capped at this, since Postgres would refuse to underflow. */
const LARGEST_KERNEL_EXPONENT = 500;

/** This many take over 100 MB of SQL. Many more would fill the heap while it is written. */
const MOST_MODEL_PARTS = 5_000_000;

/** Up to here CASE is the faster on many rows, so it is kept even where trees can be walked. */
const MOST_CASE_NODES = 15_000;

type Split = Node<"trees">["forest"]["tests"][number];

/** A tree's SQL, and if it branches, the arms of its CASE. A right branch goes on in the same CASE. */
interface Tree {
  readonly sql: string;
  readonly arms?: string;
}

/** Refuses trees or support vectors that are too many to write out. */
export function checkModelSize(nodes: readonly Node[]): void {
  let treeNodes = 0;
  let coordinates = 0;
  for (const node of nodes) {
    if (node.kind === "trees") treeNodes += node.forest.shape.length;
    if (node.kind === "radialSum") coordinates += node.basis.centers.length;
  }
  if (treeNodes > MOST_MODEL_PARTS) {
    throw tooLarge(treeNodes, "nodes of trees", 'fewer "trees" or a lower "depth"');
  }
  if (coordinates > MOST_MODEL_PARTS) {
    throw tooLarge(coordinates, "numbers in support vectors", 'kernel: "linear"');
  }
}

function tooLarge(count: number, things: string, remedy: string): MungeError {
  const problem = `SQL may hold up to ${MOST_MODEL_PARTS.toLocaleString("en")} ${things}, and this model has ${count.toLocaleString("en")}. Score it in memory, or train it with ${remedy}.`;
  return new MungeError("LIMIT_EXCEEDED", problem);
}

/** The sum of an ensemble's trees. */
export function treesSql(node: Node<"trees">, operands: string[], emit: Emitter): string {
  const { forest } = node;
  const { walkTrees } = emit.dialect;
  if (walkTrees && forest.shape.length > MOST_CASE_NODES) return walkTrees(node, operands);
  const leaf = (value: number): Tree => ({ sql: emit.number(value) });
  function branch(split: Split, left: Tree, right: Tree): Tree {
    const x = operands[split.operand];
    const test = presentGoesLeft(x, split, emit);
    const goesLeft = split.missingLeft ? `${test} OR ${x} IS NULL` : test;
    const otherwise = right.arms ?? `ELSE ${right.sql}`;
    const arms = `WHEN ${goesLeft} THEN ${left.sql} ${otherwise}`;
    return { sql: `CASE ${arms} END`, arms };
  }
  const trees = Graph.foldTrees(forest, leaf, branch).map(({ sql }) => sql);
  return longSumSql(forest.base, trees, emit);
}

/** The condition on which a value that is not missing takes the left branch. */
function presentGoesLeft(x: string, { below, among }: Split, emit: Emitter): string {
  if (below !== undefined) return `${x} < ${emit.number(below)}`;
  if (!among) return `${x} IS NOT NULL`;
  if (among.length === 0) return "FALSE";
  const codes = among.map(emit.number);
  if (codes.length === 1) return `${x} = ${codes[0]}`;
  return emit.dialect.isAmong?.(x, codes) ?? `${x} IN (${codes.join(", ")})`;
}

/** A weighted sum of Gaussian kernels, one around each centre. */
export function radialSql({ basis }: Node<"radialSum">, operands: string[], emit: Emitter): string {
  const { gamma, intercept, weights, centers } = basis;
  const terms = weights.map((weight, i) => {
    const squares = operands.map((x, k) => {
      const center = centers[i * operands.length + k];
      const difference = center === 0 ? x : `(${x} - ${emit.number(center)})`;
      return `${difference} * ${difference}`;
    });
    const exponent = `${emit.number(gamma)} * ${sumSql(squares)}`;
    return `${emit.number(weight)} * exp(-least(${exponent}, ${LARGEST_KERNEL_EXPONENT}))`;
  });
  // `least` passes over a missing value, so the operands are tested for one here.
  const allPresent = `${sumSql(operands.map((x) => `abs(${x})`))} IS NOT NULL`;
  return `CASE WHEN ${allPresent} THEN ${longSumSql(intercept, terms, emit)} END`;
}
