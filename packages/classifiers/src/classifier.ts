import type { Data, Schema } from "@munge/plan";
import {
  learnInMemory,
  type ModelExpression,
  predictByExpression,
  schemaOf,
  toFrame,
  toRounds,
} from "@munge/plan/internal";
import type { Classifier } from "@munge/tundra";

/** A classifier of ours: it has all three of these, and trains on rows as well as on a table. */
export interface StandardClassifier<Output, Args extends object> extends Classifier<Output, Args> {
  readonly keyword: string;
  readonly train: (data: Data, args?: Args) => Output | Promise<Output>;
  readonly predict: (data: Data, output: Output) => Float64Array;
}

/** A classifier that learns from summaries alone, and scores by the expression in its output. */
export function fromSummaries<Output extends { expression: ModelExpression }, Args extends object>(
  keyword: string,
  learn: (schema: Schema, args: Args) => Generator<unknown, Output, unknown>,
): StandardClassifier<Output, Args> {
  return Object.freeze({
    keyword,
    train(data: Data, args = {} as Args) {
      const frame = toFrame(data);
      return learnInMemory(toRounds(learn(schemaOf(frame), args)), frame) as Output;
    },
    predict: predictByExpression as StandardClassifier<Output, Args>["predict"],
  });
}
