import { type AnyFunction, type Column, Frame, Layout, Random } from "@munge/base/internal";
import { columnNode, MemoryTable, makeNode, type Node } from "@munge/plan/internal";
import { trainRowFunction } from "../plain/row-function.ts";
import { choicesIn } from "../selector.ts";
import type { Setting } from "../step-function.ts";
import type { Recipe } from "./definition.ts";
import { type Fit, fit } from "./fit.ts";

/** Fits a portable bit on the rows that count. The table that it gives can apply the fit to all. */
export function fitInMemory(
  recipe: Recipe,
  args: readonly unknown[],
  frame: Frame,
  { roles, warn, before, history }: Setting,
  replayOnly: boolean,
): { fitted: Fit; table: MemoryTable } {
  const counted = Frame.countedRows(frame, roles);
  const known = new Map<Node, Column>();
  const table = new MemoryTable(frame, known, counted, history);

  let layout: Layout | undefined;
  const layoutOfCounted = () => {
    layout ??= Layout.of(counted ? Frame.take(frame, counted) : frame, roles);
    return layout;
  };
  const nodes = new Map<string, Node>();
  /** One node for each key, whose column has these values in the rows that count, and 0 in others. */
  const provide = (key: string, make: () => Node, compute: () => ArrayLike<number>): Node => {
    const existing = nodes.get(key);
    if (existing) return existing;
    const node = make();
    const computed = compute();
    const values = new Float64Array(frame.rows);
    for (let i = 0; i < computed.length; i++) values[counted ? counted[i] : i] = computed[i];
    nodes.set(key, node);
    known.set(node, { type: "number", values });
    return node;
  };

  const rounds = fit(
    recipe,
    args,
    {
      ...choicesIn(frame, roles),
      warn,
      before,
      rowFunction(code: AnyFunction, output: string) {
        const { node, column } = trainRowFunction(code, output, frame, roles);
        known.set(node, column);
        return node;
      },
      fold: (count, seed) =>
        provide(
          `fold ${count} ${seed}`,
          () => makeNode({ kind: "fold", count, seed }),
          () => foldsOf(layoutOfCounted(), count, seed),
        ),
      time: () =>
        provide(
          "time",
          () => columnNode({ name: "(time)", type: "number" }),
          () => layoutOfCounted().times as Float64Array,
        ),
    },
    replayOnly,
  );
  return { fitted: table.learn(rounds), table };
}

function foldsOf({ rows, units }: Layout, count: number, seed: number): ArrayLike<number> {
  if (!units) return Random.permutation(rows, seed).map((place) => place % count);
  return Layout.assign({ rows, units }, new Array(count).fill(1 / count), seed);
}
