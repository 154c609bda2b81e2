import { Edits } from "@munge/plan/internal";
import type { StepsBefore } from "../step-function.ts";

/** The columns that can never be missing after these steps: the terms that no later step has changed. */
export function completeColumns(before: StepsBefore): Set<string> {
  let complete = new Set<string>();
  for (const { action, applied = action, altered = [] } of before) {
    const inTraining = completeAfter(complete, applied);
    for (const name of altered) inTraining.delete(name);
    complete = new Set([...completeAfter(complete, action)].filter((name) => inTraining.has(name)));
  }
  return complete;
}

function completeAfter(
  names: ReadonlySet<string>,
  action: StepsBefore[number]["action"],
): Set<string> {
  if (action.kind === "table") return new Set();
  const given = new Map([...names].map((name) => [name, true]));
  const made = action.set.map(({ value }) => value.kind === "term");
  const after = Edits.editColumns(given, action, made);
  return new Set([...after.keys()].filter((name) => after.get(name)));
}
