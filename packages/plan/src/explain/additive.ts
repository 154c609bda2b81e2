// A model's margins, found in its scores, and each margin as a sum of trees and of terms of one column.
import { negate } from "../expression/arithmetic.ts";
import { columnsRead } from "../expression/graph.ts";
import type { Expr, Node } from "../expression/nodes.ts";

type Numeric = Expr<"number">;

const constantOf = (node: Node) => (node.kind === "literal" ? (node.value as number) : undefined);

/** A score before its link: the logistic, softmax or an exponential. A score with none is its own margin. */
export function beforeLink(score: Numeric): Numeric {
  const node = score as Node;
  const [a, b] = node.args;
  if (node.kind === "exp" || node.kind === "expm1") return a as Numeric;
  if (node.kind === "subtract" && constantOf(a) === 1) {
    const other = logOddsIn(b);
    if (other) return negate(other);
  }
  const isSoftmax =
    node.kind === "divide" &&
    a.kind === "exp" &&
    a.args[0].kind === "subtract" &&
    b.args.includes(a);
  return isSoftmax ? (a.args[0].args[0] as Numeric) : (logOddsIn(node) ?? score);
}

/** The `x` of `1 / (1 + exp(−x))`. */
function logOddsIn({ kind, args: [one, sum] }: Node): Numeric | undefined {
  if (kind !== "divide" || constantOf(one) !== 1 || sum.kind !== "add") return undefined;
  const [other, power] = sum.args;
  return constantOf(other) === 1 && power.kind === "exp"
    ? negate(power.args[0] as Numeric)
    : undefined;
}

/** `constant`, plus each forest and each term times its weight. */
export interface Additive {
  readonly constant: number;
  readonly forests: readonly { readonly node: Node<"trees">; readonly weight: number }[];
  readonly terms: readonly {
    readonly node: Node;
    readonly weight: number;
    readonly column: string;
  }[];
}

/** A sum whose parts are shared is written out as often as they are used, up to this many. */
const MOST_PARTS = 5_000_000;

/** Gives `undefined` where some part, other than trees, reads several columns at once. */
export function additiveOf(margin: Numeric): Additive | undefined {
  let constant = 0;
  const forests: Additive["forests"][number][] = [];
  const terms: Additive["terms"][number][] = [];
  // An array's loop also visits what is added during it.
  const parts: [Node, number][] = [[margin as Node, 1]];
  for (const [node, weight] of parts) {
    const linear = linearParts(node);
    if (linear) {
      constant += weight * linear.constant;
      for (const [part, factor] of linear.parts) parts.push([part, weight * factor]);
      if (parts.length > MOST_PARTS) return undefined;
    } else if (node.kind === "trees") {
      forests.push({ node, weight });
    } else {
      const columns = node.kind === "column" ? [node.name] : columnsRead([node]);
      if (columns.length !== 1) return undefined;
      terms.push({ node, weight, column: columns[0] });
    }
  }
  return { constant, forests, terms };
}

function linearParts(node: Node): { constant: number; parts: [Node, number][] } | undefined {
  const [a, b] = node.args;
  const times = (part: Node, factor: number | undefined) =>
    factor === undefined ? undefined : { constant: 0, parts: [[part, factor] as [Node, number]] };
  switch (node.kind) {
    case "literal":
      return { constant: node.value as number, parts: [] };
    case "weightedSum":
      return { constant: node.intercept, parts: node.args.map((arg, i) => [arg, node.weights[i]]) };
    case "add":
    case "subtract":
      return {
        constant: 0,
        parts: [
          [a, 1],
          [b, node.kind === "add" ? 1 : -1],
        ],
      };
    case "multiply":
      return times(a, constantOf(b)) ?? times(b, constantOf(a));
    case "divide":
      return times(a, b.kind === "literal" ? 1 / (b.value as number) : undefined);
    default:
      return undefined;
  }
}
