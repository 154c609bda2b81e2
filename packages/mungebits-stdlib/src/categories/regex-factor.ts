import { defineColumnMungebit } from "@munge/mungebit";
import { checkOption, type Expr, ifElse, lookup, matches, type Operand } from "@munge/plan";
import { beside } from "../beside.ts";
import { checkOutputName } from "../refusals.ts";
import { brief, listed } from "../wording.ts";

export interface RegexFactorOptions {
  /** A pattern for each level. The first that is found wins. Use pairs where a level is an integer. */
  cases:
    | Readonly<Record<string, RegExp | string>>
    | readonly (readonly [level: string, pattern: RegExp | string])[];
  /** The level of text that no pattern is found in, or `null` for missing. Default: `"other"`. */
  other: string | null;
  /** Adds the levels as a new column of this name, and keeps the text. By default they replace it. */
  name?: string;
}

const defaults: RegexFactorOptions = { cases: [], other: "other", name: undefined };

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
    checkCases(options);
    checkOutputName(options.name);
    const { other } = options;
    checkOption("other", other, other === null || isLevel(other), "text or null");
  },
  apply(x, _, options) {
    const cases = casesOf(options);
    // The index of the first pattern that is found, or −1.
    const firstMatch = cases.reduceRight<Operand<"number">>(
      (later, [, pattern], i) => ifElse(matches(x, new RegExp(pattern)), i, later),
      -1,
    );
    const levels = cases.map(([level], i) => [i, level] as const);
    const factor = lookup(firstMatch as Expr<"number">, levels, options.other);
    return options.name === undefined ? factor : beside(x, [[options.name, factor]]);
  },
  describe: (_, __, options) =>
    listed(casesOf(options), ([level, pattern]) => `${new RegExp(pattern)} → ${brief(level)}`),
});

function casesOf({ cases }: RegexFactorOptions): (readonly [string, RegExp | string])[] {
  return Array.isArray(cases) ? cases : Object.entries(cases ?? {});
}

function checkCases(options: RegexFactorOptions): void {
  const { cases } = options;
  const pairs = casesOf(options);
  const isCase = (pair: readonly unknown[]) => isLevel(pair?.[0]) && isPattern(pair[1]);
  const valid = typeof cases === "object" && pairs.length > 0 && pairs.every(isCase);
  checkOption("cases", cases, valid, "a pattern for each level, such as { food: /chef/ }");

  const hasIntegerKey = !Array.isArray(cases) && pairs.some(([level]) => /^\d+$/.test(level));
  const keepsOrder = !hasIntegerKey || pairs.length === 1;
  checkOption(
    "cases",
    cases,
    keepsOrder,
    "a list of pairs, since JavaScript reorders integer keys",
  );
}

function isLevel(value: unknown): boolean {
  return typeof value === "string" && value !== "";
}

function isPattern(value: unknown): boolean {
  return value instanceof RegExp || typeof value === "string";
}
