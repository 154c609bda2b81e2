// Draws docs/decisions.svg from the models of that page. Build the packages first.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readTable } from "@munge/adapters";
import { gbm } from "@munge/classifiers";
import { tundraContainer } from "@munge/tundra";
import { ROOT } from "../packing/workspace.mjs";

const loans = await readTable(join(ROOT, "tooling/testing/fixtures/loans.csv"));
const [seen, unseen] = [loans.slice(0, 7000), loans.slice(7000)];
const defaultArgs = { target: "Class", positive: "bad", trees: 50, depth: 2 };
const train = (threshold) => tundraContainer({ ...gbm, defaultArgs }).train(seen, { threshold });
const byF1 = await train("f1");
const byCost = await train({ falsePositive: 1, falseNegative: 15 });
const scores = byF1.predict(unseen);
const classes = unseen.array("Class");

const x = (threshold) => (60 + 1100 * threshold).toFixed(1);
const y = (share) => (250 - 200 * share).toFixed(1);
const text = (left, top, words, style = 'text-anchor="middle"') =>
  `<text x="${left}" y="${top}" ${style}>${words}</text>`;

function curve(label, colour) {
  const own = scores.filter((_, row) => classes[row] === label);
  const points = Array.from({ length: 126 }, (_, i) => {
    const threshold = i / 250;
    return `${x(threshold)},${y(own.filter((score) => score >= threshold).length / own.length)}`;
  });
  return `<polyline points="${points.join(" ")}" fill="none" stroke="${colour}" stroke-width="2"/>`;
}

function mark(threshold, name) {
  const line = `<path d="M${x(threshold)} 44V250" stroke="#566170" stroke-dasharray="4 3"/>`;
  return line + text(x(threshold), 38, name);
}

const parts = [
  '<rect width="660" height="300" fill="white"/>',
  text(16, 18, "The share of the test loans that is refused", 'font-weight="600"'),
  ...[0, 0.25, 0.5, 0.75, 1].flatMap((share) => [
    `<path d="M60 ${y(share)}H610" stroke="#e3e7ec"/>`,
    text(52, y(share), `${100 * share}%`, 'text-anchor="end" dy="4"'),
  ]),
  ...[0, 0.1, 0.2, 0.3, 0.4, 0.5].map((threshold) => text(x(threshold), 268, threshold)),
  text(335, 290, "threshold"),
  mark(byCost.decision.threshold, "by costs"),
  mark(byF1.decision.threshold, "by F1"),
  mark(0.5, "default"),
  curve("good", "#2563a8"),
  curve("bad", "#c2660a"),
  text(x(0.175), y(0.15), "bad", 'fill="#c2660a"'),
  text(x(0.008), y(0.08), "good", 'fill="#2563a8"'),
];
writeFileSync(
  join(ROOT, "docs/decisions.svg"),
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 660 300" width="660" font-family="system-ui, sans-serif" font-size="13" fill="#1d2530">\n<title>The share of the test loans that is refused</title>\n${parts.join("\n")}\n</svg>\n`,
);
