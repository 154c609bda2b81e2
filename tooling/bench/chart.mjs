// Draws docs/performance.svg from the tables of docs/performance.md, so that the two cannot differ.
import { readFileSync, writeFileSync } from "node:fs";
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";

const page = (ending) => new URL(`../../docs/performance.${ending}`, import.meta.url);
const PEERS = /scikit-learn|pandas|polars|XGBoost|arquero/;
/** One row is thousands of times faster, which would flatten the rest. */
const LEAST_RATIO = 0.1;

const rows = readFileSync(page("md"), "utf8")
  .split("\n")
  .map((line) => line.split("|").map((cell) => cell.trim()))
  .map(([, job, , peer = "", ratio]) => ({
    label: `${job} · ${peer}`,
    peer,
    ratio: Number(/^\d+\.\d+(?= \()/.exec(ratio)?.[0]),
  }))
  .filter(({ peer, ratio }) => PEERS.test(peer) && ratio >= LEAST_RATIO);

const colour = ({ ratio }) => (ratio <= 1 ? "#2166ac" : "#b35806");
const number = (side, dx, textAnchor) =>
  Plot.text(rows.filter(side), {
    x: "ratio",
    y: "label",
    text: ({ ratio }) => ratio.toFixed(2),
    dx,
    textAnchor,
  });
const chart = Plot.plot({
  document: parseHTML("<html></html>").document,
  width: 760,
  height: 70 + 19 * rows.length,
  marginLeft: 345,
  marginTop: 45,
  style: { color: "#222", fontSize: "12px" },
  x: {
    type: "log",
    domain: [0.08, 10],
    ticks: [0.1, 0.2, 1, 2, 10],
    tickFormat: String,
    axis: "top",
    grid: true,
    label: "Munge's time over the peer's: left of 1, Munge is faster",
    labelAnchor: "center",
    labelArrow: "none",
    labelOffset: 38,
  },
  y: { domain: rows.map(({ label }) => label), label: null, tickSize: 0 },
  marks: [
    Plot.barX(rows, { x1: 1, x2: "ratio", y: "label", fill: colour, insetTop: 2, insetBottom: 2 }),
    Plot.ruleX([1]),
    number(({ ratio }) => ratio <= 1, -4, "end"),
    number(({ ratio }) => ratio > 1, 4, "start"),
  ],
});
// An image has no page behind it to take its colours from.
const svg = chart.outerHTML
  .replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"')
  .replace(
    /<style>.*<\/style>/s,
    `<title>Munge's time over each peer's</title><rect width="100%" height="100%" fill="white"/>`,
  );
writeFileSync(page("svg"), `${svg}\n`);
