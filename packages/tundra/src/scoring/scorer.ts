import { type Column, Role } from "@munge/base/internal";
import { type Expr, MungeError } from "@munge/plan";
import type { Node, Plan } from "@munge/plan/internal";
import { Program } from "@munge/plan/internal";
import type { Interval } from "../decision/decision.ts";
import { byLabel, type Classes, type Label, likeliest, type Probabilities } from "./classes.ts";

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

/** Runs steps and a classifier's expression as one program. */
export class Scorer {
  readonly program: Program;
  private readonly classes: Classes | undefined;
  private readonly compiled: (row: unknown, history: unknown) => Record<string, unknown>;

  constructor(plan: Plan, { classes, scores }: ModelExpression, type?: PredictionType) {
    if (type && !classes) {
      throw new MungeError("BAD_ARGUMENT", `a regression has no classes: leave out "type".`);
    }
    if (!type && classes && classes.labels.length > 2) {
      const problem = `with ${classes.labels.length} classes, pass { type: "class" } or { type: "probabilities" }.`;
      throw new MungeError("BAD_ARGUMENT", problem, { option: "type" });
    }
    const wanted = type
      ? scores.map((value, i) => ({ name: `p${i}`, value: value as Node }))
      : [{ name: "score", value: scores[classes?.positive ?? 0] as Node }];
    this.program = new Program(plan, wanted);
    this.compiled = this.program.forRow();
    this.classes = type && classes;
    this.present = type === "class" ? likeliest : byLabel;
  }

  private readonly present: (labels: readonly Label[], probabilities: number[]) => Prediction;

  batch(data: unknown, history?: unknown): Float64Array | Prediction[] {
    const { rows, columns } = this.program.run(data, { keepRows: true, history });
    const scores = [...columns.values()].map((column) => (column as Column<"number">).values);
    const { classes } = this;
    // A copy, since a score that is simply an input would share the caller's array.
    if (!classes) return scores[0].slice();
    return Array.from({ length: rows }, (_, i) =>
      this.present(
        classes.labels,
        scores.map((values) => values[i]),
      ),
    );
  }

  row(row: unknown, history?: unknown): Prediction {
    const result = this.compiled(row, history) as Record<string, number | null>;
    if (!this.classes) return result.score ?? Number.NaN;
    const probabilities = Object.values(result).map((p) => p ?? Number.NaN);
    return this.present(this.classes.labels, probabilities);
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
