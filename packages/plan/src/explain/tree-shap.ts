// Exact SHAP values of trees, where a feature that is left out follows the covers (Lundberg et al., 2020).
//
// On the path to a leaf, let z be the share of the cover that passes a feature's splits, and o be 1 if the
// row passes them, else 0. With f(t) = z (1 − t) + o t, the leaf gives feature i
//
//     value × (oᵢ − zᵢ) × ∫₀¹ Π f(t) dt,   the product being over the other features.
//
// That polynomial is integrated exactly at a few points. So one pass down a tree makes the products, and one
// pass up adds them over the leaves, at a cost of nodes × depth / 2 (Yu et al., 2022).
import type { Forest } from "../expression/forest.ts";
import { quadrature } from "./quadrature.ts";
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

/**
 * Adds the forest's contributions for these rows to `out`, which has `width` for each in turn. Gives the
 * forest's mean, which is their base.
 */
export function addTreeShap(
  explained: ExplainedForest,
  operands: readonly Float64Array[],
  rows: readonly number[],
  out: Float64Array,
  width: number,
): number {
  const { forest, weight } = explained;
  const latest = new Int32Array(explained.players.reduce((a, b) => Math.max(a, b), 0) + 1).fill(-1);
  let mean = forest.base;
  for (const layout of treesOf(forest)) {
    const tree = new ShapTree(explained, layout, latest);
    mean += tree.mean;
    for (const [i, row] of rows.entries()) tree.explain(operands, row, out, i * width);
  }
  return weight * mean;
}

/** One tree, with all that does not depend on the row. A node stands for the edge that leads to it, too. */
class ShapTree {
  readonly mean: number;
  private readonly forest: Forest;
  private readonly layout: TreeLayout;
  private readonly weight: number;
  private readonly reasons: readonly number[];
  private readonly parents: Int32Array;
  /** The nearest edge above that tests the same feature, or the root, whose z and o are 1. */
  private readonly earlier: Int32Array;
  /** Each edge's share of its parent's cover, and z: the product of those down to it, for its feature. */
  private readonly shares: Float64Array;
  private readonly zs: Float64Array;
  private readonly points: number;
  /** At each point, f over the earlier f: for an edge that the row fails first, and then for one it passes. */
  private readonly ratios: Float64Array;
  /** Likewise (o − z) / f less the earlier one, times the point's weight. */
  private readonly gains: Float64Array;
  private readonly products: Float64Array;
  private readonly passes: Uint8Array;

  /** `latest` is −1 for each player, and is left so. */
  constructor(explained: ExplainedForest, layout: TreeLayout, latest: Int32Array) {
    const size = layout.tests.length;
    this.forest = explained.forest;
    this.layout = layout;
    this.weight = explained.weight;
    this.reasons = explained.reasons;
    this.parents = new Int32Array(size);
    this.earlier = new Int32Array(size);
    this.shares = new Float64Array(size);
    this.zs = new Float64Array(size);
    this.passes = new Uint8Array(size);
    this.mean = this.shareCovers(explained.covers.subarray(layout.start));
    this.points = Math.max(1, Math.ceil(this.linkEdges(explained.players, latest) / 2));
    this.ratios = new Float64Array(2 * size * this.points);
    this.gains = new Float64Array(2 * size * this.points);
    this.products = new Float64Array(size * this.points);
    this.tabulate();
  }

  /** Fills in the parents and the shares, and gives the mean of the leaves. */
  private shareCovers(covers: Float64Array): number {
    const { tests, rights, values } = this.layout;
    const reached = new Float64Array(tests.length).fill(1, 0, 1);
    let mean = 0;
    for (let node = 0; node < tests.length; node++) {
      mean += reached[node] * values[node];
      if (tests[node] < 0) continue;
      const total = covers[node + 1] + covers[rights[node]];
      for (const child of [node + 1, rights[node]]) {
        this.parents[child] = node;
        // Few background rows may leave a node with no cover.
        this.shares[child] = total > 0 ? covers[child] / total : 0.5;
        reached[child] = reached[node] * this.shares[child];
      }
    }
    return mean;
  }

