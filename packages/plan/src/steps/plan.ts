import { checkChoice, type Roles, type Schema } from "@munge/base";
import { withSources } from "../history/sources.ts";
import type { Step } from "./step.ts";
import { hasWeight } from "./weights.ts";

/** What to do about a column that a step needs and the data lacks: refuse, or take it as missing. */
export type Absent = "error" | "missing";

/** Trained steps, as plain data. Every way of running a model reads this. */
export interface Plan {
  readonly steps: readonly Step[];
  /** The columns that the last step gave in training. */
  readonly output: Schema;
  readonly roles: Roles;
  readonly absent: Absent;
}

/** The columns before the step at `index`, or after the last step. */
export function schemaAt(plan: Plan, index: number): Schema {
  return plan.steps[index]?.schema ?? plan.output;
}

/** The plan of the steps at these ascending indices. Its output is that of the last of them. */
function selectSteps(plan: Plan, indices: readonly number[]): Plan {
  // History is still raw rows, so what is read of it goes through the steps that are left out too.
  const all = withSources(plan.steps);
  const steps = indices.map((i) => all[i]);
  const last = indices.at(-1) ?? -1;
  return { ...plan, steps, output: schemaAt(plan, last + 1) };
}

/** Refuses a wrong value of the option `absent`. */
function checkAbsent({ absent }: { readonly absent?: Absent }): void {
  checkChoice("absent", absent, [undefined, "error", "missing"]);
}

export const Plan = { schemaAt, select: selectSteps, checkAbsent, hasWeight };
