import type { Data, WarningOptions } from "@munge/plan";
import type { TundraContainer } from "@munge/tundra";
import type { Validation } from "../validation/results.ts";
import type { SearchResult } from "../validation/search.ts";

/** What a report is about. Each part that is given gets its sections. */
export interface ReportOptions extends WarningOptions {
  /** A trained model: its threshold, its importances or coefficients, and what its steps learned. */
  model?: TundraContainer;
  /**
   * Its raw training data, as the validation was given it: the effect of each leading column, the reasons for
   * the worst errors, and the distributions before and after each step.
   */
  data?: Data;
  /** The metrics and their plots. */
  validation?: Validation;
  /** The arguments that were tried. Its validation is used where none is given. */
  search?: SearchResult;
  /** Raw columns of `data`. For each, the held-out metrics by its levels, or by ranges of its numbers or dates. */
  slices?: string | readonly string[];
  /** The heading of the page. Default: `"Model report"`. */
  title?: string;
}
