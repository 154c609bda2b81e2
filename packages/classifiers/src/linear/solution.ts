import { showSome, warner } from "@munge/base/internal";
import type { CommonArgs } from "../arguments.ts";
import type { PenaltyArgs } from "./penalty.ts";
import type { Point } from "./point.ts";

/** What a solver found, and how far to trust it. Terms are given by their indices. */
export interface Solution {
  /** One fit, or one for each of three classes or more. */
  readonly points: readonly Point[];
  readonly converged: boolean;
  /** The terms whose coefficients are on their way to infinity. */
  readonly diverging: readonly number[];
  /** The terms that differ from the others by too little for the solver to use the difference. */
  readonly unresolved: readonly number[];
}

/** Warns of whatever makes a solution doubtful, or other than was asked for. `blocks` have the names of its terms. */
export function warnOf(
  keyword: string,
  { converged, diverging, unresolved }: Solution,
  blocks: readonly { readonly names: readonly string[] }[],
  options: CommonArgs & PenaltyArgs,
): void {
  const warn = (message: string) => warner(options)(`${keyword}: ${message}`);
  const names = blocks.flatMap((block) => block.names);
  const list = (terms: readonly number[]) => showSome(terms.map((j) => names[j]));
  if (options.alpha !== 0 && !options.lambda) warn('"alpha" has no effect while "lambda" is 0.');
  if (diverging.length > 0) {
    warn(
      `the classes are separated, wholly or for some rows, by ${list(diverging)}. Those rows score near 0 or 1, and the size of those coefficients means little. A penalty such as { lambda: 0.001 } would settle them.`,
    );
  }
  if (unresolved.length > 0) {
    warn(unresolvedWarning(unresolved.map((j) => names[j])));
  }
  if (!converged) {
    warn("it stopped short of the optimum. Scale the features, or make the penalty stronger.");
  }
}

export function unresolvedWarning(names: readonly string[]): string {
  return `other terms account for nearly all of ${showSome(names)}, and this fit may not use what is left. If that matters, make the difference a column, such as a duration in place of an end time.`;
}
