import type { Expr } from "@munge/plan";
import { makeNode, type TreeTest, toNode, typed } from "@munge/plan/internal";
import type { Binned } from "./binning.ts";

/** The trees that have been grown, with `outputs` values in each leaf. */
export class Grove {
  private readonly tests: TreeTest[] = [];
  private readonly places = new Map<number | string, number>();
  private readonly shape: number[] = [];
  private readonly leaves: number[] = [];
  /** The gain of each split, in order. */
  private readonly gains: number[] = [];
  /** The one test for each cut and way for missing values, by operand. */
  private readonly byCut: Map<number, number>[];

  constructor(
    private readonly features: readonly Binned[],
    private readonly outputs = 1,
  ) {
    this.byCut = Array.from({ length: 2 * features.length }, () => new Map());
  }

  addSplit(test: TreeTest, gain: number): void {
    const { operand, missingLeft, below, among } = test;
    const known: Map<number | string, number> = among
      ? this.places
      : this.byCut[2 * operand + +missingLeft];
    const key = among ? `${operand} ${missingLeft} ${among}` : (below ?? Number.POSITIVE_INFINITY);
    if (!known.has(key)) known.set(key, this.tests.push(test) - 1);
    this.shape.push(known.get(key) as number);
    this.gains.push(gain);
  }

  addLeaf(values: ArrayLike<number>): void {
    this.shape.push(-1);
    for (let k = 0; k < this.outputs; k++) this.leaves.push(values[k] + 0);
  }

  /** Gives a function that takes back every tree which is added after now. */
  mark(): () => void {
    const lists = [this.shape, this.leaves, this.gains];
    const lengths = lists.map(({ length }) => length);
    return () => {
      for (const [i, list] of lists.entries()) list.length = lengths[i];
    };
  }

  /** The total gain of each feature's splits. */
  gainByFeature(): number[] {
    const totals = this.features.map(() => 0);
    let split = 0;
    for (const entry of this.shape)
      if (entry >= 0) totals[this.tests[entry].operand] += Math.max(0, this.gains[split++]);
    return totals;
  }

  /** `base` plus the sum of the trees' values for one output. It reads only the features that it tests. */
  toExpression(base: number, output = 0): Expr<"number"> {
    const { shape, leaves } = this.pruned(output);
    const operands = new Map<number, number>();
    const tests = new Map<number, number>();
    const placeIn = (seen: Map<number, number>, key: number) =>
      seen.get(key) ?? seen.set(key, seen.size).size - 1;
    const renumbered = shape.map((entry) => (entry < 0 ? entry : placeIn(tests, entry)));
    const used = [...tests.keys()].map((i) => ({
      ...this.tests[i],
      operand: placeIn(operands, this.tests[i].operand),
    }));
    const args = [...operands.keys()].map((j) => toNode(this.features[j].operand));
    return typed(
      makeNode(
        { kind: "trees", forest: { base: base + 0, tests: used, shape: renumbered, leaves } },
        args,
      ),
    );
  }

  /** Without the splits whose two sides give the same value. */
  private pruned(output: number) {
    const shape: number[] = [];
    const leaves: number[] = [];
    let leaf = 0;
    for (const entry of this.shape) {
      shape.push(entry);
      if (entry < 0) leaves.push(this.leaves[this.outputs * leaf++ + output]);
      for (
        let n = shape.length;
        n >= 3 && shape[n - 3] >= 0 && shape[n - 2] < 0 && shape[n - 1] < 0;
        n -= 2
      ) {
        if (leaves[leaves.length - 1] !== leaves[leaves.length - 2]) break;
        shape.splice(n - 3, 2);
        leaves.pop();
      }
    }
    return { shape, leaves };
  }
}

/** Each feature's share of the gain of all splits. */
export function importancesOf(
  features: readonly Binned[],
  groves: readonly Grove[],
): Record<string, number> {
  const gains = groves.map((grove) => grove.gainByFeature());
  const totals = features.map((_, j) => gains.reduce((sum, each) => sum + each[j], 0));
  const all = totals.reduce((sum, total) => sum + total, 0) || 1;
  return Object.fromEntries(features.map(({ name }, j) => [name, totals[j] / all]));
}
