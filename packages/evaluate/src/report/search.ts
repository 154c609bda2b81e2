import { counted, isPlainObject } from "@munge/base/internal";
import { METRICS, type MetricName } from "../metrics/summary.ts";
import type { SearchResult } from "../validation/search.ts";
import { groupedBy } from "./bins.ts";
import { figure, type Html, html, tableOf } from "./html.ts";
import { formatNumber } from "./numbers.ts";
import { trialPlot } from "./plots.ts";

/** Fewer trials are read more easily from their table. */
const FEWEST_TRIALS_PLOTTED = 11;
/** As many as the style sheet leaves room for. */
const TRIALS_IN_VIEW = 12;
const MOST_FAILURES_SHOWN = 10;

/** Every trial of a search, with its arguments and its metrics. */
export function searchSection(search: SearchResult): Html {
  const { trials, metric } = search;
  const names = Object.keys(trials[0].args);
  const others = (Object.keys(trials[0].metrics) as MetricName[]).filter((name) => name !== metric);
  const rows = trials.map(({ args, metrics, error }, k) => [
    k + 1,
    ...names.map((name) => formatArgument(args[name])),
    html`<b>${error === undefined ? formatNumber(metrics[metric]) : "failed"}</b>`,
    ...others.map((name) => formatNumber(metrics[name])),
  ]);
  const head = ["Rank", ...names, ...[metric, ...others].map((name) => METRICS[name].title)];
  const failed = trials.filter(({ error }) => error !== undefined).length;
  const plots = names.flatMap((name) => argumentFigure(search, name) ?? []);
  return html`<section class="trials"><h2>Search</h2><p>${counted(trials.length, "trial")}, the best first, by ${METRICS[metric].title}.${trials.length > TRIALS_IN_VIEW && " Scroll the table for them all."}${failed > 0 && ` Of them all, ${failed} failed.`} The winner was picked on the same rows that it is measured on, so its figures are a little flattered.</p>
${plots.length > 0 && html`<div class="many">${plots}</div>`}${tableOf(head, rows)}${failed > 0 && failures(search)}</section>`;
}

/** The metric against an argument that takes several numbers. */
function argumentFigure({ trials, metric }: SearchResult, name: string): Html | undefined {
  const measured = trials.filter(({ metrics }) => Number.isFinite(metrics[metric]));
  const values = measured.map(({ args }) => args[name] as number);
  const isWorthIt = measured.length >= FEWEST_TRIALS_PLOTTED && new Set(values).size > 1;
  if (!isWorthIt || !values.every(Number.isFinite)) return undefined;
  const figures = measured.map(({ metrics }) => metrics[metric] as number);
  const note = `${METRICS[metric].title} of each trial. Orange is the best.`;
  return figure(name, note, trialPlot(values, figures));
}

function failures({ trials }: SearchResult): Html {
  const failed = [...trials.keys()].filter((k) => trials[k].error !== undefined);
  const kinds = [...groupedBy(failed, (k) => trials[k].error)];
  const items = kinds.slice(0, MOST_FAILURES_SHOWN).map(([error, [first, ...rest]]) => {
    const more = rest.length > 0 && ` and ${rest.length} more`;
    return html`<p class="aside">Rank ${first + 1}${more}: ${error}</p>`;
  });
  const limit =
    items.length < kinds.length && `: the first ${items.length} of ${kinds.length} errors`;
  return html`<details><summary>Why trials failed${limit}</summary>${items}</details>`;
}

/** A number keeps enough digits to be told from its neighbours in the grid. */
function formatArgument(value: unknown): string {
  if (typeof value === "number" && !Number.isInteger(value))
    return String(Number(value.toPrecision(6)));
  return isPlainObject(value) ? JSON.stringify(value) : String(value);
}
