import { checkOptionNames, Role } from "@munge/base/internal";
import { checkChoice, type History, type RoleOptions, type WarningOptions } from "@munge/plan";
import { Plan } from "@munge/plan/internal";

/** How to replay. */
export interface ReplayOptions {
  /**
   * A column or key that a step needs and the data lacks is an `"error"` (the default), or is taken
   * as `"missing"`. Given in training, this becomes the pipeline's default.
   */
  absent?: "error" | "missing";
  /**
   * The raw past rows, or a `historyStore`, for steps such as `lag` and `rolling`. At replay it must be
   * given, and is never the batch itself unless you pass that. In training it is the training data by
   * default. It is never saved.
   */
  history?: History;
}

/** The options of `munge`. */
export interface MungeOptions extends RoleOptions, ReplayOptions, WarningOptions {
  /** Returns the pieces of the list, without running them. Default: false. */
  list?: boolean;
  /** For trained pieces in the list: `false` replays them, and `true` trains them afresh. */
  parse?: boolean;
  /**
   * Returns a runner with a stage for each step, instead of running them. Its context has the
   * `data`. Default: false.
   */
  stagerunner?: boolean | { remember?: boolean };
}

export function checkMungeOptions(options: MungeOptions): void {
  checkOptionNames(options, [
    ...Role.OPTIONS,
    "absent",
    "history",
    "onWarning",
    "list",
    "parse",
    "stagerunner",
  ]);
  const { stagerunner = false } = options;
  if (typeof stagerunner !== "boolean") checkOptionNames(stagerunner, ["remember"]);
  Plan.checkAbsent(options);
  checkChoice("list", options.list, [undefined, true, false]);
  checkChoice("parse", options.parse, [undefined, true, false]);
}
