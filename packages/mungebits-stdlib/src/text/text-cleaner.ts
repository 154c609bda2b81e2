import { defineColumnMungebit } from "@munge/mungebit";
import { checkChoice, type Expr, lower, removeAccents, replace, trim, upper } from "@munge/plan";

export interface TextCleanerOptions {
  /** `"lower"` (the default), `"upper"` or `"keep"`. */
  case: "lower" | "upper" | "keep";
  /** `"remove"` (the default) trims the ends, and leaves one space of each run of white space within. */
  padding: "remove" | "keep";
  /** `"remove"` (the default) turns `é` into `e`, and `ø` into `o`. */
  accents: "remove" | "keep";
}

const defaults: TextCleanerOptions = { case: "lower", padding: "remove", accents: "remove" };

/**
 * Makes one level of text that differs only in case, padding or accents. Text of which nothing is left
 * is missing.
 *
 * Counterparts: textrecipes' `step_text_normalization`, and janitor's `make_clean_names`. Syberia and
 * scikit-learn have none.
 *
 * @example
 * ```ts
 * munge([{ town: " São  PAULO" }], [textCleaner("town")]).array("town"); // → ["sao paulo"]
 * ```
 */
export const textCleaner = /* @__PURE__ */ defineColumnMungebit({
  name: "textCleaner",
  accepts: ["string"],
  defaults,
  check(options) {
    checkChoice("case", options.case, ["lower", "upper", "keep"]);
    checkChoice("padding", options.padding, ["remove", "keep"]);
    checkChoice("accents", options.accents, ["remove", "keep"]);
  },
  apply(x, _, options) {
    let text: Expr<"string"> = x;
    if (options.accents === "remove") text = removeAccents(text);
    if (options.padding === "remove") text = trim(replace(text, /\s+/, " "));
    if (options.case === "keep") return text;
    return options.case === "lower" ? lower(text) : upper(text);
  },
  describe(_, __, options) {
    const removed = (["padding", "accents"] as const).filter((name) => options[name] === "remove");
    const cased = options.case === "keep" ? [] : [`${options.case} case`];
    return [...cased, ...removed.map((name) => `no ${name}`)].join(", ");
  },
});
