// The held-out rows of a validation, and where they are in the data.
import { Frame } from "@munge/base/internal";
import type { Data } from "@munge/plan";
import type { TundraContainer } from "@munge/tundra";
import type { Outcomes } from "../metrics/summary.ts";
import { type Values, valuesIn } from "../validation/rehearsal.ts";
import type { Validation } from "../validation/results.ts";
import { targetsOf } from "../validation/targets.ts";
import { rehearsalWith, unlessRefused } from "./training-rows.ts";

/** The outcomes of some held-out rows, by their places in `actual`. */
export function outcomesAt(validation: Validation, rows: readonly number[]): Outcomes {
  const { actual, predicted, decided, weights, objective } = validation;
  const pick = <T>(values: readonly T[]) => rows.map((i) => values[i]);
  return {
    actual: pick(actual),
    predicted: pick<unknown>(predicted) as Outcomes["predicted"],
    decided: decided && pick(decided),
    weights: weights && pick(weights),
    objective,
  };
}

/** The places of each fold's rows, which come one fold after another. */
export function rowsOfFolds({ folds }: Validation): number[][] {
  let start = 0;
  return folds.map(({ testRows }) => {
    const rows = Array.from({ length: testRows }, (_, i) => start + i);
    start += testRows;
    return rows;
  });
}

/**
 * The data, if it is what the validation's `indices` point into. A sample of it, or the same rows in another
 * order, would put one row's values beside another's score. Only the model knows the target to tell that by.
 */
export function sourceOfValidation(
  validation: Validation,
  data: Data,
  model: TundraContainer | undefined,
): Frame | undefined {
  const frame = Frame.from(data);
  if (validation.indices.some((index) => index >= frame.rows)) return undefined;
  return !model || hasTargets(validation, frame, model) ? frame : undefined;
}

function hasTargets(validation: Validation, frame: Frame, model: TundraContainer): boolean {
  const { indices, actual, classes } = validation;
  const { pipeline, keyword } = model;
  const { target } = pipeline.roles;
  if (target === undefined) return true;
  const agrees = (targets: Values | undefined) =>
    targets !== undefined && indices.every((index, i) => targets[index] === actual[i]);
  const raw = frame.columns.get(target);
  if (agrees(raw && valuesIn(raw))) return true;
  // A step may make the target, or change it.
  const rehearsal = rehearsalWith(pipeline, frame, target);
  const args = { target, task: classes ? "classification" : "regression" } as const;
  return agrees(rehearsal && unlessRefused(() => targetsOf(rehearsal, keyword, args).targets));
}
