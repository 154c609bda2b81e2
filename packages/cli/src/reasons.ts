// The reasons for a model's scores, checked for before any row is scored.

import type { Data, History } from "@munge/plan";
import type { TundraContainer } from "@munge/tundra";
import { Explanations } from "@munge/tundra/internal";

/** A row's largest contributions, or `null` where it has no score. */
export type RowReasons = ReturnType<typeof Explanations.reasonsOf>[number];

/** A model that is known to have reasons to give. */
export interface Reasons {
  /** The most reasons that a row can have. */
  readonly columns: number;
  /** The nodes of trees that explaining one row visits, which its time goes with. */
  readonly nodes: number;
  of(data: Data, count: number, history?: History): RowReasons[];
}

export interface ReasonOptions {
  readonly background?: Data;
  readonly absent?: "error" | "missing";
  readonly history?: History;
}

/** Refuses a model that cannot be explained, or that needs a background and has none. */
export function reasonsFor(model: TundraContainer, options: ReasonOptions): Reasons {
  const { background, absent } = options;
  const { reasons, margins } = model.explainer().recipe(options);
  const sizes = margins.map(({ forests }) =>
    forests.reduce((nodes, { forest }) => nodes + forest.shape.length, 0),
  );
  return {
    columns: reasons.length,
    nodes: Math.max(...sizes),
    of: (data, count, history) =>
      Explanations.reasonsOf(model, data, count, { background, absent, history }),
  };
}
