// Exact SHAP values of trees, where a feature that is left out follows the covers (Lundberg et al., 2020).
//
// On the path to a leaf, let z be the share of the cover that passes a feature's splits, and o be 1 if the
// row passes them, else 0. With f(t) = z (1 − t) + o t, the leaf gives feature i
//
//     value × (oᵢ − zᵢ) × ∫₀¹ Π f(t) dt,   the product being over the other features.
//
// That polynomial is integrated exactly at a few points. So one pass down a tree makes the products, and one
// pass up adds them over the leaves, at a cost of nodes × depth / 2 (Yu et al., 2022).
import type { Forest, TreeTest } from "../expression/forest.ts";
import { type Quadrature, quadrature } from "./quadrature.ts";
import { goesLeft, type TreeLayout, treesOf } from "./tree-layout.ts";

/** A forest within a sum that is explained. */
export interface ExplainedForest {
  readonly forest: Forest;
  readonly covers: Float64Array;
  readonly weight: number;
  /** For each operand, the feature that it is. Several may be one. */
  readonly players: readonly number[];
  /** For each operand, which of a row's contributions it counts towards. */
  readonly reasons: readonly number[];
}

/** Rows walk a tree together, so that each loop is a long one. */
const MOST_BLOCK_ROWS = 128;
/** The numbers that a walk may hold. A very deep tree takes fewer rows at a time. */
const MOST_CELLS = 1 << 21;

/**
 * Adds the forest's contributions for these rows to `out`, which has all the rows of one reason, and then
 * of the next. Gives the forest's mean, which is their base.
 */
export function addTreeShap(
  explained: ExplainedForest,
  operands: readonly Float64Array[],
  rows: Int32Array,
  out: Float64Array,
): number {
  const walk = new Walk(explained, operands, rows, out);
  let mean = explained.forest.base;
  for (const tree of treesOf(explained.forest)) {
    const edges = edgesOf(explained, tree);
    mean += edges.mean;
    walk.run(tree, edges);
  }
  return explained.weight * mean;
}

type Edges = ReturnType<typeof edgesOf>;

/** What does not depend on the row. A node stands for the edge that leads to it. */
function edgesOf({ forest, covers, players }: ExplainedForest, tree: TreeLayout) {
  const { start, tests, rights, values } = tree;
  const depths = new Int32Array(tests.length);
  const shares = new Float64Array(tests.length);
  const reached = new Float64Array(tests.length).fill(1, 0, 1);
  const tested = new Set<number>();
  let [mean, depth] = [0, 0];
  for (let node = 0; node < tests.length; node++) {
    mean += reached[node] * values[node];
    depth = Math.max(depth, depths[node]);
    if (tests[node] < 0) continue;
    tested.add(players[forest.tests[tests[node]].operand]);
    const total = covers[start + node + 1] + covers[start + rights[node]];
    for (const child of [node + 1, rights[node]]) {
      depths[child] = depths[node] + 1;
      // Few background rows may leave a node with no cover.
      shares[child] = total > 0 ? covers[start + child] / total : 0.5;
      reached[child] = reached[node] * shares[child];
    }
  }
  return {
    depths,
    shares,
    mean,
    depth,
    rule: quadrature(Math.ceil(Math.min(depth, tested.size) / 2)),
  };
}

/** How a row stands to an edge. It passes if it goes that way here, and at every split of the same feature above. */
const FAILED_ABOVE = 0;
const FAILS = 1;
const PASSES = 2;

/** The node at one depth of the path, with numbers for each row of a block: at one point, and then at the next. */
class Level {
  node = 0;
  /** Of the edge that leads here: its feature, and its share of the cover. */
  player = -1;
  share = 1;
  z = 1;
  /** The nearest edge above that tests the same feature, or else the root, whose z and o are 1. */
  earlier: Level = this;
  readonly states = new Uint8Array(MOST_BLOCK_ROWS).fill(PASSES);
  readonly lefts = new Uint8Array(MOST_BLOCK_ROWS);
  /** The product of f over the features down to here. */
  products = new Float64Array(0);
  /** The sum of value × product over the leaves below that have been visited. */
  sums = new Float64Array(0);
}

/** For each state, f over the earlier f; and (o − z) / f less the earlier one, times the point's weight. */
const ratios = /* @__PURE__ */ new Float64Array(3);
const gains = /* @__PURE__ */ new Float64Array(3);

function tabulate({ z, share, earlier }: Level, t: number, weight: number): void {
  const passes = z * (1 - t) + t;
  const passed = earlier.z * (1 - t) + t;
  const before = (1 - earlier.z) / passed;
  ratios[FAILED_ABOVE] = share;
  ratios[FAILS] = (z * (1 - t)) / passed;
  ratios[PASSES] = passes / passed;
  gains[FAILS] = weight * (-1 / (1 - t) - before);
  gains[PASSES] = weight * ((1 - z) / passes - before);
}

