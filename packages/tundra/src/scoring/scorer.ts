import { type Column, Role } from "@munge/base/internal";
import { type Expr, MungeError } from "@munge/plan";
import type { Node, Plan } from "@munge/plan/internal";
import { Program } from "@munge/plan/internal";
import type { Interval } from "../decision/decision.ts";
import { boundsOf, noInterval } from "../decision/interval.ts";
import type { DecisionRule } from "../decision/rule.ts";
import { byLabel, type Classes, decided, type Label, type Probabilities } from "./classes.ts";

/** A trained classifier, as expressions over the munged columns. */
export interface ModelExpression {
  /** Left out for regression. */
  readonly classes?: Classes;
  /** The value, for regression; else the probability of each class. */
  readonly scores: readonly Expr<"number">[];
  /**
   * The sums that `explain` accounts for, before any link and calibration: one for a regression or the positive
   * of two classes, and else one for each class. Left out where they are plain to see in the scores.
   */
  readonly margins?: readonly Expr<"number">[];
}

/** What a prediction can be given as, other than a number. */
export type PredictionType = "class" | "probabilities" | "interval";

/** What a classifier gives for one row. */
export type Prediction = number | Label | Probabilities | Interval | null;

/** The numbers that a type of prediction is made from: the score, that of each class, or two bounds. */
export function outputsOf(
  { classes, scores }: ModelExpression,
  type: PredictionType | undefined,
  rule: DecisionRule | undefined,
): readonly Expr<"number">[] {
  if (type === "interval") {
    if (!rule?.band) throw noInterval();
    return boundsOf(scores[0], rule.band);
  }
  if (type && !classes) {
    throw new MungeError("BAD_ARGUMENT", `a regression has no classes: leave out "type".`);
  }
  if (!type && classes && classes.labels.length > 2) {
    const problem = `with ${classes.labels.length} classes, pass { type: "class" } or { type: "probabilities" }.`;
    throw new MungeError("BAD_ARGUMENT", problem, { option: "type" });
  }
  return type ? scores : [scores[classes?.positive ?? 0]];
}

type Presenter = (outputs: number[], classes: Classes, threshold: number | undefined) => Prediction;

/** Each type of prediction, from its `outputsOf`. */
const PRESENTERS: Record<PredictionType, Presenter> = {
  class: (probabilities, classes, threshold) => decided(classes, probabilities, threshold),
  probabilities: (probabilities, { labels }) => byLabel(labels, probabilities),
  interval: ([low, high]) => (Number.isNaN(low) || Number.isNaN(high) ? null : { low, high }),
};

/** Runs steps and a classifier's expression as one program. */
export class Scorer {
  readonly program: Program;
  private readonly compiled: (row: unknown, history: unknown) => Record<string, unknown>;
  /** Left out where the prediction is the score. */
  private readonly present: ((outputs: number[]) => Prediction) | undefined;

  constructor(plan: Plan, expression: ModelExpression, type?: PredictionType, rule?: DecisionRule) {
    const wanted = outputsOf(expression, type, rule).map((value, i) => ({
      name: type ? `p${i}` : "score",
      value: value as Node,
    }));
    this.program = new Program(plan, wanted);
    this.compiled = this.program.forRow();
    const classes = expression.classes as Classes;
    this.present = type && ((outputs) => PRESENTERS[type](outputs, classes, rule?.threshold));
  }

  batch(data: unknown, history?: unknown): Float64Array | Prediction[] {
    const { rows, columns } = this.program.run(data, { keepRows: true, history });
    const outputs = [...columns.values()].map((column) => (column as Column<"number">).values);
    const { present } = this;
    // A copy, since a score that is simply an input would share the caller's array.
    if (!present) return outputs[0].slice();
    return Array.from({ length: rows }, (_, i) => present(outputs.map((values) => values[i])));
  }

  row(row: unknown, history?: unknown): Prediction {
    const result = this.compiled(row, history) as Record<string, number | null>;
    if (!this.present) return result.score ?? Number.NaN;
    return this.present(Object.values(result).map((output) => output ?? Number.NaN));
  }
}

/**
 * The `predict` of every classifier whose output holds its `expression`. A container that sees it
 * fuses that expression with the steps, and saves it as data.
 */
export const predictByExpression = Object.assign(
  (
    data: unknown,
    { expression }: { readonly expression: ModelExpression },
    args: { readonly type?: PredictionType } = {},
  ) => {
    const plan: Plan = { steps: [], output: [], roles: Role.DEFAULTS, absent: "error" };
    return new Scorer(plan, expression, args.type).batch(data);
  },
  { byExpression: true },
);
