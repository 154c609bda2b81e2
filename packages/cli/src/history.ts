// What `--history` names, as the history of a model.

import { showSome } from "@munge/base/internal";
import type { History } from "@munge/plan";
import { Histories } from "@munge/plan/internal";
import { historyStore, type TundraContainer } from "@munge/tundra";
import { warn } from "./failure.ts";
import { pastTables, type ReadFlags } from "./reading.ts";

export interface HistoryFlags {
  readonly history?: string;
}

/** Whether a model is to be given `--history`. Refuses one that needs it and has none. */
export function takesHistory(
  model: TundraContainer,
  { history }: HistoryFlags,
  what: string,
): boolean {
  const inputs = Histories.inputsOf(Histories.nodesOf(model.pipeline.plan));
  if (inputs.length > 0 && history === undefined) {
    const columns = showSome(inputs.map(({ name }) => name));
    throw new Error(
      `the model needs history. Pass --history with ${what} of earlier rows, which has ${columns}.`,
    );
  }
  if (inputs.length === 0 && history !== undefined) warn("the model has no use for --history.");
  return inputs.length > 0;
}

/** All the rows of a file, indexed. */
export async function historyIn(
  file: string,
  model: TundraContainer,
  flags: ReadFlags,
): Promise<History> {
  const store = historyStore(model, { lateness: Number.POSITIVE_INFINITY });
  for await (const table of pastTables(model, file, flags)) store.add(table);
  return store;
}
