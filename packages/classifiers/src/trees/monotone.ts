// A tree is monotone in a feature if, at each cut of it, every leaf on one side is at or below every leaf on
// the other. So such a cut gives its sides a bound, midway between their values, which their leaves keep to.
import { isPlainObject, quote, show, suggest } from "@munge/base/internal";
import { checkOption, MungeError } from "@munge/plan";
import { columnError } from "../columns.ts";
import type { TrainingSet } from "../training-set.ts";
import type { BinnedFeature } from "./binning.ts";
import type { Loss, NodeRows } from "./losses.ts";

/** For some columns: 1 if the score may only rise with it, −1 if it may only fall, or 0 if it is free. */
export type Directions = Readonly<Record<string, number>>;

/** The least and the greatest value that the leaves under a node may have. */
export interface Bounds {
  readonly low: number;
  readonly high: number;
}

const UNBOUNDED: Bounds = { low: Number.NEGATIVE_INFINITY, high: Number.POSITIVE_INFINITY };

export function checkMonotone(monotone: Directions = {}): void {
  const wanted = "an object, such as { income: 1, debt: -1 }";
  checkOption("monotone", monotone, isPlainObject(monotone), wanted);
  for (const [column, direction] of Object.entries(monotone)) {
    if (direction === 1 || direction === -1 || direction === 0) continue;
    const problem = `"monotone" must give column ${quote(column)} 1, -1 or 0, not ${show(direction)}.`;
    throw new MungeError("BAD_ARGUMENT", problem, { column });
  }
}

/** The direction of each of the data's features. Refuses one that cannot be kept to. */
export function directionsOf({ features, classes }: TrainingSet, monotone: Directions = {}) {
  const names = features.map(({ column }) => column.name);
  const directions = new Int8Array(names.length);
  for (const [name, direction] of Object.entries(monotone)) {
    const index = names.indexOf(name);
    if (index < 0) {
      const problem = `"monotone" names ${quote(name)}, which is not a feature after the steps. ${suggest(name, names)}`;
      throw new MungeError("UNKNOWN_COLUMN", problem, { column: name });
    }
    if (direction === 0) continue;
    const { column } = features[index];
    if (column.type === "string") {
      const problem = 'is text, which has no order for "monotone". Make it a number in a step.';
      throw columnError("WRONG_TYPE", column, problem);
    }
    if (classes && classes.labels.length > 2) {
      const problem = `"monotone" needs a regression or two classes, not ${classes.labels.length} classes. Leave it out, or model one class against the rest.`;
      throw new MungeError("BAD_ARGUMENT", problem);
    }
    directions[index] = direction;
  }
  return directions;
}

/** Keeps the trees of one output monotone while they grow. */
export class Monotone {
  /** For each binned feature: 1 if the values must rise with its bins, −1 if they must fall, or else 0. */
  private readonly signs: Int8Array;
  /** Those of the node that is being grown. */
  private bounds = UNBOUNDED;

  constructor(
    directions: Int8Array,
    features: readonly BinnedFeature[],
    private readonly loss: Loss,
    private readonly settings: { readonly learningRate: number; readonly lambda: number },
  ) {
    this.signs = Int8Array.from(features, ({ column, isDescending }) =>
      isDescending ? -directions[column] : directions[column],
    );
  }

  /** Begins on a node. A root has no bounds. */
  enter(bounds = UNBOUNDED): void {
    this.bounds = bounds;
  }

  /** The value of these rows as a leaf, within the node's bounds. */
  leafValue(node: NodeRows): number {
    const { low, high } = this.bounds;
    return Math.max(low, Math.min(high, this.loss.leafValue(node, this.settings.learningRate)));
  }

  /** The bounds of the two sides of the node, where it is cut by this feature. */
  divide(feature: number, left: NodeRows, right: NodeRows): [Bounds, Bounds] {
    const { bounds } = this;
    if (this.signs[feature] === 0) return [bounds, bounds];
    const middle = (this.leafValue(left) + this.leafValue(right)) / 2;
    const lower = { low: bounds.low, high: middle };
    const upper = { low: middle, high: bounds.high };
    return this.signs[feature] > 0 ? [lower, upper] : [upper, lower];
  }

  /** Whether the two sides of a cut, each with its Hessian and negative gradient, are in the right order. */
  allows(feature: number, leftWeight: number, leftSum: number, weight: number, sum: number) {
    const rise = this.step(weight - leftWeight, sum - leftSum) - this.step(leftWeight, leftSum);
    return this.signs[feature] * rise >= 0;
  }

  /** Twice the fall in the loss that a leaf brings. With no bounds it is `sum² / (weight + lambda)`. */
  score(weight: number, sum: number): number {
    const step = this.step(weight, sum);
    return step * (2 * sum - (weight + this.settings.lambda) * step);
  }

  /** Newton's step, within the bounds. Where leaves are refitted, it is in other units than they are. */
  private step(weight: number, sum: number): number {
    const { learningRate, lambda } = this.settings;
    const { low, high } = this.loss.refitsLeaves ? UNBOUNDED : this.bounds;
    return Math.max(low / learningRate, Math.min(high / learningRate, sum / (weight + lambda)));
  }
}
