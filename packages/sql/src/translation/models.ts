import { foldTrees, type Node, type TreeTest } from "@munge/plan/internal";
import type { Emitter } from "./emitter.ts";

/** Terms in one pair of brackets. Engines limit how deep an expression is, and a flat sum is deep. */
const RUN = 16;
/** A long sum is split over columns, since Spark compiles each into a method of limited size. */
const [MOST_PARTS, PART_LENGTH] = [200, 4000];
/** A centre that is further than this counts as this far. Postgres would refuse to underflow. */
const FURTHEST = 500;

export function sumSql(terms: readonly string[]): string {
  if (terms.length <= RUN) return `(${terms.join(" + ")})`;
  return sumSql(chunks(terms, RUN).map(sumSql));
}

export function chunks<T>(items: readonly T[], size: number): T[][] {
  const length = Math.ceil(items.length / size);
  return Array.from({ length }, (_, i) => items.slice(i * size, (i + 1) * size));
}

function longSum(first: number, terms: readonly string[], emit: Emitter): string {
  const length = terms.reduce((total, term) => total + term.length, 0);
  const parts = Math.min(MOST_PARTS, Math.ceil(length / PART_LENGTH));
  const shared =
    parts > 1 ? emit.share(...chunks(terms, Math.ceil(terms.length / parts)).map(sumSql)) : terms;
  return sumSql([emit.number(first), ...shared]);
}

/** A tree's SQL, and if it branches, its arms. A right branch goes on in the same CASE. */
interface Tree {
  readonly sql: string;
  readonly arms?: string;
}

export function treesSql({ forest }: Node<"trees">, operands: string[], emit: Emitter): string {
  function goesLeft({ operand, missingLeft, below, among }: TreeTest): string {
    const x = operands[operand];
    let test = `${x} IS NOT NULL`;
    if (below !== undefined) test = `${x} < ${emit.number(below)}`;
    else if (among)
      test = among.length > 0 ? `${x} IN (${among.map(emit.number).join(", ")})` : "FALSE";
    return missingLeft ? `${test} OR ${x} IS NULL` : test;
  }
  const trees = foldTrees<Tree>(
    forest,
    (value) => ({ sql: emit.number(value) }),
    (test, left, right) => {
      const arms = `WHEN ${goesLeft(test)} THEN ${left.sql} ${right.arms ?? `ELSE ${right.sql}`}`;
      return { sql: `CASE ${arms} END`, arms };
    },
  );
  return longSum(
    forest.base,
    trees.map(({ sql }) => sql),
    emit,
  );
}

export function radialSql({ basis }: Node<"radialSum">, operands: string[], emit: Emitter): string {
  const { gamma, intercept, weights, centers } = basis;
  const terms = weights.map((weight, i) => {
    const squares = operands.map((x, k) => {
      const center = centers[i * operands.length + k];
      const gap = center === 0 ? x : `(${x} - ${emit.number(center)})`;
      return `${gap} * ${gap}`;
    });
    return `${emit.number(weight)} * exp(-least(${emit.number(gamma)} * ${sumSql(squares)}, ${FURTHEST}))`;
  });
  // `least` passes over a missing value.
  const present = `${sumSql(operands.map((x) => `abs(${x})`))} IS NOT NULL`;
  return `CASE WHEN ${present} THEN ${longSum(intercept, terms, emit)} END`;
}
