// Where scores are cut into two classes, and what comes of it.
import type { Decision, Probabilities } from "@munge/tundra";
import { confusionOf } from "../metrics/classes.ts";
import { paired } from "../metrics/inputs.ts";
import type { BinaryProblem } from "../metrics/one-vs-rest.ts";
import { mean } from "../metrics/statistics.ts";
import type { Validation } from "../validation/results.ts";
import { confusionFigure } from "./confusion.ts";
import { thresholdPoints } from "./curves.ts";
import { figure, type Html } from "./html.ts";
import { formatPercent, formatThreshold } from "./numbers.ts";
import { extent, legend, thresholdPlot } from "./plots.ts";

const USUAL_THRESHOLD = 0.5;

/** Precision and recall by threshold, with the chosen one marked. */
export function thresholdFigure(
  problem: BinaryProblem,
  validation: Validation,
  decision: Decision | undefined,
): Html | undefined {
  const points = thresholdPoints(problem);
  if (points.length === 0) return undefined;
  const { chosen, whose, isStrict } = chosenThreshold(validation, decision);
  const at = points.findLast(({ threshold }) =>
    isStrict ? threshold > chosen : threshold >= chosen,
  );
  const { name } = problem;
  const outcome = at
    ? `${formatPercent(at.precision)} of the rows that are called ${name} are so (precision), and ${formatPercent(at.recall)} of those that are ${name} are found (recall)`
    : `no row is called ${name}`;
  const note = `At ${formatThreshold(chosen)}, ${whose}, ${outcome}.`;
  return figure("Threshold.", note, [
    thresholdPlot(points, chosen),
    legend(["Precision", "Recall"]),
  ]);
}

function chosenThreshold(validation: Validation, decision: Decision | undefined) {
  if (decision?.threshold !== undefined)
    return { chosen: decision.threshold, whose: "the model's" };
  const own = thresholdsOfFolds(validation);
  if (!decision && own.length > 0) {
    const isOne = new Set(own).size === 1;
    return {
      chosen: isOne ? own[0] : mean(own),
      whose: isOne ? "the validation's" : "the mean of the folds'",
    };
  }
  // With no threshold, a tie goes to the first class.
  return {
    chosen: USUAL_THRESHOLD,
    whose: "the default",
    isStrict: validation.classes?.positive !== 0,
  };
}

function thresholdsOfFolds({ folds }: Validation): number[] {
  return folds.flatMap(({ threshold }) => threshold ?? []);
}

/**
 * The confusion matrix at the threshold that is marked. Where the folds went by other thresholds, their
 * matrix follows, since it is the one that the metrics are of.
 */
export function confusionFigures(validation: Validation, decision: Decision | undefined): Html[] {
  const { confusion, classes, actual, predicted, weights } = validation;
  if (!confusion || !classes) return [];
  const unit = weights ? "Weight" : "Rows";
  const own = thresholdsOfFolds(validation);
  const { chosen } = chosenThreshold(validation, decision);
  const rule = `That is by a threshold of ${formatThreshold(chosen)}.`;
  if (own.length === 0 && decision?.threshold === undefined)
    return [confusionFigure(confusion, unit, "That is the likeliest.")];
  if (own.length > 0 && own.every((each) => each === chosen))
    return [confusionFigure(confusion, unit, rule)];

  const { labels, positive } = classes;
  const called = (predicted as readonly Probabilities[]).map(
    (row) => labels[row[String(labels[positive])] >= chosen ? positive : 1 - positive],
  );
  const atChosen = confusionOf(paired(actual, called, { weights }), labels, weights);
  const ofFolds = `${describeRule(own)} Accuracy and F1 above are of these.`;
  return [
    confusionFigure(atChosen, unit, rule),
    confusionFigure(confusion, unit, ofFolds, "Confusion in the folds."),
  ];
}

function describeRule(thresholds: readonly number[]): string {
  if (thresholds.length === 0)
    return "That is the likeliest, since the validation was made without the model's threshold.";
  const [low, high] = extent(thresholds).map(formatThreshold);
  return low === high
    ? `That is by the validation's own threshold, ${low}.`
    : `That is by each fold's own threshold, from ${low} to ${high}.`;
}
