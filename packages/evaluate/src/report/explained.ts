// The contributions of a sample of the training rows.
import { Frame, Random } from "@munge/base/internal";
import { type Data, MungeError } from "@munge/plan";
import { Graph, type Node } from "@munge/plan/internal";
import type { ExplainOptions, Label, TundraContainer } from "@munge/tundra";
import { Explanations, signatureOf } from "@munge/tundra/internal";
import { mean, sum } from "../metrics/statistics.ts";
import type { WeightedRows } from "./training-rows.ts";

const MOST_ROWS = 1000;
const FEWEST_ROWS = 100;
/** Explaining a row visits every leaf. This many visits take a few seconds. */
const MOST_LEAF_VISITS = 1e7;
const MOST_CLASSES = 20;

/** What one column adds to each row's score. */
export interface Effect {
  readonly column: string;
  /** Of three classes or more, the one whose score the column moves most. */
  readonly label: Label | undefined;
  readonly contributions: readonly number[];
  /** The weighted mean of their absolute values. */
  readonly size: number;
}

/** Some rows, with what each column adds to their scores. */
export interface Explained {
  readonly model: TundraContainer;
  /** What this model needs, to explain any rows. */
  readonly options: ExplainOptions;
  readonly rows: WeightedRows;
  /** How many rows they are a sample of. */
  readonly among: number;
  /** The classes that were explained, where there are three or more. */
  readonly labels: readonly Label[];
  /** The largest first. */
  readonly effects: readonly Effect[];
}

/** Explains as many of the rows as a few seconds allow, or gives the error that stops it. */
export function explainSample(
  model: TundraContainer,
  training: WeightedRows,
  history: Data | undefined,
): Explained | MungeError {
  const { classes } = signatureOf(model);
  const labels = classes && classes.labels.length > 2 ? classes.labels.slice(0, MOST_CLASSES) : [];
  const order = Random.permutation(training.frame.rows, 1);
  const sample = take(training, [...order.subarray(0, affordableRows(model))]);
  try {
    const table = Frame.toTable(sample.frame);
    const options = needsBackground(model) ? { history, background: table } : { history };
    const explanations = (labels.length > 0 ? labels : [undefined]).map((label) =>
      model.explain(table, { ...options, class: label }),
    );
    const scored = [...sample.weights.keys()].filter((i) => explanations.every((each) => each[i]));
    const rows = take(sample, scored);
    const effects = explanations.flatMap((each, k) =>
      Object.keys(each[scored[0]]?.contributions ?? {}).map((column) => {
        const contributions = scored.map((i) => each[i]?.contributions[column] ?? 0);
        const size = mean(contributions.map(Math.abs), rows.weights);
        return { column, label: labels[k], contributions, size };
      }),
    );
    const among = training.frame.rows;
    return { model, options, rows, among, labels, effects: largestOfEachColumn(effects) };
  } catch (thrown) {
    if (thrown instanceof MungeError) return thrown;
    throw thrown;
  }
}

function take({ frame, weights }: WeightedRows, rows: readonly number[]): WeightedRows {
  return { frame: Frame.take(frame, rows), weights: Float64Array.from(rows, (i) => weights[i]) };
}

/** It goes by the model's size and not by the clock, so that a report is the same each time. */
function affordableRows(model: TundraContainer): number {
  const scores = signatureOf(model).expression?.scores ?? [];
  const nodes = Graph.postOrder(scores as readonly Node[]);
  const leaves = sum(nodes.map((node) => (node.kind === "trees" ? node.forest.leaves.length : 0)));
  return Math.max(FEWEST_ROWS, Math.min(MOST_ROWS, Math.floor(MOST_LEAF_VISITS / leaves)));
}

function needsBackground(model: TundraContainer): boolean {
  try {
    model.explainer().recipe({});
    return false;
  } catch (thrown) {
    if (thrown instanceof MungeError && thrown.option === "background") return true;
    throw thrown;
  }
}

function largestOfEachColumn(effects: readonly Effect[]): Effect[] {
  const largest = new Map<string, Effect>();
  for (const effect of effects.toSorted((a, b) => b.size - a.size)) {
    if (effect.size > 0 && !largest.has(effect.column)) largest.set(effect.column, effect);
  }
  return [...largest.values()];
}

/** A sentence that says what a contribution is measured in. */
export function unitsOf(model: TundraContainer): string {
  const { expression, classes } = signatureOf(model);
  const [margin] = expression ? Explanations.marginsOf(expression) : [];
  if (expression?.scores.includes(margin))
    return `Contributions are in the units of the ${classes ? "score" : "target"}.`;
  return classes
    ? "Contributions add up to the score before its link and calibration, such as the log odds."
    : "Contributions add up to the prediction before its link, such as its logarithm.";
}
