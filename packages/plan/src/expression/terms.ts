import type { Vocabulary } from "../text/term-vector.ts";
import { copyTokenizer } from "../text/tokens.ts";
import type { Expr, Node } from "./nodes.ts";
import { type Operand, toNode, typed } from "./operands.ts";
import { makeNode } from "./typing.ts";

/**
 * For each term of a vocabulary, its count in the text times its weight. A row's values are scaled so
 * that their squares add up to 1, and are all 0 where the text is missing or has none of the terms.
 * As columns they are held without their zeros, and a `weightedSum` of them visits only a row's own terms.
 *
 * @example
 * ```ts
 * const pets = defineColumnMungebit({
 *   name: "pets",
 *   accepts: ["string"],
 *   apply(x) {
 *     const [cat, dog] = termValues(x, { unit: "word", ngrams: [1, 1], terms: ["cat", "dog"], weights: [3, 2] });
 *     return { cat, dog };
 *   },
 * });
 * munge([{ x: "dog eat dog, cat" }], [pets("x")]).objects(); // → [{ cat: 0.6, dog: 0.8 }]
 * ```
 */
export function termValues(x: Operand<"string">, vocabulary: Vocabulary): Expr<"number">[] {
  const { terms, weights, counts, norm } = vocabulary;
  const own: Vocabulary = {
    ...copyTokenizer(vocabulary),
    terms: [...terms],
    weights: [...weights],
    ...(counts && { counts }),
    ...(norm && { norm }),
  };
  const vector = makeNode({ kind: "terms", vocabulary: own }, [toNode(x, "string")]);
  return terms.map((_, index) => typed(makeNode({ kind: "term", index }, [vector])));
}

/** A weighted sum in which the terms of each text are one operand. Any other node is left as it is. */
export function withTermSums(node: Node): Node {
  if (node.kind !== "weightedSum" || !node.args.some(({ kind }) => kind === "term")) return node;
  const byVector = new Map<Node, number[]>();
  const args: Node[] = [];
  const weights: number[] = [];
  for (const [i, arg] of node.args.entries()) {
    if (arg.kind !== "term") {
      args.push(arg);
      weights.push(node.weights[i]);
      continue;
    }
    const vector = arg.args[0] as Node<"terms">;
    const sums = byVector.get(vector) ?? vector.vocabulary.terms.map(() => 0);
    sums[arg.index] += node.weights[i];
    byVector.set(vector, sums);
  }
  for (const [vector, sums] of byVector) {
    args.push(makeNode({ kind: "termSum", weights: sums }, [vector]));
    weights.push(1);
  }
  return makeNode({ kind: "weightedSum", intercept: node.intercept, weights }, args);
}
