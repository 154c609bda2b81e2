import type { Row } from "@munge/base";
import type { RawColumn } from "@munge/base/internal";
import { Column, type Frame, Keys, Source } from "@munge/base/internal";
import { Past } from "../history/reader.ts";
import { pastNodes } from "../history/sources.ts";
import { type CompiledRow, compileProgram } from "../row/compiler.ts";
import { NOT_COMPILED } from "../row/runtime.ts";
import { type Assignment, rowExpressions } from "./edits.ts";
import { link, type Segment } from "./link.ts";
import type { Plan } from "./plan.ts";
import { guardsOf, workFor } from "./presence.ts";
import { type ReplayMode, replay } from "./replay.ts";

/** Rows that differ in their optional keys each get a function, up to this many. */
const MOST_VARIANTS = 64;

/** A plan, ready to run. `wanted`, over the plan's output, replaces that output. */
export class Program {
  /** Where every row must be kept, a filter becomes a check. */
  static readonly guardsOf = guardsOf;

  readonly segments: readonly Segment[];
  private readonly past: Past | undefined;

  constructor(
    private readonly plan: Plan,
    wanted?: readonly Assignment[],
  ) {
    this.segments = link(plan, wanted);
    const roots = this.segments.flatMap(({ outputs, rowEdits }) => [
      ...outputs.map(({ value }) => value),
      ...rowEdits.flatMap(({ edits }) => rowExpressions(edits)),
    ]);
    const nodes = pastNodes(roots);
    this.past = nodes.length > 0 ? new Past(nodes) : undefined;
  }

  run(
    data: unknown,
    mode: Omit<ReplayMode, "store"> & { history?: unknown } = {},
  ): Frame<RawColumn> {
    return replay(this.plan, this.segments, data, {
      ...mode,
      store: this.past?.open(mode.history),
    });
  }

  /** A function for one row. It is compiled where it can be, and else runs a batch of one. */
  forRow(): (row: unknown, history?: unknown) => Row {
    const variantFor = this.variants();
    let latest: CompiledRow | undefined;
    return (given, history) => {
      const row = Source.checkRow(given, 0);
      const store = this.past?.open(history);
      try {
        const result = latest?.(row, store);
        if (result !== undefined) return result;
        latest = variantFor(row);
        return latest?.(row, store) ?? this.runAsBatch(row, store);
      } catch (thrown) {
        if (thrown === NOT_COMPILED) return this.runAsBatch(row, store);
        throw thrown;
      }
    };
  }

  /** A function that compiles, or recalls, the code for a row with these keys. */
  private variants(): (row: object) => CompiledRow | undefined {
    const [segment] = this.segments;
    if (segment.end || segment.rowEdits.some(({ edits }) => edits.sample)) return () => undefined;
    const work = [...segment.outputs, ...segment.rowEdits];
    const relevantKeys = [
      ...new Set([...segment.required.keys(), ...work.flatMap((w) => w.onlyWith)]),
    ];
    const cache = new Map<string, CompiledRow | undefined>();
    return (row) => {
      const has = (name: string) => Keys.has(row, name);
      const key = relevantKeys.map((name) => (has(name) ? "1" : "0")).join("");
      if (cache.has(key) || cache.size >= MOST_VARIANTS) return cache.get(key);
      const { outputs, rowEdits } = workFor(segment, has, Object.keys(row));
      const compiled = compileProgram({
        outputs,
        guards: guardsOf(rowEdits),
        present: new Set(relevantKeys.filter(has)),
        absent: relevantKeys.filter((name) => !has(name)),
      });
      cache.set(key, compiled);
      return compiled;
    };
  }

  private runAsBatch(row: object, history: unknown): Row {
    const { columns } = this.run([row], { keepRows: true, history });
    const result: Row = {};
    for (const { name } of this.segments[this.segments.length - 1].outputs) {
      const column = columns.get(name);
      if (!column) continue;
      const value = Column.values(column)[0];
      Keys.set(result, name, Number.isNaN(value) ? null : value);
    }
    return result;
  }
}
