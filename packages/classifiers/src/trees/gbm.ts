import { Frame, Role, warner } from "@munge/base/internal";
import type { Data } from "@munge/plan";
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
import type { TrainingSet } from "../training-set.ts";
import { binFeatures } from "./binning.ts";
import { boost } from "./boosting.ts";
import { importancesOf, toExpression } from "./ensemble.ts";
import { hasRoomForCovers } from "./file-size.ts";
import { holdOut } from "./hold-out.ts";
import { levelMeans } from "./level-means.ts";
import { checkLossOptions, idleLossOptions, LOSS_DEFAULTS, type LossArgs } from "./loss-options.ts";
import { lossFor } from "./losses.ts";
import { checkMonotone, type Directions, directionsOf, Monotone } from "./monotone.ts";
import { type Shuffle, shuffleRows } from "./shuffle.ts";

export interface GbmArgs extends CommonArgs, RegressionArgs, LossArgs {
  /** How many rounds. With three classes or more, a round has a tree for each. Default: 100. */
  trees?: number;
  /** The greatest depth of a tree. Default: 6. */
  depth?: number;
  /** What the leaves of each tree are multiplied by. Default: 0.1. */
  learningRate?: number;
  /**
   * The least sum of Hessians in a leaf: for regression its rows, and for classes a quarter of them or less.
   * Default: 1, or for a rare class what 20 rows have at the start.
   */
  minWeight?: number;
  /** The share of the rows that each tree learns from. Default: 1. */
  rowSample?: number;
  /** The share of the features that each tree may use. Default: 1. */
  columnSample?: number;
  /** Stops after this many rounds without a gain on held-out rows, and keeps the best. Default: never. */
  earlyStopping?: number;
  /** The share of the rows that early stopping holds out: whole groups, or the latest by `time`. Default: 0.1. */
  validation?: number;
  /**
   * For munged columns by name: 1 if the score must never fall as the column rises, −1 if it must never
   * rise, or 0 for no rule. It is for a regression, or for the positive one of two classes.
   */
  monotone?: Directions;
}

/** What boosting learned. */
export interface GbmOutput {
  /** How many rounds were kept. */
  readonly trees: number;
  /** Each feature's share of the gain. */
  readonly importances: Readonly<Record<string, number>>;
  readonly expression: ModelExpression;
}

const DEFAULTS = {
  trees: 100,
  depth: 6,
  learningRate: 0.1,
  ...LOSS_DEFAULTS,
  minWeight: undefined as number | undefined,
  rowSample: 1,
  columnSample: 1,
  earlyStopping: undefined as number | undefined,
  validation: undefined as number | undefined,
  monotone: undefined as Directions | undefined,
};

const DEFAULT_VALIDATION = 0.1;

type Options = ClassifierOptions<typeof DEFAULTS>;

/**
 * Gradient-boosted trees on histograms. It takes missing values and text as they are. An unseen level
 * counts as missing.
 *
 * @example
 * ```ts
 * const model = tundraContainer({ ...gbm, defaultArgs: { target: "y", trees: 200 } });
 * await model.train([{ x: 1, y: 10 }, { x: 3, y: 20 }, { x: null, y: 50 }]);
 * Math.round(model.predictRow({ x: null })); // → 50
 * ```
 */
export const gbm: StandardClassifier<GbmOutput, GbmArgs> = /* @__PURE__ */ defineGbm();

function defineGbm(): StandardClassifier<GbmOutput, GbmArgs> {
  const plain = defineClassifier({
    keyword: "gbm",
    missing: "taken",
    defaults: DEFAULTS,
    check,
    fit,
  });
  const train = async (data: Data, args: GbmArgs = {}) => plain.train(data, withTask(data, args));
  return Object.freeze({ ...plain, train });
}

/** With a `loss`, a target of numbers is regressed on, however few its values. */
function withTask(data: Data, args: GbmArgs): GbmArgs {
  if (args?.loss === undefined || args.task !== undefined) return args;
  const target = Frame.from(data).columns.get(Role.resolve(args).target);
  return target?.type === "number" ? { ...args, task: "regression" } : args;
}

function check(options: Options): void {
  checkNumbers(options, {
    trees: whole(1, 100_000),
    depth: whole(1, 1000),
    learningRate: SHARE,
    minWeight: NOT_NEGATIVE,
    rowSample: SHARE,
    columnSample: SHARE,
    earlyStopping: whole(1, 100_000),
    validation: [(share) => share > 0 && share <= 0.5, "above 0, and up to 0.5"],
  });
  checkLossOptions(options);
  checkMonotone(options.monotone);
}

function* fit(data: TrainingSet, options: Options) {
  const { earlyStopping, validation, seed } = options;
  const warn = (problem: string) => warner(options)(`gbm: ${problem}`);
  if (validation !== undefined && !earlyStopping)
    warn("validation has no effect without earlyStopping.");
  for (const problem of idleLossOptions(options)) warn(problem);
  const loss = lossFor(data, options);
  const directions = directionsOf(data, options.monotone);
  const binned = binFeatures(data);
  // Most fits draw nothing at random, and are spared the shuffling.
  let shuffled: Shuffle | undefined;
  function shuffle(): Shuffle {
    shuffled ??= shuffleRows(data, binned, seed);
    return shuffled;
  }
  const isHeldOut = earlyStopping
    ? holdOut(data, shuffle(), validation ?? DEFAULT_VALIDATION, options)
    : new Uint8Array(data.rows);
  const means = levelMeans(data, { shuffle, seed, isHeldOut, byRank: loss.refitsLeaves, warn });
  const features = [...binned, ...means];
  const isConstrained = directions.some((direction) => direction !== 0);
  const monotone = isConstrained ? new Monotone(directions, features, loss, options) : undefined;
  const ensembles = yield* boost(data, features, loss, options, { isHeldOut, shuffle }, monotone);
  const hasCovers = hasRoomForCovers(ensembles.flat());
  const sums = ensembles.map((trees, k) =>
    toExpression(trees, features, loss.intercepts[k], { hasCovers }),
  );
  return {
    trees: ensembles[0].length,
    importances: importancesOf(ensembles.flat(), features, data.features),
    scores: loss.toScores(sums),
  };
}
