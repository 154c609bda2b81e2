import { defineMungebit } from "@munge/mungebit";
import {
  type ColumnExpr,
  type Covariances,
  checkOption,
  count,
  covariances,
  deviation,
  divide,
  literal,
  mean,
  rowCount,
  subtract,
  summarize,
  weightedSum,
} from "@munge/plan";
import { withinRounding } from "../numbers/rounding.ts";
import { checkCount, checkWidth, columnError } from "../refusals.ts";
import { counted, listed, namesOf } from "../wording.ts";
import { leadingEigenpairs } from "./eigenvectors.ts";
import { withLargestPositive } from "./orientation.ts";

export interface PcaOptions {
  /** How many components, and never more than there are columns. Default: 5. */
  components: number;
  /** The start of the new columns' names, as in `PC1` and `PC2`. Default: `"PC"`. */
  prefix: string;
}

const defaults: PcaOptions = { components: 5, prefix: "PC" };

/** Their covariance matrix takes half a gigabyte. */
const MOST_COLUMNS = 8192;
/** A component with less than this share of the first one's variance is rounding error. */
const NOISE = 1e-14;

/**
 * Replaces up to 8,192 columns with their principal components. It centres them, and does not scale
 * them. A component's largest loading is positive. One with no variance has no direction, and is 0.
 * Training refuses a missing value.
 *
 * Counterparts: recipes' `step_pca` (which does not centre), and scikit-learn's `PCA` (which keeps all
 * components). Syberia has none.
 *
 * @example
 * ```ts
 * munge([{ a: 0, b: 0 }, { a: 6, b: 8 }], [pca(["a", "b"], { components: 1 })]).objects();
 * // → [{ PC1: -5 }, { PC1: 5 }]
 * ```
 */
export const pca = /* @__PURE__ */ defineMungebit({
  name: "pca",
  accepts: ["number"],
  defaults,
  check({ components, prefix }) {
    checkCount("components", components, 1);
    checkOption("prefix", prefix, typeof prefix === "string" && prefix !== "", "text");
  },
  *learn(columns, { components }, scope) {
    if (columns.length === 0) return { centers: [], axes: [] };
    checkWidth("pca", columns, MOST_COLUMNS);
    if (components > columns.length && components !== defaults.components) {
      scope.warn(
        `there are only ${counted(columns.length, "column")}, so it gives that many components, not ${components}.`,
      );
    }
    const { centers, spreads } = yield* learnMoments(columns);
    // One unit for all, so that the squares neither overflow nor vanish.
    const unit = Math.max(...spreads) || 1;
    const scaled = columns.map((x, j) =>
      spreads[j] > 0 ? divide(subtract(x, centers[j]), unit) : literal(0),
    );
    const { matrix } = yield* summarize(covariances(scaled));
    const axes = principalAxes(matrix, components);
    const constant = axes.filter(({ share }) => share === 0).length;
    if (constant > 0) {
      const all = counted(axes.length, "component");
      scope.warn(`${constant} of the ${all} of ${namesOf(columns)} never vary, and are 0.`);
    }
    return { centers, axes };
  },
  apply(columns, { centers, axes }, { prefix }) {
    const centred = columns.map((x, j) => subtract(x, centers[j]));
    return {
      drop: columns,
      set: axes.map(
        ({ loadings }, k) => [`${prefix}${k + 1}`, weightedSum(centred, loadings)] as const,
      ),
    };
  },
  describe(columns, { axes }) {
    const shares = listed(axes, ({ share }) => `${(100 * share).toFixed(1)}%`);
    return `${counted(axes.length, "component")} of ${namesOf(columns)}, with shares of the variance ${shares}`;
  },
});

/** The mean and deviation of each column. Refuses a missing value. */
function* learnMoments(columns: readonly ColumnExpr<"number">[]) {
  const { rows, moments } = yield* summarize({
    rows: rowCount(),
    moments: columns.map((x) => ({ present: count(x), center: mean(x), spread: deviation(x) })),
  });
  const incomplete = columns.find((_, j) => moments[j].present < rows);
  if (incomplete) {
    const problem = "has missing values. Fill them first, with imputer.";
    throw columnError("MISSING_VALUE", incomplete, problem);
  }
  return {
    centers: moments.map(({ center }) => center),
    spreads: moments.map(({ center, spread }) => (withinRounding(spread, center) ? 0 : spread)),
  };
}

/** The leading eigenvectors, from the largest variance down, each with its share of the variance. */
function principalAxes(matrix: Covariances["matrix"], components: number) {
  const pairs = leadingEigenpairs(matrix, components);
  const total = matrix.reduce((sum, row, j) => sum + row[j], 0);
  return pairs.map(({ value, vector }) =>
    value > NOISE * pairs[0].value
      ? { share: value / total, loadings: withLargestPositive([...vector]) }
      : { share: 0, loadings: matrix.map(() => 0) },
  );
}
