import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import type { BinaryProblem } from "../metrics/one-vs-rest.ts";
import { calibrationPoints, rocPoints, type ThresholdPoint, thinned } from "./curves.ts";
import { Html, html } from "./html.ts";
import { formatThreshold, formatTick } from "./numbers.ts";
import type { Drawn } from "./sample.ts";

/** One for each class that is plotted. */
export const COLOURS = [
  "#2563a8",
  "#d9772b",
  "#2f9468",
  "#b4457a",
  "#7a5cc0",
  "#8a6d3b",
  "#1c9aa8",
  "#c23b3b",
];
export const GREY = "#9aa4b1";
const INK = "#1d2530";

/** A number with over two decimals, anywhere but in the text of a label. */
const LONG_COORDINATE = /(\.\d\d)\d+(?![^<>]*<\/text)/g;

// Only numbers go into a plot. Names are in the HTML around it, which escapes them.
export function draw(description: string, options: Plot.PlotOptions): Html {
  const { document } = parseHTML("<html></html>");
  const settings = {
    width: 420,
    height: 320,
    marginLeft: 48,
    marginBottom: 40,
    marginTop: 28,
    style: { fontSize: "12px" },
  };
  const svg = Plot.plot({ ...settings, ...options, ariaLabel: description, document });
  svg.setAttribute("role", "img");
  svg.querySelector("style")?.remove();
  return new Html(svg.outerHTML.replace(LONG_COORDINATE, "$1"));
}

const diagonal = (from: number, to: number) =>
  Plot.line(
    [
      [from, from],
      [to, to],
    ],
    { stroke: GREY, strokeDasharray: "4 4" },
  );

const unitAxis = (label: string) => ({ domain: [0, 1], label, grid: true, ticks: 5 });

export function rocPlot(problems: readonly BinaryProblem[]): Html {
  const lines = problems.map((problem, k) =>
    Plot.line(rocPoints(problem), { stroke: COLOURS[k], strokeWidth: 2 }),
  );
  return draw("ROC curve", {
    x: unitAxis("False positive rate"),
    y: unitAxis("True positive rate"),
    marks: [diagonal(0, 1), ...lines],
  });
}

/** An axis of scores or shares that ends a little past the highest, so that small ones can be read. */
function axisUpTo(highest: number, label: string) {
  const [, top] = Plot.scale({ x: { domain: [0, highest || 1], nice: true } }).domain as number[];
  return { ...unitAxis(label), domain: [0, top], tickFormat: formatTick };
}

/** `label` is what the scores are called. */
export function calibrationPlot(problems: readonly BinaryProblem[], label: string): Html {
  const curves = problems.map(calibrationPoints);
  const marks = curves.flatMap((points, k) => [
    Plot.line(points, { stroke: COLOURS[k], strokeWidth: 1.2 }),
    Plot.dot(points, { r: 3.5, fill: COLOURS[k], stroke: "white" }),
  ]);
  const highest = Math.max(0, ...curves.flat().map(([score, share]) => Math.max(score, share)));
  const x = axisUpTo(highest, label);
  return draw("Calibration", {
    x,
    y: axisUpTo(highest, "Observed share"),
    marks: [diagonal(0, x.domain[1]), ...marks],
  });
}

/** Precision in the first colour and recall in the second, with a rule at the chosen threshold. */
export function thresholdPlot(points: readonly ThresholdPoint[], chosen: number): Html {
  const line = (y: keyof ThresholdPoint, stroke: string) =>
    Plot.line(thinned(points), { x: "threshold", y, stroke, strokeWidth: 2, curve: "step-before" });
  return draw("Precision and recall by threshold", {
    x: axisUpTo(Math.max(points[0].threshold, chosen), "Threshold"),
    y: { ...unitAxis(""), label: null, tickFormat: formatTick },
    marks: [
      line("precision", COLOURS[0]),
      line("recall", COLOURS[1]),
      Plot.ruleX([chosen], { stroke: INK, strokeDasharray: "4 3" }),
      Plot.text([chosen], { x: (x) => x, text: formatThreshold, frameAnchor: "top", dy: -15 }),
    ],
  });
}

const DOTS = { r: 2.2, fill: COLOURS[0], fillOpacity: 0.45 };
const EXTREME_DOTS = { r: 2.4, fill: COLOURS[1], fillOpacity: 0.8 };
const CHARACTER_WIDTH = 7;

