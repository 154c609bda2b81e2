import { defineColumnMungebit } from "@munge/mungebit";
import {
  type LevelCount,
  levelCounts,
  lower,
  summarize,
  termValues,
  tokenize,
  type Vocabulary,
  weightedSum,
} from "@munge/plan";
import { checkCount } from "../refusals.ts";
import { counted } from "../wording.ts";
import { leadingAxes, type SparseRow } from "./truncated-svd.ts";
import { learnVocabulary, type Ngrams, rangeOf } from "./vocabulary.ts";

export interface StringEncoderOptions {
  /** How many columns to give, up to 256. There are fewer if the levels need fewer. Default: 30. */
  components: number;
  /** The lengths of the runs of characters that are compared. Default: `[3, 4]`. */
  ngrams: Ngrams;
}

const defaults: StringEncoderOptions = { components: 30, ngrams: [3, 4] };

/** The model holds a number for each of these and each component. */
const MOST_NGRAMS = 4096;
/** The commonest this many levels settle the components. */
const MOST_LEVELS = 20_000;
/** Loadings are rounded to this many digits, which halves the model's file. */
const DIGITS = 6;

/**
 * Replaces dirty categories, such as job titles, with the columns `name_1`, `name_2` and so on, in which
 * levels that are spelt alike are near each other. So is a level that training never saw. They are the
 * leading components of the tf-idf of runs of characters, in lower case. Missing text gives zeros.
 *
 * Counterpart: skrub's `StringEncoder`. Syberia, recipes and scikit-learn have none.
 *
 * @example
 * ```ts
 * const staff = [{ job: "Police Officer" }, { job: "Police Officer" }, { job: "Nurse" }];
 * const encode = compileRow(munge(staff, [stringEncoder("job")]));
 * const { job_1, job_2 } = encode({ job: "police oficer II" });
 * [Number(job_1) > 0.8, job_2]; // → [true, 0]
 * ```
 */
export const stringEncoder = /* @__PURE__ */ defineColumnMungebit({
  name: "stringEncoder",
  accepts: ["string"],
  defaults,
  check({ components, ngrams }) {
    checkCount("components", components, 1, 256);
    rangeOf(ngrams);
  },
  *learn(x, { components, ngrams }) {
    const tokenizer = { unit: "character", ngrams: rangeOf(ngrams) } as const;
    const vocabulary = yield* learnVocabulary(x, tokenizer, { most: MOST_NGRAMS, minCount: 1 });
    const levels = yield* summarize(levelCounts(lower(x)));
    const axes = leadingAxes(
      rowsOf(commonest(levels), vocabulary),
      vocabulary.terms.length,
      components,
    );
    const rounded = (loading: number) => Number(loading.toFixed(DIGITS)) + 0;
    return { vocabulary, axes: axes.map((axis) => Array.from(axis, rounded)) };
  },
  apply(x, { vocabulary, axes }) {
    const values = termValues(lower(x), vocabulary);
    return axes.map((axis, k) => [`${x.name}_${k + 1}`, weightedSum(values, axis)] as const);
  },
  describe: (_, { vocabulary, axes }) =>
    `${counted(axes.length, "component")} of ${counted(vocabulary.terms.length, "run")} of characters`,
});

/** Among levels that are as common, it takes some from all over the alphabet. */
function commonest(levels: readonly LevelCount<string>[]): LevelCount<string>[] {
  const spread = (i: number) => (i * Math.SQRT2) % 1;
  const order = [...levels.keys()].sort(
    (a, b) => levels[b].count - levels[a].count || spread(a) - spread(b),
  );
  return order.slice(0, MOST_LEVELS).map((i) => levels[i]);
}

/** Each level's values, scaled so that it counts as much as all of its rows. */
function rowsOf(levels: readonly LevelCount<string>[], vocabulary: Vocabulary): SparseRow[] {
  const indices = new Map(vocabulary.terms.map((term, index) => [term, index]));
  return levels.map(({ level, count }) => {
    const found = new Map<number, number>();
    for (const term of tokenize(level, vocabulary)) {
      const index = indices.get(term);
      if (index !== undefined)
        found.set(index, (found.get(index) ?? 0) + vocabulary.weights[index]);
    }
    const values = Float64Array.from(found.values());
    const scale = Math.sqrt(count / values.reduce((sum, value) => sum + value * value, 0));
    return { indices: Int32Array.from(found.keys()), values: values.map((value) => value * scale) };
  });
}
