import { inThreads } from "@munge/accelerator/internal";
import { Random, warner } from "@munge/base/internal";
import { divide } from "@munge/plan";
import type { ModelExpression } from "@munge/tundra";
import {
  type CommonArgs,
  checkNumbers,
  NOT_NEGATIVE,
  type RegressionArgs,
  SHARE,
  whole,
} from "../arguments.ts";
import { defineClassifier } from "../define.ts";
import type { ClassifierOptions, StandardClassifier } from "../definition.ts";
import { scoredClasses } from "../probabilities.ts";
import { indicatorOf, unitOf, weightedMean } from "../statistics.ts";
import type { TrainingSet } from "../training-set.ts";
import { type Bagging, baggedTrees } from "./bagging.ts";
import { binFeatures } from "./binning.ts";
import type { Bins } from "./bins.ts";
import { importancesOf, toExpression } from "./ensemble.ts";
import { hasRoomForCovers, watchFileSize } from "./file-size.ts";
import { levelMeans } from "./level-means.ts";
import { OutOfBag } from "./out-of-bag.ts";
import { samplingOf } from "./sampling.ts";
import { shuffleRows, type Units } from "./shuffle.ts";
import { shareSparse } from "./sparse-index.ts";
import type { GrownTree } from "./tree.ts";

/** With fewer rows than this, over all of its trees, a forest is grown before a thread would start. */
const FEWEST_PARALLEL_ROWS = 200_000;

export interface RandomForestArgs extends CommonArgs, RegressionArgs {
  /** How many trees to grow. Default: 100. */
  trees?: number;
  /** The greatest depth of a tree. By default, no limit. */
  depth?: number;
  /** The least weight in a leaf: its rows, as often as they were drawn. By default, any. */
  minWeight?: number;
  /** The share of the features that each split tries. By default, their square root for classes, and all for regression. */
  columnSample?: number;
}

/** What a forest learned. */
export interface RandomForestOutput {
  readonly trees: number;
  /**
   * The accuracy, or R², of each row's trees that learned from neither it, its copies nor its group. With a
   * `time`, it is that of the latest fifth of the rows, by extra trees that learned from the earlier ones.
   * NaN if no row has such a tree.
   */
  readonly outOfBagScore: number;
  /** Each feature's share of the fall in impurity. */
  readonly importances: Readonly<Record<string, number>>;
  readonly expression: ModelExpression;
}

const DEFAULTS = {
  trees: 100,
  depth: undefined as number | undefined,
  minWeight: 0,
  columnSample: undefined as number | undefined,
};

type Options = ClassifierOptions<typeof DEFAULTS>;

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
export const randomForest: StandardClassifier<RandomForestOutput, RandomForestArgs> =
  /* @__PURE__ */ defineClassifier({
    keyword: "randomForest",
    missing: "taken",
    defaults: DEFAULTS,
    check,
    fit,
  });

function check(options: Options): void {
  checkNumbers(options, {
    trees: whole(1, 100_000),
    depth: whole(1, 100_000),
    minWeight: NOT_NEGATIVE,
    columnSample: SHARE,
  });
}

function* fit(data: TrainingSet, options: Options) {
  const { trees, seed } = options;
  const warn = (problem: string) => warner(options)(`randomForest: ${problem}`);
  const binned = binFeatures(data);
  const shuffle = shuffleRows(data, binned, seed);
  const features = [...binned, ...levelMeans(data, { shuffle: () => shuffle, seed, warn })];
  const { units, scored, earlier } = samplingOf(shuffle, warn);
  const bagging = baggingOf(data, features, units, options);
  const outputs = bagging.targets.length;
  // As many as would have left a row out of their samples.
  const trialTrees = earlier ? Math.ceil(trees / Math.E) : 0;
  const total = trees + trialTrees;
  const grown: GrownTree[] = [];
  const outOfBag = new OutOfBag(data, outputs);
  function sums() {
    const hasCovers = hasRoomForCovers(grown, outputs);
    return bagging.targets.map((_, output) =>
      toExpression(grown, features, 0, { output, outputs, hasCovers }),
    );
  }
  for (const { tree, outOfBagLeaves } of growTrees(bagging, trees)) {
    grown.push(tree);
    if (!earlier) outOfBag.add(tree, outOfBagLeaves);
    watchFileSize(grown.length, data.rows * outputs, sums, options);
    yield { done: grown.length, total };
  }
  if (earlier) {
    let done = trees;
    for (const { tree, outOfBagLeaves } of growTrees({ ...bagging, units: earlier }, trialTrees)) {
      outOfBag.add(tree, outOfBagLeaves);
      done++;
      yield { done, total };
    }
  }
  return {
    trees,
    outOfBagScore: outOfBag.score(scored),
    importances: importancesOf(grown, features, data.features),
    scores: sums().map((sum) => divide(sum, trees)),
  };
}

function growTrees(bagging: Bagging, trees: number) {
  return inThreads(baggedTrees, {
    data: bagging,
    parts: trees,
    script: () => new URL("./forest-worker.js", import.meta.url),
    parallel: bagging.units.rows.length * trees >= FEWEST_PARALLEL_ROWS,
  });
}

function baggingOf(
  data: TrainingSet,
  features: readonly Bins[],
  units: Units,
  options: Options,
): Bagging {
  const { trees, depth = Number.POSITIVE_INFINITY, minWeight, seed } = options;
  const { y, weights, classes } = data;
  const random = Random.seeded(seed);
  // Without their expressions, which a worker has no use for.
  const bare = features.map(({ column, bins, rows, size, cuts, firstCode }) => ({
    column,
    bins,
    rows,
    size,
    cuts,
    firstCode,
  }));
  return {
    ...shareSparse(bare, data.rows),
    weights,
    units,
    targets: classes ? scoredClasses(classes).map((k) => indicatorOf(y, k)) : [y],
    scale: classes ? 1 : unitOf(y, weightedMean(y, weights)),
    rules: {
      depth,
      lambda: 0,
      minWeight: Math.max(minWeight - 1e-9, 1e-9),
      // A split that gains nothing is taken too, since the next one may.
      minGain: Number.NEGATIVE_INFINITY,
      doubtsEachLevel: true,
    },
    // A little more, since 0.29 × 100 falls short of 29.
    columnsPerSplit: Math.max(1, Math.floor(columnsPerSplit(data, options) + 1e-9)),
    seeds: Array.from({ length: trees }, () => random() * 2 ** 32),
  };
}

function columnsPerSplit({ features, classes }: TrainingSet, { columnSample }: Options): number {
  if (columnSample !== undefined) return columnSample * features.length;
  return classes ? Math.sqrt(features.length) : features.length;
}
