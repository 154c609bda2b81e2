import type { ModelExpression } from "@munge/plan/internal";

/** What a linear model learned. */
export interface LinearOutput {
  readonly intercept: number;
  /** By column. A level of text is named `column=level`, and is measured against the first level. */
  readonly coefficients: Readonly<Record<string, number>>;
  /** The model as the plan holds it. */
  readonly expression: ModelExpression;
}
