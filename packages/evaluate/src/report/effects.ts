import { counted, Frame, Scalar } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import { Explanations, signatureOf } from "@munge/tundra/internal";
import { type Effect, type Explained, unitsOf } from "./explained.ts";
import { bars, figure, type Html, html } from "./html.ts";
import { levelEffect } from "./level-effects.ts";
import { numberEffect } from "./number-effects.ts";
import { formatNumber } from "./numbers.ts";

const MOST_RANKED = 15;
const MOST_PLOTTED = 9;

/** The columns that move the score most, and how each one does. */
export function effectSection(explained: Explained | MungeError): Html {
  const body = explained instanceof MungeError ? refusal(explained) : effectsOf(explained);
  return html`<section><h2>Effects</h2>${body}</section>`;
}

function refusal({ code, message, problem }: MungeError): Html {
  const why = code === "NOT_EXPLAINABLE" ? problem : `the rows cannot be explained: ${message}`;
  return html`<p>There are no effects or reasons to show, since ${why}</p>`;
}

function effectsOf(explained: Explained): Html {
  const { model, options, rows, among, effects } = explained;
  if (effects.length === 0) return html`<p>No column changes the score of these rows.</p>`;
  const sample = rows.frame.rows < among && `a sample of ${formatNumber(rows.frame.rows)} of `;
  const weighted = rows.weights.some((weight) => weight !== 1) && ", by weight";
  const sentences = [
    html`How far each column moves ${subjectOf(explained)}: its mean absolute contribution on ${sample}the ${counted(among, "row")}${weighted}.`,
    ` ${unitsOf(model)}`,
    options.background !== undefined &&
      " The model does not hold what its training rows were like, so they are measured from these rows.",
    effects.length > MOST_RANKED && ` These are the largest ${MOST_RANKED} of ${effects.length}.`,
    " They show what the model does, and not what causes what.",
  ];
  const ranking = effects.slice(0, MOST_RANKED).map((each) => [titleOf(each), each.size] as const);
  const figures = effects.slice(0, MOST_PLOTTED).map((each) => effectFigure(each, explained));
  return html`<p>${sentences}</p>${bars(ranking, formatNumber)}<div class="many">${figures}</div>
<p class="aside">Each plot has a scale of its own. A dot is one row's contribution against its value, and the line joins their means. A bar is the mean contribution of the rows with a level or a word, and their number is in brackets.</p>`;
}

function subjectOf({ model, labels }: Explained): string {
  const { classes } = signatureOf(model);
  if (!classes) return "the prediction";
  if (labels.length === 0) return `the score for ${classes.labels[classes.positive]}`;
  const all = classes.labels.length;
  const limit = labels.length < all ? `, among the first ${labels.length} of ${all}` : "";
  return `the score of the class that it moves most${limit}`;
}

function titleOf({ column, label }: Effect): string {
  return label === undefined ? column : `${column}, for ${label}`;
}

function effectFigure(effect: Effect, { model, rows, options }: Explained): Html {
  const table = Frame.toTable(rows.frame);
  const found = Explanations.valuesOf(model, table, effect.column, options);
  const values = effect.contributions.map((_, i) => (Scalar.isMissing(found[i]) ? null : found[i]));
  const points = { values, contributions: effect.contributions, weights: rows.weights };
  const { note, chart } = isContinuous(values) ? numberEffect(points) : levelEffect(points);
  return figure(titleOf(effect), note, chart);
}

/** Two numbers, such as those of a flag, are read more easily as levels. */
function isContinuous(values: readonly unknown[]): boolean {
  const present = values.filter((value) => value !== null);
  const areNumbers = present.every((value) => typeof value === "number" || value instanceof Date);
  return areNumbers && new Set(present.map(Number).filter(Number.isFinite)).size > 2;
}
