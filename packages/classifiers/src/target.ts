import {
  type ColumnExpr,
  type Expr,
  exp,
  hasType,
  levelCounts,
  log,
  minimum,
  summarize,
  toNumber,
} from "@munge/plan";
import { type Label, show, toClasses } from "@munge/plan/internal";
import type { RegressionArgs } from "./arguments.ts";
import { columnError } from "./columns.ts";

type N = Expr<"number">;

/** The number that a regression fits, and the way from a fit back to a score. */
export function* regressionTarget(target: ColumnExpr, { targetTransform }: RegressionArgs) {
  const y = hasType(target, "boolean") ? toNumber(target) : target;
  if (!hasType(y, "number")) {
    throw columnError("BAD_TARGET", target, "must be numbers to be the target of a regression.");
  }
  if (!targetTransform) return { y: y as N, undo: (fit: N) => fit };
  const least = yield* summarize(minimum(y));
  if (least > 0) return { y: log(y), undo: exp };
  throw columnError("BAD_TARGET", target, `must be above 0 for a log target, but has ${least}.`);
}

/** The classes of the target, of which there must be two or more. */
export function* learnClasses(target: ColumnExpr, positive: unknown) {
  if (target.type === "date") throw columnError("BAD_TARGET", target, "is a date, not a class.");
  const labels = (yield* summarize(levelCounts(target))).map(({ level }) => level as Label);
  if (labels.length >= 2) return toClasses(labels, target.type, positive);
  const problem = `has a single class, ${show(labels[0])}, so there is nothing to tell apart.`;
  throw columnError("BAD_TARGET", target, problem);
}
