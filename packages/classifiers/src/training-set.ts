// The munged data as a classifier gets it: checked, and with the task settled.
import { type Column, Frame, Layout, Role } from "@munge/base/internal";
import {
  type ColumnExpr,
  checkOption,
  coalesce,
  type Expr,
  hasType,
  type LevelCount,
  lookup,
  maximum,
  type Schema,
  summarize,
} from "@munge/plan";
import type { Classes } from "@munge/tundra";
import type { CommonArgs, RegressionArgs } from "./arguments.ts";
import { asNumber, columnsByRole, learnLevels, refuseMissing, relativeWeights } from "./columns.ts";
import { evaluate, learnInMemory } from "./in-memory.ts";
import { learnTask, type Task } from "./target.ts";
import type { Work } from "./work.ts";

/** The training rows, as a classifier's `fit` gets them. Its arrays must not be changed. */
export interface TrainingSet {
  readonly rows: number;
  readonly features: readonly Feature[];
  /** The number to fit, after any `targetTransform`, or the index of each row's class. */
  readonly y: Float64Array;
  /** Each row's weight. All are above 0, and their mean is 1. */
  readonly weights: Float64Array;
  /** The sum of the weights as they were given. Left out where rows have no weights. */
  readonly totalWeight?: number;
  /** Left out for regression. */
  readonly classes?: Classes;
  /** What a split of these rows must respect. It is worked out when first asked for. */
  layout(): {
    readonly rows: number;
    /** Each row's unit, from 0: its group, its time, or it and its copies. Left out if each row stands alone. */
    readonly units?: Int32Array;
    /** Each row's time, if training was given a `time`. */
    readonly times?: Float64Array;
  };
  /**
   * Divides the rows into parts of about these shares, which add up to 1, and gives each row's part. No
   * unit is divided, and classes are spread evenly. With a `time`, the parts are periods, the earliest
   * first. A part is empty where the units are too few.
   */
  split(shares: readonly number[]): Int32Array;
}

/** One feature of the training rows. */
export interface Feature {
  /** The munged column, with its name and type. */
  readonly column: ColumnExpr<"number" | "boolean" | "string">;
  /** The column as a number: a boolean is 0 or 1, and text is an index into `levels`, or missing if unseen. */
  readonly expression: Expr<"number">;
  /** The value of `expression` in each training row, with NaN for missing. */
  readonly values: Float64Array;
  /**
   * For a term of a text: the rows in which it is not 0, ascending, and its values there, which are above 0.
   * Read these if you can, since `values` is written in full when it is first read, up to a limit.
   */
  readonly entries?: { readonly rows: Int32Array; readonly values: Float64Array };
  /** For text: its levels in order, with their counts. */
  readonly levels?: readonly LevelCount<string>[];
}

/** The training data as expressions, which a classifier's `learn` asks for summaries of. */
export interface TrainingColumns {
  readonly features: readonly ColumnExpr<"number" | "boolean" | "string">[];
  /** The target as it is in the data. */
  readonly target: ColumnExpr;
  /** The number to fit, after any `targetTransform`, or the index of the row's class. */
  readonly y: Expr<"number">;
  /** The row's weight, with a mean of 1. Left out where rows have no weights. */
  readonly weight?: Expr<"number">;
  /** Left out for regression. */
  readonly classes?: Classes;
}

type Missing = "taken" | "refused";

/** Checks the data by its summaries alone. */
export function* learnTrainingColumns(
  schema: Schema,
  args: CommonArgs & RegressionArgs,
  missing: Missing,
): Generator<unknown, { columns: TrainingColumns; task: Task }> {
  const { target, weights, features } = columnsByRole(schema, args);
  yield* refuseMissing({ target, weights, features: missing === "refused" ? features : [] });
  const task = yield* learnTask(target, args);
  const weight = yield* relativeWeights(weights);
  return { columns: { features, target, y: task.y, weight, classes: task.classes }, task };
}

/** Checks the data, and gives it as arrays. */
export function* readTrainingSet(
  frame: Frame,
  args: CommonArgs & RegressionArgs & { seed: number },
  missing: Missing,
): Work<{ data: TrainingSet; task: Task }> {
  const { target, weights, features } = columnsByRole(Frame.schema(frame), args);
  function* learn() {
    yield* refuseMissing({ target, weights, features: missing === "refused" ? features : [] });
    const levels = yield* learnLevels(features);
    yield* refuseInfinite(features.filter(({ name }) => !Frame.column(frame, name).entries));
    const weight = yield* relativeWeights(weights);
    const task = yield* learnTask(target, args);
    return { levels, weight, task };
  }
  const { levels, weight, task } = yield* learnInMemory(learn(), frame);
  const y = evaluate(task.y, frame);
  let layout: Layout | undefined;
  const data: TrainingSet = {
    rows: frame.rows,
    features: features.map((x, j) => toFeature(x, Frame.column(frame, x.name), levels[j])),
    y,
    weights: weight ? evaluate(weight, frame) : new Float64Array(frame.rows).fill(1),
    totalWeight: weights && evaluate(asNumber(weights), frame).reduce((sum, each) => sum + each, 0),
    classes: task.classes,
    layout() {
      layout ??= Layout.of(frame, Role.resolve(args));
      return layout;
    },
    split(shares) {
      checkShares(shares);
      return Layout.assign(data.layout(), shares, args.seed, task.classes && y);
    },
  };
  return { data, task };
}

function checkShares(shares: readonly number[]): void {
  const arePositive = Array.isArray(shares) && shares.every((share) => share > 0);
  const isValid = arePositive && Math.abs(shares.reduce((a, b) => a + b, 0) - 1) < 1e-9;
  checkOption("shares", shares, isValid, "numbers above 0 that add up to 1");
}

/** Asking for a column's maximum refuses an infinite value in it. */
function* refuseInfinite(features: readonly ColumnExpr[]) {
  const numbers = features.filter((x) => hasType(x, "number"));
  yield* summarize(numbers.map((x) => maximum(coalesce(x, 0))));
}

function toFeature(
  column: Feature["column"],
  stored: Column,
  levels: readonly LevelCount<string>[] = [],
): Feature {
  if (stored.entries) {
    return {
      column,
      expression: asNumber(column),
      entries: stored.entries,
      get values() {
        return stored.values;
      },
    };
  }
  if (stored.type !== "string") {
    return { column, expression: asNumber(column), values: stored.values };
  }
  const indices = new Map(levels.map(({ level }, index) => [level, index]));
  const { codes, dictionary } = stored;
  const indexOfCode = Float64Array.from(dictionary, (level) => indices.get(level) ?? Number.NaN);
  const values = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) {
    values[row] = codes[row] < 0 ? Number.NaN : indexOfCode[codes[row]];
  }
  const expression = lookup(column, indices, null) as Expr<"number">;
  return { column, expression, values, levels };
}
