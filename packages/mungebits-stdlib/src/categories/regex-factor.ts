import { defineColumnMungebit } from "@munge/mungebit";
import { checkOption, type Expr, ifElse, lookup, matches, type Operand } from "@munge/plan";
import { brief, listed } from "../wording.ts";

export interface RegexFactorOptions {
  /** A pattern for each level. The first that is found wins. Use pairs where a level is an integer. */
  cases:
    | Readonly<Record<string, RegExp | string>>
    | readonly (readonly [level: string, pattern: RegExp | string])[];
  /** The level of text that no pattern is found in, or `null` for missing. Default: `"other"`. */
  other: string | null;
}

const defaults: RegexFactorOptions = { cases: [], other: "other" };

const casesOf = ({ cases }: RegexFactorOptions): (readonly [string, RegExp | string])[] =>
  Array.isArray(cases) ? cases : Object.entries(cases ?? {});

/**
 * Sorts text into levels by patterns. A missing value stays missing.
 *
 * Counterparts: Syberia's `regex_factor`, and recipes' `step_regex` (one indicator for one pattern).
 * scikit-learn has none.
 *
 * @example
 * ```ts
 * const jobs = [{ job: "Head Chef" }, { job: "Nurse" }];
 * munge(jobs, [regexFactor("job", { cases: { food: /chef|baker/i } })]).array("job");
 * // → ["food", "other"]
 * ```
 */
export const regexFactor = /* @__PURE__ */ defineColumnMungebit({
  name: "regexFactor",
  accepts: ["string"],
  defaults,
  check(options) {
    const { cases, other } = options;
    const pairs = casesOf(options);
    const isCase = (pair: readonly unknown[]) =>
      typeof pair?.[0] === "string" &&
      pair[0] !== "" &&
      (pair[1] instanceof RegExp || typeof pair[1] === "string");
    checkOption(
      "cases",
      cases,
      typeof cases === "object" && pairs.length > 0 && pairs.every(isCase),
      "a pattern for each level, such as { food: /chef/ }",
    );
    const reordered =
      !Array.isArray(cases) && pairs.length > 1 && pairs.some(([level]) => /^\d+$/.test(level));
    checkOption(
      "cases",
      cases,
      !reordered,
      "a list of pairs, since JavaScript reorders integer keys",
    );
    checkOption(
      "other",
      other,
      other === null || (typeof other === "string" && other !== ""),
      "text or null",
    );
  },
  apply(x, _, options) {
    const cases = casesOf(options);
    const first = cases.reduceRight<Operand<"number">>(
      (later, [, pattern], i) => ifElse(matches(x, new RegExp(pattern)), i, later),
      -1,
    );
    return lookup(
      first as Expr<"number">,
      cases.map(([level], i) => [i, level] as const),
      options.other,
    );
  },
  describe: (_, __, options) =>
    listed(casesOf(options), ([level, pattern]) => `${new RegExp(pattern)} → ${brief(level)}`),
});
