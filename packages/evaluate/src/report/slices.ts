import { Frame } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import type { Probabilities } from "@munge/tundra";
import { foldMetrics, METRICS, type MetricName } from "../metrics/summary.ts";
import type { Validation } from "../validation/results.ts";
import { baselineScore, constantMetrics } from "./baseline.ts";
import { meanOf } from "./bins.ts";
import { outcomesAt } from "./held-out.ts";
import { type Html, html, tableOf } from "./html.ts";
import { formatNumber } from "./numbers.ts";
import { slicesOf } from "./slice-levels.ts";

/** The figures of a slice with fewer rows are mostly chance. */
const FEWEST_ROWS = 30;
/** So are those of one with fewer rows in either of two classes. */
const FEWEST_OF_CLASS = 10;

/** The held-out metrics by the levels of some raw columns. `source` is the data, if it is the validation's. */
export function sliceSection(
  validation: Validation,
  source: Frame | undefined,
  names: readonly string[],
): Html {
  if (!source) {
    const problem =
      '"slices" needs the rows that were validated, but "data" has others, or has them in another order. Give the same data to both.';
    throw new MungeError("BAD_ARGUMENT", problem, { option: "slices" });
  }
  const heldOut = Frame.take(source, validation.indices);
  const tables = names.map(
    (name) => html`<h3>${name}</h3>${sliceTable(validation, heldOut, name)}`,
  );
  const ofClass = isBinary(validation) && `, or under ${FEWEST_OF_CLASS} of either class`;
  return html`<section class="slices"><h2>Slices</h2><p>The held-out rows of all folds together, by the values of a column. Under each figure is the baseline's on the same rows, and one that is worse than that is <span class="worse">marked ▾</span>. A small slice has under ${FEWEST_ROWS} rows${ofClass}, so its figures are largely chance.</p>${tables}</section>`;
}

function sliceTable(validation: Validation, heldOut: Frame, column: string): Html {
  const names = Object.keys(validation.metrics) as MetricName[];
  const score = baselineScore(validation);
  const averaged = averagedOf(validation);
  const body = slicesOf(Frame.column(heldOut, column)).map(({ name, rows }) => {
    const metrics = foldMetrics(outcomesAt(validation, rows), validation.classes);
    const baseline = constantMetrics(validation, rows, score);
    return [
      name,
      [formatNumber(rows.length), isSmall(validation, rows) && html` <small>small</small>`],
      ...names.map((metric) => besideBaseline(metric, metrics[metric], baseline[metric])),
      ...averaged.map(({ values }) => formatNumber(meanOf(rows, values, validation.weights))),
    ];
  });
  const titles = [...names.map((name) => METRICS[name]), ...averaged].map(({ title }) => title);
  return tableOf(["", "Rows", ...titles], body);
}

/** The target and the score, whose means show a slice that the model puts too high or too low. */
function averagedOf(validation: Validation): { title: string; values: readonly number[] }[] {
  const { actual, predicted, classes } = validation;
  if (!classes) {
    return [
      { title: "Mean actual", values: actual.map(Number) },
      { title: "Mean predicted", values: predicted as number[] },
    ];
  }
  if (!isBinary(validation)) return [];
  const positive = classes.labels[classes.positive];
  const scores = (predicted as Probabilities[]).map((row) => row[String(positive)]);
  return [
    { title: `Share ${positive}`, values: actual.map((label) => Number(label === positive)) },
    { title: "Mean score", values: scores },
  ];
}

function isBinary({ classes }: Validation): boolean {
  return classes?.labels.length === 2;
}

function isSmall(validation: Validation, rows: readonly number[]): boolean {
  if (rows.length < FEWEST_ROWS) return true;
  const { actual } = validation;
  const alike = rows.filter((i) => actual[i] === actual[rows[0]]).length;
  return isBinary(validation) && Math.min(alike, rows.length - alike) < FEWEST_OF_CLASS;
}

function besideBaseline(metric: MetricName, value = Number.NaN, baseline = Number.NaN): Html {
  const [own, other] = [value, baseline].map(formatNumber);
  const isWorse = METRICS[metric].greaterIsBetter ? value < baseline : value > baseline;
  const shown = isWorse && own !== other ? html`<span class="worse">▾ ${own}</span>` : own;
  return html`${shown}${!Number.isNaN(baseline) && html` <small>${other}</small>`}`;
}
