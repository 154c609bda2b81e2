import { Column, Frame, Scalar } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import type { Classes, Label, Probabilities, TundraContainer } from "@munge/tundra";
import { Explanations, signatureOf } from "@munge/tundra/internal";
import type { Validation } from "../validation/results.ts";
import { type Explained, unitsOf } from "./explained.ts";
import { type Html, html, signedBars } from "./html.ts";
import { formatNumber, formatSigned } from "./numbers.ts";
import { unlessRefused } from "./training-rows.ts";
import { formatValue } from "./values.ts";

const MOST_ERRORS = 10;
const MOST_REASONS = 3;

/** What can be told of a held-out row, beside its score. */
interface Evidence {
  readonly model: TundraContainer | undefined;
  /** The data, if it is the validation's. */
  readonly source: Frame | undefined;
  readonly explained: Explained | MungeError | undefined;
}

/** The held-out rows that were scored worst, with the final model's reasons where it can give them. */
export function errorSection(validation: Validation, evidence: Evidence): Html | undefined {
  const worst = worstRows(validation);
  if (worst.length === 0) return undefined;
  const { source } = evidence;
  const explained = evidence.explained instanceof MungeError ? undefined : evidence.explained;
  const items = worst.map((i) => {
    const index = validation.indices[i];
    const label = scoredClass(validation, i);
    const final = source && explained && finalView(explained, Frame.take(source, [index]), label);
    const subject = label === undefined ? "" : ` for ${label}`;
    const score = final && html` <br>Final model: ${formatNumber(final.score)}${subject}.`;
    return html`<li><p><b>${nameOf(index, evidence)}</b> <br>${outcomeOf(validation, i)}${score}</p>${final?.reasons}</li>`;
  });
  const reasons = explained && (source ? provenance(explained.model) : OTHER_ROWS);
  return html`<section><h2>Worst errors</h2><p>${selectionOf(validation)}${reasons}</p><ol class="errors">${items}</ol></section>`;
}

const OTHER_ROWS =
  " They have no reasons, since the report's data is not the rows that were validated, in their order.";

function provenance(model: TundraContainer): string {
  return ` Each held-out score is from a model that had not seen the row. The reasons are for the final model's score, which tends to be nearer the truth if it was trained on the row. ${unitsOf(model)}`;
}

function selectionOf({ classes }: Validation): string {
  if (!classes) return "The held-out rows whose predictions were furthest off.";
  return classes.labels.length === 2
    ? "Of each class, the held-out rows that scored most like the other."
    : "The held-out rows with the lowest score for their own class, each with the strongest other class.";
}

/** Two classes get half of the list each, or a rare one would fill it. */
function worstRows({ actual, predicted, classes }: Validation): number[] {
  const errors = predicted.map((score, i) =>
    typeof score === "number" ? Math.abs(Number(actual[i]) - score) : 1 - score[String(actual[i])],
  );
  const ranked = [...errors.keys()]
    .filter((i) => errors[i] > 0)
    .sort((a, b) => errors[b] - errors[a]);
  if (classes?.labels.length !== 2) return ranked.slice(0, MOST_ERRORS);
  return positiveFirst(classes).flatMap((label) =>
    ranked.filter((i) => actual[i] === label).slice(0, MOST_ERRORS / 2),
  );
}

function positiveFirst({ labels, positive }: Classes): Label[] {
  return [labels[positive], labels[1 - positive]];
}

/** The class whose score is explained: the positive of two, and of more, the strongest wrong one. */
function scoredClass({ actual, predicted, classes }: Validation, i: number): Label | undefined {
  if (!classes) return undefined;
  if (classes.labels.length === 2) return classes.labels[classes.positive];
  const scoreOf = (label: Label) => (predicted[i] as Probabilities)[String(label)];
  const others = classes.labels.filter((label) => label !== actual[i]);
  return others.reduce((best, label) => (scoreOf(label) > scoreOf(best) ? label : best));
}

function outcomeOf(validation: Validation, i: number): string {
  const [actual, score] = [validation.actual[i], validation.predicted[i]];
  if (typeof score === "number")
    return `Actual: ${formatNumber(Number(actual))}. Held out: ${formatNumber(score)}.`;
  const scored = scoredClass(validation, i);
  const labels = validation.classes?.labels.length === 2 ? [scored] : [actual, scored];
  const scores = labels.map((label) => `${formatNumber(score[String(label)])} for ${label}`);
  return `Actual: ${actual}. Held out: ${scores.join(", ")}.`;
}

/** A row's id, or else its place in the data, counted from 1. */
function nameOf(index: number, { model, source }: Evidence): string {
  const name = model?.pipeline.roles.idVar;
  const column = name === undefined ? undefined : source?.columns.get(name);
  const id = column && Column.toArray(Column.take(column, [index]))[0];
  if (Scalar.isMissing(id)) return `Row ${formatNumber(index + 1)}`;
  return `${name} ${id instanceof Date ? formatValue(id) : id}`;
}

/** The final model's score of one row, and its largest contributions. */
function finalView({ model, options }: Explained, row: Frame, label: Label | undefined) {
  const table = Frame.toTable(row);
  const { history } = options;
  const isKnown = label === undefined || signatureOf(model).classes?.labels.includes(label);
  if (!isKnown) return undefined;
  return unlessRefused(() => {
    const [found] = Explanations.reasonsOf(model, table, MOST_REASONS, {
      ...options,
      class: label,
    });
    if (!found) return undefined;
    const entries = found.map(
      ({ column, value, contribution }) =>
        [html`${column} <small>= ${formatValue(value)}</small>`, contribution] as const,
    );
    const score =
      label === undefined
        ? model.predict(table, { history })[0]
        : model.predict(table, { history, type: "probabilities" })[0]?.[String(label)];
    return { score, reasons: signedBars(entries, formatSigned) };
  });
}
