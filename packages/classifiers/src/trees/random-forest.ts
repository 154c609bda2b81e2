import { divide, subtract } from "@munge/plan";
import { type Frame, type ModelExpression, seededRandom } from "@munge/plan/internal";
import {
  type CommonArgs,
  checkArgs,
  NOT_NEGATIVE,
  type RegressionArgs,
  SHARE,
  whole,
} from "../arguments.ts";
import { fromWork, type Work } from "../classifier.ts";
import { meanOf, type Problem, readProblem, scoredClasses } from "../problem.ts";
import { binFeature } from "./binning.ts";
import { Grove, importancesOf } from "./grove.ts";
import { divideRows, Grower, totalsOf } from "./grow.ts";
import { unitOf } from "./losses.ts";
import { isPure, RandomSearch } from "./random-search.ts";
import { SplitFinder } from "./split.ts";

export interface RandomForestArgs extends CommonArgs, RegressionArgs {
  /** Default: 100. */
  trees?: number;
  /** By default, no limit. */
  depth?: number;
  /** The least weight in a leaf: its rows, as often as they were drawn. By default, any. */
  minWeight?: number;
  /** The share of the features that each split tries. By default, their square root for classes, and all for regression. */
  columnSample?: number;
}

/** What a forest learned. */
export interface RandomForestOutput {
  readonly trees: number;
  /** The accuracy, or R², of each row's trees that did not learn from it. NaN if no row has any. */
  readonly outOfBagScore: number;
  /** Each feature's share of the fall in impurity. */
  readonly importances: Readonly<Record<string, number>>;
  readonly expression: ModelExpression;
}

/**
 * A random forest. It takes missing values and text as they are. An unseen level counts as missing.
 *
 * @example
 * ```ts
 * const rows = Array.from({ length: 40 }, (_, x) => ({ x, size: x < 20 ? "small" : "large" }));
 * const model = await tundraContainer(randomForest).train(rows, { target: "size" });
 * model.predictRow({ x: 3 }, { type: "class" }); // → "small"
 * ```
 */
export const randomForest = /* @__PURE__ */ fromWork("randomForest", train);

function* train(frame: Frame, args: RandomForestArgs): Work<RandomForestOutput> {
  checkArgs(args, {
    trees: whole(1, 100_000),
    depth: whole(1, 100_000),
    minWeight: NOT_NEGATIVE,
    columnSample: SHARE,
  });
  const {
    trees = 100,
    depth = Number.POSITIVE_INFINITY,
    minWeight = 0,
    columnSample,
    seed = 1,
  } = args;
  const problem = yield* readProblem(frame, args, "taken");
  const { rows: count, y, classes } = problem;
  const features = problem.features.map(binFeature);
  const targets = targetsOf(problem);
  const stride = 1 + targets.length;
  const usual = classes ? Math.sqrt(features.length) : features.length;
  const tries = Math.max(
    1,
    Math.floor(columnSample === undefined ? usual : columnSample * features.length),
  );

  const random = seededRandom(seed);
  const statistics = new Float64Array(stride * count);
  // A split that gains nothing is taken too, since the next one may.
  const finder = new SplitFinder(features, stride, {
    depth,
    lambda: 0,
    minWeight: Math.max(minWeight - 1e-9, 1e-9),
    minGain: -1,
  });
  const search = new RandomSearch(features, finder, statistics, y, tries, random);
  const grower = new Grower(features, finder, count);
  const grove = new Grove(features, targets.length);
  const outOfBag = new Float64Array(stride * count);
  const values = new Float64Array(targets.length);
  const eligible = divideRows(count, (row) => problem.weights[row] > 0).rows;

  for (let tree = 1; tree <= trees; tree++) {
    drawSample(statistics, eligible, problem.weights, targets, random);
    const { rows, others } = divideRows(count, (row) => statistics[row * stride] > 0);
    const root = {
      rows,
      others,
      totals: totalsOf(rows, statistics, stride),
      state: undefined,
      depth: 0,
    };
    grower.grow(root, search, grove, (bud) => {
      const pure = isPure(bud.rows, y);
      for (let k = 0; k < targets.length; k++) {
        const { raw, center, unit } = targets[k];
        values[k] = pure ? raw[bud.rows[0]] : center + (unit * bud.totals[k + 1]) / bud.totals[0];
        if (classes) values[k] = Math.min(1, Math.max(0, values[k]));
      }
      for (let i = 0; i < bud.others.length; i++) {
        const at = bud.others[i] * stride;
        outOfBag[at]++;
        for (let k = 1; k < stride; k++) outOfBag[at + k] += values[k - 1];
      }
      return values;
    });
    yield { done: tree, total: trees };
  }

  const means = targets.map((_, k) => divide(grove.toExpression(0, k), trees));
  const both =
    classes?.labels.length === 2
      ? [0, 1].map((k) => (k === classes.positive ? means[0] : subtract(1, means[0])))
      : means;
  return {
    trees,
    outOfBagScore: scoreOutOfBag(problem, outOfBag, stride),
    importances: importancesOf(features, [grove]),
    expression: classes ? { classes, scores: both } : { scores: [problem.undo(means[0])] },
  };
}

/** What each output averages, and the same in units in which its sums keep their digits. */
function targetsOf({ y, weights, classes }: Problem) {
  const outputs = classes
    ? scoredClasses(classes).map((k) => y.map((label) => +(label === k)))
    : [y];
  const center = classes ? 0 : meanOf(y, weights);
  const unit = classes ? 1 : unitOf(y, center);
  return outputs.map((raw) => ({
    raw,
    center,
    unit,
    scaled: raw.map((value) => value / unit - center / unit),
  }));
}

/** Draws as many rows as there are, with replacement, and writes their statistics. */
function drawSample(
  statistics: Float64Array,
  eligible: Int32Array,
  weights: Float64Array,
  targets: ReturnType<typeof targetsOf>,
  random: () => number,
): void {
  const stride = 1 + targets.length;
  statistics.fill(0);
  for (let i = 0; i < eligible.length; i++) {
    const row = eligible[Math.floor(random() * eligible.length)];
    statistics[row * stride] += weights[row];
  }
  targets.forEach(({ scaled }, k) => {
    for (let row = 0; row < scaled.length; row++)
      statistics[row * stride + k + 1] = statistics[row * stride] * scaled[row];
  });
}

function scoreOutOfBag(
  { y, weights, classes }: Problem,
  sums: Float64Array,
  stride: number,
): number {
  const counted = weights.map((weight, row) => (sums[row * stride] > 0 ? weight : 0));
  const meansOf = (row: number) =>
    Array.from(
      sums.subarray(row * stride + 1, (row + 1) * stride),
      (sum) => sum / sums[row * stride] || 0,
    );
  if (!classes) {
    const center = meanOf(y, counted);
    const unit = unitOf(y, center);
    const errorOf = (guess: (row: number) => number) =>
      meanOf(
        y.map((value, row) => ((value - guess(row)) / unit) ** 2),
        counted,
      );
    return 1 - errorOf((row) => meansOf(row)[0]) / errorOf(() => center);
  }
  const hits = y.map((label, row) => {
    const means = meansOf(row);
    return +(stride === 2
      ? means[0] > 0.5 === (label === classes.positive)
      : means.indexOf(Math.max(...means)) === label);
  });
  return meanOf(hits, counted);
}
