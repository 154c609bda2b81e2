import { counted } from "@munge/base/internal";
import type { ConfusionMatrix } from "../metrics/classes.ts";
import { sum } from "../metrics/statistics.ts";
import { figure, type Html, html, tableOf } from "./html.ts";
import { formatNumber } from "./numbers.ts";

const MOST_CLASSES_SHOWN = 12;
const MOST_MISTAKES_SHOWN = 10;
/** A matrix of more classes needs the width of the page. */
const MOST_CLASSES_IN_HALF = 5;

type Unit = "Rows" | "Weight";

/** The matrix, or its commonest mistakes. `rule` says how a row's class was decided. */
export function confusionFigure(
  confusion: ConfusionMatrix,
  unit: Unit,
  rule: string,
  title = "Confusion.",
): Html {
  const isSmall = confusion.labels.length <= MOST_CLASSES_SHOWN;
  return isSmall ? matrixFigure(confusion, unit, rule, title) : mistakesFigure(confusion, unit);
}

/** The precision and the recall of each class, or of those with the lowest recall. */
export function classFigure({ labels, counts }: ConfusionMatrix, unit: Unit): Html {
  const all = labels.map((label, k) => {
    const actual = sum([...counts[k]]);
    const precision = counts[k][k] / sum(counts.map((row) => row[k]));
    return { label, actual, precision, recall: counts[k][k] / actual };
  });
  const rows = all
    .filter(({ actual }) => actual > 0)
    .sort((a, b) => a.recall - b.recall)
    .slice(0, MOST_CLASSES_SHOWN)
    .map(({ label, actual, precision, recall }) => [
      String(label),
      ...[actual, precision, recall].map(formatNumber),
    ]);
  const limit = rows.length < all.length ? ` These are ${rows.length} of ${all.length}.` : "";
  const note = `The lowest recall is first. A class that is never predicted has no precision.${limit}`;
  return figure("Each class.", note, tableOf(["Class", unit, "Precision", "Recall"], rows));
}

function matrixFigure(
  { labels, counts }: ConfusionMatrix,
  unit: Unit,
  rule: string,
  title: string,
): Html {
  const names = labels.map(String);
  const rows = counts.map((row, actual) => {
    const cells = row
      .map(formatNumber)
      .map((count, predicted) => (predicted === actual ? html`<b>${count}</b>` : count));
    return [names[actual], ...cells];
  });
  const sums = unit === "Weight" ? " The cells are sums of weights." : "";
  const note = `Each row is an actual class, and each column the predicted one. ${rule}${sums}`;
  const width = labels.length > MOST_CLASSES_IN_HALF ? "wide" : undefined;
  return figure(title, note, tableOf(["", ...names], rows), width);
}

/** The largest cells off the diagonal, for a matrix that is too large to show. */
function mistakesFigure({ labels, counts }: ConfusionMatrix, unit: Unit): Html {
  const mistakes = counts
    .flatMap((row, actual) => row.map((count, predicted) => ({ actual, predicted, count })))
    .filter(({ actual, predicted, count }) => actual !== predicted && count > 0)
    .sort((a, b) => b.count - a.count);
  const rows = mistakes
    .slice(0, MOST_MISTAKES_SHOWN)
    .map(({ actual, predicted, count }) => [
      labels[actual],
      labels[predicted],
      formatNumber(count),
    ]);
  const note = `The commonest ${rows.length} of ${counted(mistakes.length, "kind")} of mistake, among ${labels.length} classes.`;
  return figure("Confusion.", note, tableOf(["Actual", "Taken for", unit], rows));
}
