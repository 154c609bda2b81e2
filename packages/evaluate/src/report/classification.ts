import type { Classes, Decision } from "@munge/tundra";
import { type BinaryProblem, oneVsRest } from "../metrics/one-vs-rest.ts";
import { binaryAuc } from "../metrics/probabilities.ts";
import { classOptions } from "../metrics/summary.ts";
import type { Validation } from "../validation/results.ts";
import { classFigure } from "./confusion.ts";
import { figure, type Html } from "./html.ts";
import { COLOURS, calibrationPlot, legend, rocPlot } from "./plots.ts";
import { confusionFigures, thresholdFigure } from "./threshold.ts";

/** The plots and the tables of a model of classes. */
export function classificationFigures(
  validation: Validation,
  classes: Classes,
  decision: Decision | undefined,
): (Html | undefined)[] {
  const { actual, predicted, confusion, weights } = validation;
  const all = oneVsRest(actual, predicted, classOptions(validation, classes));
  const problems = worstOf(all, COLOURS.length);
  const limit =
    problems.length < all.length
      ? ` These are the ${problems.length} of ${all.length} classes with the lowest AUC.`
      : "";
  const isBinary = all.length === 1;
  // Two classes are one line, with no legend.
  const key = legend(isBinary ? [] : problems.map(({ name }) => name));
  const unit = weights ? "Weight" : "Rows";
  const { label, meaning } = wordsForScores(decision);
  const bins = `Each dot is about a tenth of the ${unit.toLowerCase()}, or all that tie.`;
  return [
    figure("ROC.", `The nearer the top left, the better the ranking.${limit}`, [
      rocPlot(problems),
      key,
    ]),
    figure("Calibration.", `${meaning} ${bins}${limit}`, [calibrationPlot(problems, label), key]),
    isBinary
      ? thresholdFigure(all[0], validation, decision)
      : confusion && classFigure(confusion, unit),
    ...confusionFigures(validation, decision),
  ];
}

/** Without the model, nothing says that its scores are probabilities. */
function wordsForScores(decision: Decision | undefined) {
  if (decision?.isProbability) {
    const meaning = "On the line, a probability means what it says.";
    return { label: "Predicted probability", meaning };
  }
  const meaning = decision
    ? 'These scores only put rows in order. To bring them to the line, train with "calibrate".'
    : "On the line, a score is the share of its rows that are in the class.";
  return { label: "Score", meaning };
}

/** The classes that are ranked worst, if there are more than `most`. One with no rows has no AUC. */
function worstOf(problems: BinaryProblem[], most: number): BinaryProblem[] {
  if (problems.length <= most) return problems;
  return problems
    .map((problem) => ({ problem, area: binaryAuc(problem) }))
    .filter(({ area }) => !Number.isNaN(area))
    .sort((a, b) => a.area - b.area)
    .slice(0, most)
    .map(({ problem }) => problem);
}
