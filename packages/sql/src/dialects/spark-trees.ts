// Trees as arrays that Spark walks. As CASE, a default forest on 10,000 rows fills 4 GB of the driver.
import { Graph, type Node } from "@munge/plan/internal";
import { arraySql } from "./spark-lists.ts";

/** A split's place in the arrays, or for a leaf, −1 less its place among the leaves. */
type Place = number;

/** The forest's sum, where `operands` are the doubles that it tests. */
export function walkTrees({ forest }: Node<"trees">, operands: readonly string[]): string {
  const leaves: number[] = [];
  const splits: (typeof forest.tests)[number][] = [];
  const children: Place[] = [];
  const trees = Graph.foldTrees<{ root: Place; depth: number }>(
    forest,
    (value) => ({ root: -leaves.push(value), depth: 0 }),
    (split, left, right) => {
      children.push(left.root, right.root);
      return { root: splits.push(split) - 1, depth: 1 + Math.max(left.depth, right.depth) };
    },
  );
  const field = (type: string, of: (split: (typeof splits)[number]) => unknown) =>
    `${arraySql(type, splits.map(of))}[n]`;

  const x = `xs[${field("INT", ({ operand }) => operand)}]`;
  // To Spark every number is below NaN, which suits a split that asks only whether there is one.
  const cut = field("DOUBLE", ({ below, among }) => below ?? (among ? -Infinity : Number.NaN));
  const codes = field("ARRAY<DOUBLE>", ({ among = [] }) => among);
  const missingLeft = field("INT", (split) => Number(split.missingLeft));
  const goesLeft = `coalesce(INT(${x} < ${cut} OR array_contains(${codes}, ${x})), ${missingLeft})`;
  const step = `IF(n < 0, n, ${arraySql("INT", children)}[2 * n + 1 - ${goesLeft}])`;
  const leaf = `aggregate(array_repeat(0, tree.depth), tree.root, (n, unused) -> ${step})`;
  const add = `(total, tree) -> total + ${arraySql("DOUBLE", leaves)}[-1 - ${leaf}]`;
  const sum = `aggregate(${arraySql("STRUCT<root: INT, depth: INT>", trees)}, ${forest.base}D, ${add})`;
  return `transform(array(array(${operands.join(", ")})), xs -> ${sum})[0]`;
}
