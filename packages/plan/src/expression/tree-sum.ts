import { checkOption } from "@munge/base";
import { MOST_TREE_CUTS, type TreeTest } from "./forest.ts";
import { lookup } from "./logic.ts";
import type { Expr, Node } from "./nodes.ts";
import { typed } from "./operands.ts";
import { type Tree, type TreeSplit, visitInPreorder } from "./tree.ts";
import { makeNode } from "./typing.ts";

/**
 * `intercept` plus the leaf that a row reaches in each tree, added in order. It is one flat node,
 * however many trees there are. A malformed tree is refused, with the path to the node at fault.
 *
 * @example
 * ```ts
 * const fare = defineColumnMungebit({
 *   name: "fare",
 *   accepts: ["number"],
 *   apply: (age) =>
 *     treeSum([{ feature: age, below: 18, missing: "right", left: { value: -5 }, right: { value: 0 } }], 12),
 * });
 * munge([{ age: 9 }, { age: 40 }, { age: null }], [fare("age")]).array("age"); // → [7, 12, 12]
 * ```
 */
export function treeSum(trees: Iterable<Tree>, intercept = 0): Expr<"number"> {
  checkOption("trees", trees, Symbol.iterator in Object(trees), "a list of trees");
  checkOption("intercept", intercept, Number.isFinite(intercept), "a finite number");
  const table = new TestTable();
  const shape = new GrowingArray(Int32Array);
  const leaves = new GrowingArray(Float64Array);
  const covers = new GrowingArray(Float64Array);
  let index = 0;
  for (const tree of trees) {
    visitInPreorder(tree, index, (node) => {
      if (node.cover !== undefined) covers.push(node.cover + 0);
      if ("value" in node) {
        shape.push(-1);
        // Adding 0 turns −0 into 0, as a model's file would.
        leaves.push(node.value + 0);
      } else {
        shape.push(table.indexOf(node));
      }
    });
    index++;
  }
  const hasCovers = covers.length > 0 && covers.length === shape.length;
  const forest = {
    base: intercept + 0,
    tests: table.tests,
    shape: shape.toArray(),
    leaves: leaves.toArray(),
    ...(hasCovers && { covers: covers.toArray() }),
  };
  return typed(makeNode({ kind: "trees", forest }, table.args));
}

/** A list outside the heap. The nodes of a large forest are more than an `Array` can hold. */
class GrowingArray<T extends Int32Array | Float64Array> {
  private items: T;
  length = 0;

  constructor(private readonly Type: new (length: number) => T) {
    this.items = new Type(64);
  }

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new this.Type(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length] = value;
    this.length++;
  }

  toArray(): T {
    return this.items.slice(0, this.length) as T;
  }
}

/** An operand of the node, with the cuts or the codes by which it is split so far. */
interface SplitOperand {
  readonly index: number;
  readonly cuts: Set<number>;
  readonly codes: Set<number>;
}

interface FeatureTests {
  readonly operands: SplitOperand[];
  /** For each side that missing values take, the index of each test by its cut or its codes. */
  readonly left: Map<number | string | undefined, number>;
  readonly right: Map<number | string | undefined, number>;
}

/** The distinct tests of some trees, and the operands that they read, in order of first use. */
class TestTable {
  readonly args: Node[] = [];
  readonly tests: TreeTest[] = [];
  private readonly features = new Map<Expr, FeatureTests>();

  /** The index of a split's test, which is added if it is new. */
  indexOf(split: TreeSplit): number {
    let own = this.features.get(split.feature);
    if (!own) {
      own = { operands: [], left: new Map(), right: new Map() };
      this.features.set(split.feature, own);
    }
    const known = split.missing === "left" ? own.left : own.right;
    const key = split.among ? split.among.join() : split.below;
    let index = known.get(key);
    if (index === undefined) {
      index = this.tests.length;
      known.set(key, index);
      const isLong = split.among !== undefined && split.among.length > MOST_TREE_CUTS;
      this.tests.push(isLong ? this.newLookupTest(split) : this.newTest(split, own.operands));
    }
    return index;
  }

  /** For more codes than an operand takes. Its own operand is 1 for any of them, so the split stays one node. */
  private newLookupTest(split: TreeSplit): TreeTest {
    const pairs = Array.from(new Set(split.among), (code) => [code, 1] as const);
    return this.newTest({ ...split, feature: lookup(split.feature, pairs, 0), among: [1] }, []);
  }

  /** An operand takes a limited number of cuts, or else of codes. A feature that needs more is an operand again. */
  private newTest(split: TreeSplit, operands: SplitOperand[]): TreeTest {
    let operand = operands.find((each) => hasRoom(each, split));
    if (!operand) {
      operand = { index: this.args.length, cuts: new Set(), codes: new Set() };
      operands.push(operand);
      this.args.push(split.feature as Node);
    }
    const { below, among } = split;
    const test = { operand: operand.index, missingLeft: split.missing === "left" };
    if (among) {
      for (const code of among) operand.codes.add(code);
      return { ...test, among: among.map((code) => code + 0) };
    }
    if (below === undefined) return test;
    operand.cuts.add(below);
    return { ...test, below: below + 0 };
  }
}

function hasRoom({ cuts, codes }: SplitOperand, { below, among }: TreeSplit): boolean {
  if (among) {
    const added = among.filter((code) => !codes.has(code));
    return cuts.size === 0 && codes.size + added.length <= MOST_TREE_CUTS;
  }
  if (below === undefined) return true;
  return codes.size === 0 && (cuts.has(below) || cuts.size < MOST_TREE_CUTS);
}
