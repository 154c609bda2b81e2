import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { average, type Contest } from "../metrics/inputs.ts";
import { sweep } from "../metrics/probabilities.ts";
import { Html } from "./html.ts";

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
const FAINT = "#9aa4b1";
const MOST_POINTS = 1500;

// Only numbers go into a plot. Names are in the HTML around it, which escapes them.
function draw(description: string, options: Plot.PlotOptions): Html {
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
  return new Html(svg.outerHTML.replace(/(\.\d\d)\d+(?![^<>]*<\/text)/g, "$1"));
}

function thinned<T>(points: readonly T[]): readonly T[] {
  const step = Math.ceil(points.length / MOST_POINTS);
  return points.filter((_, i) => i % step === 0 || i === points.length - 1);
}

const diagonal = (from: number, to: number) =>
  Plot.line(
    [
      [from, from],
      [to, to],
    ],
    { stroke: FAINT, strokeDasharray: "4 4" },
  );
const unit = (label: string) => ({ domain: [0, 1], label, grid: true, ticks: 5 });

export function rocPlot(contests: readonly Contest[]): Html {
  const lines = contests.map((contest, k) => {
    const points = sweep(contest);
    const { hits, misses } = points[points.length - 1];
    return Plot.line(
      thinned(points).map((point) => [point.misses / misses, point.hits / hits]),
      { stroke: COLOURS[k], strokeWidth: 2 },
    );
  });
  return draw("ROC curve", {
    x: unit("False positive rate"),
    y: unit("True positive rate"),
    marks: [diagonal(0, 1), ...lines],
  });
}

export function calibrationPlot(contests: readonly Contest[]): Html {
  const marks = contests.flatMap(({ truth, scores }, k) => {
    const tenths = Array.from({ length: 10 }, (_, bin) =>
      [...scores.keys()].filter((i) => Math.min(9, Math.floor(10 * scores[i])) === bin),
    );
    const points = tenths
      .filter(({ length }) => length > 0)
      .map((rows) => [
        average(rows.map((i) => scores[i])),
        average(rows.map((i) => truth[i])),
        rows.length,
      ]);
    return [
      Plot.line(points, { stroke: COLOURS[k], strokeWidth: 1.2 }),
      Plot.dot(points, { x: "0", y: "1", r: "2", fill: COLOURS[k], stroke: "white" }),
    ];
  });
  return draw("Calibration", {
    x: unit("Predicted probability"),
    y: unit("Observed share"),
    r: { range: [2.5, 10] },
    marks: [diagonal(0, 1), ...marks],
  });
}

const DOTS = { r: 2.2, fill: COLOURS[0], fillOpacity: 0.45 };
const axis = (label: string) => ({
  label,
  grid: true,
  nice: true,
  ticks: 5,
  tickFormat: shortNumber,
});

function shortNumber(value: number): string {
  return Math.abs(value) >= 1e4
    ? new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 }).format(
        value,
      )
    : String(Number(value.toPrecision(6)));
}

export function fitPlot(actual: readonly number[], predicted: readonly number[]): Html {
  const points = thinned(predicted.map((value, i) => [value, actual[i]]));
  const marks = [
    diagonal(Math.min(...points.flat()), Math.max(...points.flat())),
    Plot.dot(points, DOTS),
  ];
  return draw("Actual against predicted", { x: axis("Predicted"), y: axis("Actual"), marks });
}

export function residualPlot(actual: readonly number[], predicted: readonly number[]): Html {
  const points = thinned(predicted.map((value, i) => [value, actual[i] - value]));
  return draw("Residuals", {
    x: axis("Predicted"),
    y: axis("Actual − predicted"),
    marks: [Plot.ruleY([0], { stroke: FAINT }), Plot.dot(points, DOTS)],
  });
}

export function histogram(values: readonly number[], isDate: boolean, colour: string): Html {
  const data = isDate ? values.map((time) => new Date(time)) : values;
  const bins = Plot.rectY(data, { ...Plot.binX({ y: "count" }, { thresholds: 24 }), fill: colour });
  const x = { ticks: 4, label: null, ...(!isDate && { tickFormat: shortNumber }) };
  const frame = {
    width: 320,
    height: 96,
    marginLeft: 18,
    marginRight: 18,
    marginTop: 4,
    marginBottom: 22,
  };
  return draw("Histogram", {
    ...frame,
    x,
    y: { axis: null },
    marks: [bins, Plot.ruleY([0], { stroke: FAINT })],
  });
}
