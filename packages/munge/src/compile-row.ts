import { checkOptionNames } from "@munge/base/internal";
import type { Row } from "@munge/plan";
import { Plan } from "@munge/plan/internal";
import type { ReplayOptions } from "./options.ts";
import { mungepieces, type PipelineSource } from "./pipeline.ts";

/**
 * Compiles trained steps into one function from a raw row to a munged row. It checks its input as a
 * batch is checked, and gives the trained columns only, with `null` for missing. A `history` may be given
 * here, or with each row.
 *
 * @example
 * ```ts
 * const prepare = compileRow(munge([{ age: 20 }, { age: 40 }], { Impute: imputer("age") }));
 * prepare({ age: null }); // → { age: 30 }
 * ```
 */
export function compileRow(
  pipeline: PipelineSource,
  options: ReplayOptions = {},
): ((row: object) => Row) & ((row: object, options: Pick<ReplayOptions, "history">) => Row) {
  checkOptionNames(options, ["absent", "history"]);
  Plan.checkAbsent(options);
  const run = mungepieces(pipeline).program(options.absent).forRow();
  return (row: object, own?: ReplayOptions) => run(row, own?.history ?? options.history);
}