/** Takes blocks of rows down each tree and up again. */
class Walk {
  private readonly path: Level[] = [];
  /** For each feature, its deepest edge on the path. */
  private readonly latest: (Level | undefined)[] = [];
  /** The block: its first row, and how many it has. */
  private first = 0;
  private count = 0;

  constructor(
    private readonly explained: ExplainedForest,
    private readonly operands: readonly Float64Array[],
    private readonly rows: Int32Array,
    private readonly out: Float64Array,
  ) {}

  run(tree: TreeLayout, edges: Edges): void {
    const { path, rows } = this;
    const points = edges.rule.points.length;
    if (points === 0) return;
    const fitting = Math.ceil(MOST_CELLS / (edges.depth * points));
    const block = Math.min(MOST_BLOCK_ROWS, rows.length, fitting);
    for (let depth = 0; depth <= edges.depth; depth++) {
      path[depth] ??= new Level();
      if (path[depth].sums.length >= points * block) continue;
      path[depth].products = new Float64Array(points * block);
      path[depth].sums = new Float64Array(points * block);
    }
    path[0].products.fill(this.explained.weight);
    for (this.first = 0; this.first < rows.length; this.first += block) {
      this.count = Math.min(block, rows.length - this.first);
      this.walk(tree, edges);
    }
  }

  private walk({ tests, values }: TreeLayout, { depths, shares, rule }: Edges): void {
    const { path, latest } = this;
    const { forest, players, reasons } = this.explained;
    const testAt = ({ node }: Level) => forest.tests[tests[node]];
    const offsetAt = (split: Level) =>
      reasons[testAt(split).operand] * this.rows.length + this.first;
    this.test(path[0], testAt(path[0]));
    let deepest = 0;
    // One turn past the last node leaves the splits that are still open.
    for (let node = 1; node <= tests.length; node++) {
      const depth = depths[node] ?? 1;
      for (; deepest >= depth; deepest--) {
        const level = path[deepest];
        this.leaveSplit(path[deepest - 1], level, rule, offsetAt(path[deepest - 1]));
        latest[level.player] = level.earlier;
      }
      if (node === tests.length) break;
      const [parent, level] = [path[depth - 1], path[depth]];
      level.node = node;
      level.player = players[testAt(parent).operand];
      level.earlier = latest[level.player] ?? path[0];
      level.share = shares[node];
      level.z = level.earlier.z * level.share;
      this.follow(parent, level);
      if (tests[node] < 0) {
        this.addLeaf(parent, level, values[node], rule, offsetAt(parent));
      } else {
        this.enterSplit(parent, level, rule);
        this.test(level, testAt(level));
        latest[level.player] = level;
        deepest = depth;
      }
    }
  }

  private test({ lefts }: Level, test: TreeTest): void {
    const { rows, first, count } = this;
    const column = this.operands[test.operand];
    const { below, missingLeft } = test;
    if (below === undefined) {
      for (let r = 0; r < count; r++) lefts[r] = +goesLeft(test, column[rows[first + r]]);
    } else if (missingLeft) {
      // A missing value fails every comparison.
      for (let r = 0; r < count; r++) lefts[r] = 1 - +(column[rows[first + r]] >= below);
    } else {
      for (let r = 0; r < count; r++) lefts[r] = +(column[rows[first + r]] < below);
    }
  }

  /** Finds each row's state, with no branch on the data. */
  private follow({ lefts, node }: Level, level: Level): void {
    const { count } = this;
    const { states } = level;
    const above = level.earlier.states;
    const isRight = +(level.node !== node + 1);
    for (let r = 0; r < count; r++) states[r] = (above[r] >> 1) * (1 + (lefts[r] ^ isRight));
  }

  private enterSplit({ products: above }: Level, level: Level, { points }: Quadrature): void {
    const { count } = this;
    const { states, products, sums } = level;
    for (let q = 0; q < points.length; q++) {
      tabulate(level, points[q], 0);
      for (let r = 0, at = q * count; r < count; r++, at++) {
        products[at] = above[at] * ratios[states[r]];
        sums[at] = 0;
      }
    }
  }

  private addLeaf(
    parent: Level,
    level: Level,
    value: number,
    rule: Quadrature,
    offset: number,
  ): void {
    const { count, out } = this;
    const { products, sums } = parent;
    const { states } = level;
    for (let q = 0; q < rule.points.length; q++) {
      tabulate(level, rule.points[q], rule.weights[q]);
      for (let r = 0, at = q * count; r < count; r++, at++) {
        const state = states[r];
        const sum = value * products[at] * ratios[state];
        out[offset + r] += sum * gains[state];
        sums[at] += sum;
      }
    }
  }

  private leaveSplit({ sums: above }: Level, level: Level, rule: Quadrature, offset: number): void {
    const { count, out } = this;
    const { states, sums } = level;
    for (let q = 0; q < rule.points.length; q++) {
      tabulate(level, rule.points[q], rule.weights[q]);
      for (let r = 0, at = q * count; r < count; r++, at++) {
        out[offset + r] += sums[at] * gains[states[r]];
        above[at] += sums[at];
      }
    }
  }
}