/** Where a range is narrow and far from 0, as one of epoch seconds may be, its labels need many digits. */
export function labelWidth(values: readonly number[]): number {
  const ticks = Plot.scale({ x: { domain: extent(values), nice: true } }).domain as number[];
  const [low, high] = ticks;
  const labels = [low, high, low + (high - low) / 10].map(formatTick);
  return CHARACTER_WIDTH * Math.max(...labels.map(({ length }) => length));
}

export function extent(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

interface Axis {
  readonly label: string;
  readonly values: readonly number[];
}

function scatter(description: string, x: Axis, y: Axis, drawn: Drawn, guide: Plot.Markish): Html {
  const dots = (rows: readonly number[], style: Plot.DotOptions) => {
    const points = rows.map((i) => [x.values[i], y.values[i]]);
    return Plot.dot(points, style);
  };
  const scale = ({ label }: Axis, ticks: number) => {
    return { label, grid: true, nice: true, ticks, tickFormat: formatTick };
  };
  const [across, down] = [labelWidth(x.values), labelWidth(y.values)];
  return draw(description, {
    marginLeft: Math.max(48, down + 14),
    marginRight: Math.max(20, across / 2),
    inset: 6,
    x: scale(x, across > 50 ? 2 : 5),
    y: scale(y, 5),
    marks: [guide, dots(drawn.ordinary, DOTS), dots(drawn.extremes, EXTREME_DOTS)],
  });
}

type Numbers = readonly number[];

export function fitPlot(actual: Numbers, predicted: Numbers, drawn: Drawn): Html {
  const x = { label: "Predicted", values: predicted };
  const y = { label: "Actual", values: actual };
  const line = diagonal(...extent(actual.concat(predicted)));
  return scatter("Actual against predicted", x, y, drawn, line);
}

export function residualPlot(actual: Numbers, predicted: Numbers, drawn: Drawn): Html {
  const x = { label: "Predicted", values: predicted };
  const y = { label: "Actual − predicted", values: actual.map((value, i) => value - predicted[i]) };
  return scatter("Residuals", x, y, drawn, Plot.ruleY([0], { stroke: GREY }));
}

/** The size of a plot that is one of many. */
export const SMALL = { width: 280, height: 170, marginTop: 10, marginBottom: 24 };

/** A search's metric against one argument, with the first trial picked out. */
export function trialPlot(values: Numbers, figures: Numbers): Html {
  const points = values.map((value, i) => [value, figures[i]]);
  const [low, high] = extent(values);
  const isLog = low > 0 && high / low >= 100;
  const ticks = isLog
    ? { type: "log" as const, ticks: 3, tickFormat: "~g" }
    : { ticks: 4, tickFormat: formatTick };
  return draw("Trials", {
    ...SMALL,
    marginLeft: labelWidth(figures) + 14,
    inset: 6,
    x: { ...ticks, label: null },
    y: { ticks: 4, grid: true, label: null, tickFormat: formatTick },
    marks: [Plot.dot(points, DOTS), Plot.dot(points.slice(0, 1), { r: 4, fill: COLOURS[1] })],
  });
}

/** Of numbers or of dates. */
export function histogram(points: { values: unknown[]; weights: Numbers }, colour: string): Html {
  const { values, weights } = points;
  const bins = Plot.binX({ y: "sum" }, {
    x: values,
    y: weights,
    thresholds: 24,
  } as Plot.BinXInputs<object>);
  // The inset makes a bar of one row, among however many, tall enough to see.
  const bars = Plot.rectY(values, { ...bins, fill: colour, insetTop: -2 });
  const width = values[0] instanceof Date ? 0 : labelWidth(values as number[]);
  const margin = Math.max(18, width / 2);
  return draw("Histogram", {
    width: 320,
    height: 96,
    marginLeft: margin,
    marginRight: margin,
    marginTop: 4,
    marginBottom: 22,
    x: { ticks: width > 50 ? 2 : 4, label: null, ...(width > 0 && { tickFormat: formatTick }) },
    y: { axis: null },
    marks: [bars, Plot.ruleY([0], { stroke: GREY })],
  });
}

/** The names of the lines of a plot, in the order of the colours. */
export function legend(labels: readonly string[]): Html {
  const entries = labels.map(
    (label, k) => html`<span><i style="background:${COLOURS[k]}"></i>${label}</span>`,
  );
  return html`<p class="key">${entries}</p>`;
}
