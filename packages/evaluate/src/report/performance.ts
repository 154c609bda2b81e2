import { counted } from "@munge/base/internal";
import type { Decision } from "@munge/tundra";
import { METRICS, type MetricName } from "../metrics/summary.ts";
import { caveatsOf, type Validation } from "../validation/results.ts";
import { silenceOf } from "../validation/silence.ts";
import { baselineMetrics, describeBaseline } from "./baseline.ts";
import { classificationFigures } from "./classification.ts";
import { figure, type Html, html, tableOf } from "./html.ts";
import { formatNumber } from "./numbers.ts";
import { fitPlot, residualPlot } from "./plots.ts";
import { rowsToDraw, WORST_ERRORS } from "./sample.ts";

/** The metrics on held-out rows, with their plots. `decision` is the model's, where there is one. */
export function performanceSection(validation: Validation, decision: Decision | undefined): Html {
  const { metrics, deviations, folds, actual, classes, weights, method } = validation;
  const names = Object.keys(metrics) as MetricName[];
  const hasFolds = folds.length > 1;
  const baseline = baselineMetrics(validation);
  const cards = names.map((name) => {
    const deviation = hasFolds && html` <small>± ${formatNumber(deviations[name])}</small>`;
    const beside =
      name in baseline && html` <small>baseline ${formatNumber(baseline[name])}</small>`;
    return html`<div><dt>${METRICS[name].title}</dt><dd>${formatNumber(metrics[name])}${deviation}${beside}</dd></div>`;
  });
  const sentences = [
    `On ${counted(actual.length, "held-out row")}, by ${method}.`,
    " The steps were trained afresh each time.",
    hasFolds && " Each figure is the mean over the folds, with its standard deviation.",
    ` ${describeBaseline(validation)}`,
    weights && " Each row counts by its weight.",
    caveatsOf(validation).map((caveat) => ` ${caveat}`),
  ];
  const figures = classes
    ? classificationFigures(validation, classes, decision)
    : regressionFigures(validation);
  const silence = silenceOf(validation);
  return html`<section><h2>Performance</h2>
<p>${sentences}</p>${silence && html`<p class="alert">${silence}</p>`}
<dl class="cards">${cards}${intervalCards(validation, decision)}</dl><div class="pair">${figures}</div>
${hasFolds && foldTable(validation, names)}</section>`;
}

function intervalCards(
  { intervals }: Validation,
  decision: Decision | undefined,
): Html | undefined {
  if (!intervals) return undefined;
  const aim = decision?.interval && html` <small>aim ${formatNumber(decision.interval)}</small>`;
  return html`<div><dt>Interval coverage</dt><dd>${formatNumber(intervals.coverage)}${aim}</dd></div><div><dt>Interval width</dt><dd>${formatNumber(intervals.meanWidth)} <small>mean of all rows</small></dd></div>`;
}

function foldTable({ folds }: Validation, names: readonly MetricName[]): Html {
  const head = ["Fold", "Rows", ...names.map((name) => METRICS[name].title)];
  const rows = folds.map(({ testRows, metrics }, k) => [
    k + 1,
    formatNumber(testRows),
    ...names.map((name) => formatNumber(metrics[name])),
  ]);
  return html`<details><summary>Each fold</summary>${tableOf(head, rows)}</details>`;
}

function regressionFigures(validation: Validation): Html[] {
  const actual = validation.actual.map(Number);
  const predicted = validation.predicted as number[];
  const drawn = rowsToDraw(actual, predicted);
  const sample =
    drawn.extremes.length > 0
      ? ` Blue is a random sample of ${formatNumber(drawn.ordinary.length)} of the ${counted(actual.length, "row")}. Orange is the ${WORST_ERRORS} worst errors and the extremes.`
      : "";
  return [
    figure(
      "Fit.",
      `A perfect model would lie on the line.${sample}`,
      fitPlot(actual, predicted, drawn),
    ),
    figure(
      "Residuals.",
      `A pattern here is something that the model has missed.${sample}`,
      residualPlot(actual, predicted, drawn),
    ),
  ];
}
