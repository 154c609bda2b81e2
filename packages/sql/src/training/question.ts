import type { Rounds } from "@munge/plan/internal";

type Asked =
  Rounds<unknown> extends Generator<readonly (infer One)[], unknown, never> ? One : never;

export type SummaryKind = Asked["kind"];

/** A summary as a round asks for it. */
export type Question<K extends SummaryKind = SummaryKind> = Extract<Asked, { kind: K }>;