  /** Fills in each edge's earlier edge and z, and gives the most features that one path tests. */
  private linkEdges(players: readonly number[], latest: Int32Array): number {
    const { parents, earlier, shares, zs } = this;
    const playerOf = (edge: number) =>
      players[this.forest.tests[this.layout.tests[parents[edge]]].operand];
    const path: number[] = [];
    let [features, most] = [0, 0];
    const leave = () => {
      const edge = path.pop() as number;
      latest[playerOf(edge)] = earlier[edge] || -1;
      if (earlier[edge] === 0) features--;
    };
    zs[0] = 1;
    for (let edge = 1; edge < parents.length; edge++) {
      while (path.length > 0 && path[path.length - 1] !== parents[edge]) leave();
      const player = playerOf(edge);
      earlier[edge] = Math.max(0, latest[player]);
      zs[edge] = zs[earlier[edge]] * shares[edge];
      latest[player] = edge;
      path.push(edge);
      if (earlier[edge] === 0) features++;
      most = Math.max(most, features);
    }
    while (path.length > 0) leave();
    return most;
  }

  private tabulate(): void {
    const { earlier, zs, ratios, gains, points: count } = this;
    const { points, weights } = quadrature(count);
    for (let edge = 1; edge < zs.length; edge++) {
      const [z, before] = [zs[edge], zs[earlier[edge]]];
      for (let q = 0; q < count; q++) {
        const t = points[q];
        const [fails, passes, passed] = [z * (1 - t), z * (1 - t) + t, before * (1 - t) + t];
        const at = 2 * edge * count + q;
        ratios[at] = fails / passed;
        ratios[at + count] = passes / passed;
        gains[at] = weights[q] * (-1 / (1 - t) - (1 - before) / passed);
        gains[at + count] = weights[q] * ((1 - z) / passes - (1 - before) / passed);
      }
    }
  }

  explain(operands: readonly Float64Array[], row: number, out: Float64Array, offset: number): void {
    const { tests, rights, values } = this.layout;
    const { earlier, shares, ratios, gains, products, passes, points, parents } = this;
    const forestTests = this.forest.tests;
    passes[0] = 1;
    products.fill(this.weight, 0, points);
    for (let node = 0; node < tests.length; node++) {
      if (tests[node] < 0) continue;
      const test = forestTests[tests[node]];
      const left = goesLeft(test, operands[test.operand][row]) ? 1 : 0;
      passes[node + 1] = left & passes[earlier[node + 1]];
      passes[rights[node]] = (1 - left) & passes[earlier[rights[node]]];
    }
    for (let edge = 1; edge < tests.length; edge++) {
      const from = parents[edge] * points;
      const to = edge * points;
      const scale = tests[edge] < 0 ? values[edge] : 1;
      if (passes[earlier[edge]] === 0) {
        // Once the row has failed a feature, o stays 0, and f only shrinks by the share.
        const ratio = scale * shares[edge];
        for (let q = 0; q < points; q++) products[to + q] = products[from + q] * ratio;
      } else {
        const at = (2 * edge + passes[edge]) * points;
        for (let q = 0; q < points; q++) {
          products[to + q] = scale * products[from + q] * ratios[at + q];
        }
      }
    }
    // On the way up, each split's product gives way to the sum over its leaves.
    for (let node = tests.length - 1; node >= 0; node--) {
      if (tests[node] < 0) continue;
      const left = node + 1;
      const right = rights[node];
      const to = node * points;
      const fromLeft = left * points;
      const fromRight = right * points;
      if (passes[earlier[left]] === 1) {
        const atLeft = (2 * left + passes[left]) * points;
        const atRight = (2 * right + passes[right]) * points;
        let sum = 0;
        for (let q = 0; q < points; q++) {
          sum += products[fromLeft + q] * gains[atLeft + q];
          sum += products[fromRight + q] * gains[atRight + q];
        }
        out[offset + this.reasons[forestTests[tests[node]].operand]] += sum;
      }
      for (let q = 0; q < points; q++) {
        products[to + q] = products[fromLeft + q] + products[fromRight + q];
      }
    }
  }
}
