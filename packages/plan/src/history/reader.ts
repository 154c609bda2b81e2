import { Column, Role, type Scalar } from "@munge/base/internal";
import { columnsRead } from "../expression/graph.ts";
import type { Node } from "../expression/nodes.ts";
import { toNumber } from "../expression/text.ts";
import { type CompiledRow, compileProgram } from "../row/compiler.ts";
import { link } from "../steps/link.ts";
import { replay } from "../steps/replay.ts";
import { needsOf } from "./needs.ts";
import { openHistory, type Reader, readerByRow, Store } from "./store.ts";

/** Up to this many rows, a batch costs more to set up than to run. */
const MOST_READ_SINGLY = 16;

const NO_STEPS = { steps: [], output: [], roles: Role.DEFAULTS, absent: "error" } as const;

/** Computes expressions over raw rows. A few live rows go through compiled code. */
function readerOf(sources: readonly Node[]): Reader {
  const outputs = sources.map((node, place) => ({
    name: `c${place}`,
    value: node.type === "string" ? node : (toNumber(node) as Node),
  }));
  const segments = link(NO_STEPS, outputs);
  const inBatch: Reader = (rows) =>
    [...replay(NO_STEPS, segments, rows, {}).columns.values()].map((raw) => {
      const column = raw as Column;
      return column.type === "string" ? (Column.toArray(column) as Scalar[]) : column.values;
    });

  let compiled: { run: CompiledRow | undefined } | undefined;
  const singly = readerByRow(outputs.length, (row) => {
    compiled ??= {
      run: compileProgram({
        outputs,
        guards: [],
        present: new Set(columnsRead(sources)),
        absent: [],
      }),
    };
    const result = compiled.run?.(row) as Record<string, Scalar>;
    return outputs.map(
      ({ name, value }) => result[name] ?? (value.type === "string" ? null : Number.NaN),
    );
  });
  return (rows) => {
    try {
      if (Array.isArray(rows) && rows.length <= MOST_READ_SINGLY) return singly(rows);
    } catch {
      // The batch says what is wrong, and in which row.
    }
    return inBatch(rows);
  };
}

/** What some nodes need of history, and how to get that from what a caller gives. */
export class Past {
  private readonly needs;
  private readonly read: Reader;

  constructor(nodes: readonly Node<"past">[]) {
    const { needs, sources } = needsOf(nodes);
    this.needs = needs;
    this.read = readerOf(sources);
  }

  open(given: unknown): Store {
    return openHistory(given, this.needs, this.read);
  }

  newStore(lateness?: number): Store {
    return new Store(this.needs, this.read, lateness);
  }
}
