import { defineColumnMungebit } from "@munge/mungebit";
import {
  checkOption,
  count,
  type Expr,
  equal,
  groupMeans,
  ifElse,
  lookup,
  mean,
  summarize,
} from "@munge/plan";
import { learnOutcomes } from "../outcomes.ts";
import { checkCount, checkHasLevels, columnError } from "../refusals.ts";
import { brief, listedPairs } from "../wording.ts";

export interface TargetEncoderOptions {
  /** A level's mean is mixed with this many rows' worth of the overall mean. Default: 10. */
  smoothing: number;
  /** How many folds the training rows are split into, up to 100. Default: 5. */
  folds: number;
  /** Decides the folds. Default: 1. */
  seed: number;
}

const defaults: TargetEncoderOptions = { smoothing: 10, folds: 5, seed: 1 };

type Level = string | number | boolean;

interface Encoding {
  readonly overall: number;
  readonly pairs: readonly (readonly [Level, number])[];
}

/**
 * Replaces a level with the mean of the target for that level. A training row gets the mean from the
 * other folds, so it never sees its own target. An unseen level gets the overall mean, and a missing
 * value stays missing. A text target counts as 1 for its last class; with three classes or more, each
 * gets a column, `name_class`.
 *
 * Counterparts: scikit-learn's `TargetEncoder` (which estimates the smoothing, and makes missing a
 * level), and `step_lencode_glm` in recipes' companion, embed. Syberia has none.
 *
 * @example
 * ```ts
 * const rows = [{ c: "oak", y: 8 }, { c: "oak", y: 4 }, { c: "elm", y: 0 }];
 * compileRow(munge(rows, [targetEncoder("c", { smoothing: 2 })], { target: "y" }))({ c: "oak" });
 * // → { c: 5 }
 * ```
 */
export const targetEncoder = /* @__PURE__ */ defineColumnMungebit({
  name: "targetEncoder",
  accepts: ["string", "boolean", "number"],
  defaults,
  check({ smoothing, folds, seed }) {
    checkOption("smoothing", smoothing, Number.isFinite(smoothing) && smoothing >= 0, "0 or more");
    checkCount("folds", folds, 2, 100);
    checkOption("seed", seed, Number.isInteger(seed), "a whole number");
  },
  *learn(x, { smoothing, folds, seed }, scope) {
    const outcomes = yield* learnOutcomes(scope);
    const fold = scope.fold(folds, seed);
    const outside = (y: Expr<"number">) =>
      Array.from({ length: folds }, (_, k) => ifElse(equal(fold, k), null, y));
    const [present, ...counts] = yield* summarize([x, ...outside(outcomes[0].y)].map(count));
    if (present === 0) checkHasLevels(x, []);
    if (counts.includes(0))
      throw columnError(
        "NOTHING_TO_LEARN",
        x,
        "has too few rows with a target to be encoded out of fold.",
      );
    const asked = outcomes.map(({ y }) =>
      [y, ...outside(y)].map((part) => ({ overall: mean(part), groups: groupMeans(x, part) })),
    );
    const encoded = (yield* summarize(asked)).map((parts, i) => {
      const [whole, ...byFold] = parts.map(({ overall, groups }): Encoding => {
        const pairs = groups.map(({ level, count: n, mean: own }) => {
          const trust = n / (n + smoothing);
          return [level, trust * own + (1 - trust) * overall] as const;
        });
        return { overall, pairs };
      });
      return {
        name: outcomes.length === 1 ? x.name : `${x.name}_${outcomes[i].label}`,
        whole,
        byFold,
      };
    });
    return { encoded };
  },
  apply: (x, { encoded }) => encoded.map(({ name, whole }) => [name, encode(x, whole)] as const),
  applyInTraining(x, { encoded }, { folds, seed }, scope) {
    const fold = scope.fold(folds, seed);
    return encoded.map(({ name, byFold }) => {
      const values = byFold.map((encoding) => encode(x, encoding));
      return [
        name,
        values.reduce((others, value, k) => ifElse(equal(fold, k), value, others)),
      ] as const;
    });
  },
  describe: (_, { encoded }) =>
    encoded
      .map(({ whole }) => `${listedPairs(whole.pairs)}; unseen → ${brief(whole.overall)}`)
      .join(" | "),
});

function encode(x: Expr, { pairs, overall }: Encoding): Expr<"number"> {
  return lookup(x, pairs, overall);
}
