import { type Column, Frame, Role } from "@munge/base/internal";
import type { Classes, Label, TrainArgs } from "@munge/tundra";
import { Labels } from "@munge/tundra/internal";
import { labelsOf } from "../metrics/labels.ts";
import { hasRegressionLoss } from "./objective.ts";
import { areAmong, type Rehearsal, type Values, valuesIn } from "./rehearsal.ts";

/** The true target of each raw row, found once for all the folds. */
export interface Targets {
  /** `null` for a row that has none. */
  readonly targets: Values;
  /** Undefined for regression. */
  readonly classes: Classes | undefined;
}

/** The classifiers that do one task, whatever the target looks like. */
const TASK_BY_KEYWORD = new Map<string, TrainArgs["task"]>([
  ["lm", "regression"],
  ["logistic", "classification"],
]);

/** Finds each raw row's target, which a step may make or change. */
export function targetsOf(rehearsal: Rehearsal, keyword: string, args: TrainArgs): Targets {
  const { target = Role.DEFAULTS.target, task = TASK_BY_KEYWORD.get(keyword) } = args;
  const counted = Frame.column(Frame.counted(rehearsal.trained, args), target);
  const isRegressed = counted.type === "number" && hasRegressionLoss(args);
  const classes = classesOf(
    counted,
    task ?? (isRegressed ? "regression" : undefined),
    args.positive,
  );

  // Replay keeps the rows that training drops or samples, and so gives a fair test. It will not do where
  // only training has the target, or only the rows that it keeps can be replayed.
  const trained = valuesIn(Frame.column(rehearsal.trained, target));
  const replayed = rehearsal.replayed(target);
  const targets =
    replayed && areAmong(trained, replayed) ? replayed : rehearsal.traced(target, trained);
  if (!classes) return { targets, classes };
  const known = new Set<Label | null>(classes.labels);
  return { targets: targets.map((label) => (known.has(label) ? label : null)), classes };
}

/** With no task given, a target is classes unless it has numbers other than 0 and 1. */
function classesOf(
  column: Column,
  task: TrainArgs["task"],
  positive: TrainArgs["positive"],
): Classes | undefined {
  const present = valuesIn(column).filter((value) => value !== null);
  const looksLikeClasses =
    column.type !== "number" || present.every((value) => value === 0 || value === 1);
  const isClassification = task ? task === "classification" : looksLikeClasses;
  return isClassification ? Labels.toClasses(labelsOf(present), column.type, positive) : undefined;
}
