/** What each kind of mistake costs, in any one unit. */
export interface Costs {
  /** The cost of calling a row positive when it is not. */
  readonly falsePositive: number;
  /** The cost of missing a positive row. */
  readonly falseNegative: number;
}

/** The arguments of any classifier that lead from its score to a decision. */
export interface DecisionArgs {
  /**
   * For two classes: `type: "class"` gives the positive one where the score is this or more. `"f1"` chooses the
   * threshold with the best F1 on held-out rows, and costs the one that costs least. By default, the likelier class.
   */
  threshold?: number | "f1" | Costs;
  /**
   * Turns scores into probabilities, by a curve that is fitted on held-out rows at their true rates.
   * `"sigmoid"` keeps the order of rows and needs few. `"isotonic"` takes any rising shape, and needs thousands.
   */
  calibrate?: "sigmoid" | "isotonic";
  /**
   * Multiplies each row's weight by that of its class, which is 1 if it is left out. `"balanced"` gives every
   * class the same total. The scores are then not probabilities, unless you `calibrate` too.
   */
  classWeight?: "balanced" | Readonly<Record<string, number>>;
  /** For regression: the share of new rows, such as 0.9, that `type: "interval"` is to cover. */
  interval?: number;
}

/** How a trained model gets from a score to a decision. */
export interface Decision {
  /** The least score of the positive class, as it was given or chosen. Left out where the likeliest class wins. */
  readonly threshold?: number;
  readonly calibration?: "sigmoid" | "isotonic";
  /** The share of new rows that `type: "interval"` covers. */
  readonly interval?: number;
  /**
   * False where the scores of classes only put rows in order: after `classWeight` or a step that rebalances,
   * with no calibration, and for an import that has no probabilities in Python.
   */
  readonly isProbability: boolean;
}

/** The range that a row's target is expected in. */
export interface Interval {
  readonly low: number;
  readonly high: number;
}
