import { Column, counted, Frame, toTable } from "@munge/base/internal";
import type { Data } from "@munge/plan";
import { Graph, Plan, Program, type Step } from "@munge/plan/internal";
import type { TundraContainer } from "@munge/tundra";
import { beforeAndAfter, type ColumnChange } from "./distributions.ts";
import { type Html, html } from "./html.ts";
import { unlessRefused, type WeightedRows } from "./training-rows.ts";

const MOST_COLUMNS = 3;
const MOST_LINES = 3;
/** Takes the weights through a step that removes rows, under a name that no data has. */
const WEIGHTS = "\0weight";

/** What each step learned and, given the training data, how it changed its columns. */
export function stepSection(
  model: TundraContainer,
  training: WeightedRows | undefined,
  data: Data | undefined,
): Html | undefined {
  const { pieces, plan } = model.pipeline;
  if (pieces.length === 0) return undefined;
  const items: Html[] = [];
  let before = training;
  const note = before && sourceOf(before, model);
  for (const [i, piece] of pieces.entries()) {
    const after = before && replayStep(plan, i, before, data);
    const figures =
      before && (after ? figuresOf(changesOf(plan.steps[i], before, after)) : REFUSED);
    // The list has numbers of its own.
    const name = piece.name?.replace(new RegExp(`^${i + 1}\\. `), "");
    items.push(html`<li><h3>${name}</h3>${foldedList(piece.describe())}${figures}</li>`);
    before = after;
  }
  return html`<section><h2>Steps</h2><p>What each step learned.${note}</p><ol class="steps">${items}</ol></section>`;
}

const REFUSED = html`<p class="aside">The rows cannot be replayed through this step, so it and the later ones have no plots.</p>`;

/** Which rows the distributions are of. */
function sourceOf({ frame, weights }: WeightedRows, model: TundraContainer): string {
  const trainedOn = model.state().trained.profile?.rows ?? 0;
  const rows =
    frame.rows < trainedOn
      ? `a sample of ${frame.rows.toLocaleString("en")} of the ${counted(trainedOn, "training row")}`
      : counted(frame.rows, "training row");
  const weighted = weights.some((weight) => weight !== 1) ? ", by weight" : "";
  return ` The distributions are of ${rows}${weighted}, replayed as new rows would be.`;
}

function figuresOf(changes: readonly ColumnChange[]): Html {
  const limit =
    changes.length > MOST_COLUMNS &&
    html`<p class="aside">These are the first ${MOST_COLUMNS} of the ${counted(changes.length, "column")} that it changed.</p>`;
  return html`${changes.slice(0, MOST_COLUMNS).map(beforeAndAfter)}${limit}`;
}

/** The lines of a text as a list. A long list shows its first few, and folds the rest away. */
function foldedList(text: string): Html {
  const list = (lines: string[]) => html`<ul>${lines.map((line) => html`<li>${line}</li>`)}</ul>`;
  const lines = text.split("\n").filter(Boolean);
  const rest = lines.slice(MOST_LINES);
  if (rest.length <= 1) return list(lines);
  return html`${list(lines.slice(0, MOST_LINES))}<details><summary>${rest.length} more</summary>${list(rest)}</details>`;
}

/** Undefined if the step refuses one of the rows, or leaves rows whose weights are not known. */
function replayStep(
  plan: Plan,
  i: number,
  rows: WeightedRows,
  history?: Data,
): WeightedRows | undefined {
  const given = new Map(rows.frame.columns);
  // A plain function gets just the columns that it was trained on.
  if (plan.steps[i].action.kind === "edits")
    given.set(WEIGHTS, { type: "number", values: rows.weights });
  const frame = unlessRefused(() => {
    const program = new Program({ ...Plan.select(plan, [i]), absent: "missing" });
    return Frame.from(toTable(program.run(toTable(given), { history }).columns));
  });
  if (!frame) return undefined;
  const columns = new Map(frame.columns);
  const carried = columns.get(WEIGHTS) as Column<"number"> | undefined;
  columns.delete(WEIGHTS);
  const left = { rows: frame.rows, columns };
  if (carried) return { frame: left, weights: carried.values };
  if (frame.rows === rows.frame.rows) return { frame: left, weights: rows.weights };
  const isUnweighted = rows.weights.every((weight) => weight === 1);
  return isUnweighted ? { frame: left, weights: new Float64Array(frame.rows).fill(1) } : undefined;
}

/** Each column that a step reads and changes, with the columns that it makes from it. */
function changesOf(step: Step, before: WeightedRows, after: WeightedRows): ColumnChange[] {
  const named = ({ frame, weights }: WeightedRows, name: string) => {
    return { name, column: Frame.column(frame, name), weights };
  };
  const changes: ColumnChange[] = [];
  for (const [name, outputNames] of outputsByInput(step, after.frame)) {
    const hasOutputs = outputNames.every((output) => after.frame.columns.has(output));
    if (!before.frame.columns.has(name) || !hasOutputs) continue;
    const input = named(before, name);
    const outputs = outputNames.map((output) => named(after, output));
    const isUnchanged = outputs.length === 1 && haveSameValues(input.column, outputs[0].column);
    if (!isUnchanged) changes.push({ input, outputs });
  }
  return changes;
}

/** An output belongs to the first column that it reads. For a plain function, only the names can tell. */
function outputsByInput({ action }: Step, after: Frame): Map<string, string[]> {
  if (action.kind !== "edits")
    return new Map([...after.columns.keys()].map((name) => [name, [name]]));
  const outputs = new Map<string, string[]>();
  for (const { name, value } of action.set) {
    const isCopy = value.kind === "column";
    if (isCopy) continue;
    const [input] = Graph.columnsRead([value]);
    if (input !== undefined) outputs.set(input, [...(outputs.get(input) ?? []), name]);
  }
  return outputs;
}

function haveSameValues(a: Column, b: Column): boolean {
  const rows = Column.length(a);
  if (a.type !== b.type || rows !== Column.length(b)) return false;
  for (let i = 0; i < rows; i++) {
    if (!Object.is(Column.scalarAt(a, i), Column.scalarAt(b, i))) return false;
  }
  return true;
}
