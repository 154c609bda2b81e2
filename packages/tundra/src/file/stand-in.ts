// Containers that were not trained by their own `train`.
import { Role } from "@munge/base/internal";
import { Pipeline } from "@munge/munge/internal";
import type { ContainerFields } from "../classifier.ts";
import { TundraContainer } from "../container.ts";
import type { Decision } from "../decision/decision.ts";
import { type ModelExpression, predictByExpression } from "../scoring/scorer.ts";

const NO_STEPS = { steps: [], output: [], roles: Role.DEFAULTS, absent: "error" } as const;

/**
 * The model that these fields will give, less what its classifier learns. Saving it finds, before that
 * is trained, the steps, functions and arguments that cannot be saved.
 */
export function standIn(
  fields: ContainerFields,
  pipeline = new Pipeline([], NO_STEPS),
): TundraContainer {
  const { predict, serializer } = fields;
  const isPlain = !predict || !("byExpression" in predict);
  const saved = {
    ...fields,
    predict: isPlain ? predict : undefined,
    serializer: isPlain && serializer ? { read: serializer.read, write: () => null } : undefined,
  };
  return new TundraContainer(saved, { pipeline, args: {}, output: () => null });
}

export function withExpression<Output extends { readonly expression: ModelExpression }>(
  keyword: string,
  pipeline: Pipeline,
  output: Output,
  decision?: Decision,
): TundraContainer<Output> {
  const trained = { pipeline, args: {}, output: () => output, decision };
  return new TundraContainer<Output>({ keyword, predict: predictByExpression }, trained);
}
