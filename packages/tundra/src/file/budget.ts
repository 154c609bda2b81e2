import { Packed } from "@munge/plan/internal";
import { pastLimit } from "./refusals.ts";

/** The most of each thing that a file may have, and what an error calls it. */
export const LIMITS = {
  bytes: [Packed.MOST_TEXT_LENGTH, "bytes"],
  entries: [20_000_000, "columns and levels over all its steps"],
  nodes: [400_000_000, "nodes of trees"],
  covers: [100_000_000, "nodes of trees with covers"],
  tests: [10_000_000, "distinct splits of trees"],
  numbers: [100_000_000, "numbers in support vectors, or levels in splits"],
} as const;

type Kind = keyof typeof LIMITS;

/**
 * Limits what a file expands to. Schemas and levels are derived from earlier ones, and long lists are
 * packed, so a small file could otherwise fill the memory.
 */
export class Budget {
  private readonly spent = new Map<Kind, number>();

  /** `remedy` ends the error, for a model that is being saved. */
  spend(amount: number, kind: Kind = "entries", remedy?: string): void {
    const total = (this.spent.get(kind) ?? 0) + amount;
    this.spent.set(kind, total);
    const [limit, things] = LIMITS[kind];
    if (total > limit) throw pastLimit(limit, things, total, remedy);
  }
}
