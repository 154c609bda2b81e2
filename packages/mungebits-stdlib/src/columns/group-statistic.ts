import { defineColumnMungebit } from "@munge/mungebit";
import {
  byGroup,
  checkChoice,
  checkOption,
  count,
  deviation,
  lookup,
  maximum,
  mean,
  median,
  minimum,
  summarize,
} from "@munge/plan";
import { beside } from "../beside.ts";
import { warnIfContinuous } from "../categories/levels.ts";
import { checkOutputName, columnError } from "../refusals.ts";
import { brief, listedPairs } from "../wording.ts";

const STATISTICS = { mean, median, deviation, minimum, maximum, count };

export interface GroupStatisticOptions {
  /** The column whose levels are the groups. It must be given. */
  by: string;
  /** What to learn of each group. Default: `"mean"`. */
  statistic: "mean" | "median" | "deviation" | "minimum" | "maximum" | "count";
  /** The name of the new column, where one column is selected. By default, such as `price_mean_by_town`. */
  name?: string;
}

const defaults: GroupStatisticOptions = { by: "", statistic: "mean", name: undefined };

/**
 * Adds a statistic of the row's group, learned in training, as `name_statistic_by_group`. An unseen
 * group gets the statistic of all rows, or a count of 0. A missing group gives missing.
 *
 * Syberia, recipes and scikit-learn have no counterpart. It is R's `ave`, remembered.
 *
 * @example
 * ```ts
 * const homes = [{ town: "Ayr", price: 1 }, { town: "Ayr", price: 3 }, { town: "Ely", price: 8 }];
 * munge(homes, [groupStatistic("price", { by: "town" })]).array("price_mean_by_town");
 * // → [2, 2, 8]
 * ```
 */
export const groupStatistic = /* @__PURE__ */ defineColumnMungebit({
  name: "groupStatistic",
  accepts: ["number"],
  defaults,
  check({ by, statistic, name }) {
    checkOutputName(name);
    checkOption("by", by, typeof by === "string" && by !== "", "the name of a column");
    checkChoice("statistic", statistic, Object.keys(STATISTICS));
  },
  *learn(x, { by, statistic }, scope) {
    if (x.name === scope.roles.target) {
      const problem =
        "is the target, so each row's group would hold its own answer. Use targetEncoder.";
      throw columnError("TARGET_LEAK", x, problem);
    }
    const summary = STATISTICS[statistic](x);
    const { overall, groups } = yield* summarize({
      overall: summary,
      groups: byGroup(scope.column(by), summary),
    });
    if (groups.length === 0) {
      throw columnError("NOTHING_TO_LEARN", x, `has no value in any group of ${brief(by)}.`);
    }
    warnIfContinuous(scope.column(by), groups, scope);
    return {
      pairs: groups.map(({ level, value }) => [level, value] as const),
      unseen: statistic === "count" ? 0 : overall,
    };
  },
  apply: (x, { pairs, unseen }, { by, statistic, name }, scope) =>
    beside(x, [
      [name ?? `${x.name}_${statistic}_by_${by}`, lookup(scope.column(by), pairs, unseen)],
    ]),
  describe: (_, { pairs, unseen }, { by, statistic }) =>
    `${statistic} by ${by}: ${listedPairs(pairs)}; unseen → ${brief(unseen)}`,
});
