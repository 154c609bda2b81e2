import { Frame, Layout, quote, show } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import type { Predictor } from "../predictor.ts";
import type { Classes, Label, Probabilities } from "../scoring/classes.ts";
import type { Prediction } from "../scoring/scorer.ts";
import type { FoldRows } from "./fold-rows.ts";
import { labelsOf } from "./labels.ts";

export const FOLDS = 5;
const FEWEST_OF_A_CLASS = 5;

/** Rows with the scores of models that did not see them. */
export interface HeldOut {
  readonly targets: readonly Label[];
  readonly weights: Float64Array;
  /** For each class, or for the one value of a regression, the score of each row. */
  readonly scores: readonly Float64Array[];
}

/** What to cross-fit. */
export interface CrossFit {
  readonly rows: FoldRows;
  readonly classes: Classes | undefined;
  readonly seed: number;
  /** The argument that the folds are for, which errors name. */
  readonly option: string;
  train(munged: ReturnType<FoldRows["forTraining"]>, fold: number): Promise<Predictor>;
}

/** Trains a model without each fold, and scores that fold with it. With a time, only earlier rows train. */
export async function crossFit(job: CrossFit): Promise<HeldOut> {
  const { rows, classes, option } = job;
  checkClassSizes(rows.targets, job);
  const scored: { row: number; scores: number[] }[] = [];
  for (const [fold, { training, held }] of foldsOf(job).entries()) {
    if (training.length === 0 || held.length === 0) continue;
    try {
      const munged = rows.forTraining(training);
      const seen = classes && labelsOf(Frame.column(munged.frame, munged.pipeline.roles.target));
      if (seen?.length !== classes?.labels.length) continue;
      const predictions = predictEach(await job.train(munged, fold), held, job);
      for (const [i, row] of held.entries()) {
        const scores = scoresIn(predictions[i], classes);
        if (scores.every(Number.isFinite)) scored.push({ row, scores });
      }
    } catch (thrown) {
      throw inFold(thrown, option);
    }
  }
  const targets = scored.map(({ row }) => rows.targets[row]);
  checkClassSizes(targets, job);
  return {
    targets,
    weights: Float64Array.from(scored, ({ row }) => rows.weights[row]),
    scores: Array.from({ length: classes?.labels.length ?? 1 }, (_, k) =>
      Float64Array.from(scored, ({ scores }) => scores[k]),
    ),
  };
}

function foldsOf({ rows: { layout, targets }, classes, seed }: CrossFit) {
  const strata = classes && targets.map((label) => classes.labels.indexOf(label));
  // The first period has no earlier rows to learn from, so it is one more part, and is never held out.
  const first = layout.times ? 1 : 0;
  const count = FOLDS + first;
  const parts = Layout.assign(layout, new Array(count).fill(1 / count), seed, strata);
  const all = [...targets.keys()];
  return Array.from({ length: FOLDS }, (_, fold) => {
    const part = fold + first;
    return {
      training: all.filter((row) => (layout.times ? parts[row] < part : parts[row] !== part)),
      // A step may drop a class from training, and then the model says nothing of it.
      held: all.filter((row) => parts[row] === part && strata?.[row] !== -1),
    };
  });
}

/** A row that a step refuses, as for a level that only its own fold has, gets no prediction. */
function predictEach(model: Predictor, held: readonly number[], job: CrossFit): Prediction[] {
  const { rows, classes } = job;
  try {
    const options = { ...rows.replay, ...(classes && { type: "probabilities" as const }) };
    return Array.from<Prediction>(model.batch(rows.forScoring(held), options));
  } catch (thrown) {
    const isOfRow = thrown instanceof MungeError && thrown.row !== undefined;
    if (!isOfRow || thrown.code === "BAD_RESULT") throw thrown;
    if (held.length === 1) return [null];
    const halves = [held.slice(0, held.length >> 1), held.slice(held.length >> 1)];
    return halves.flatMap((half) => predictEach(model, half, job));
  }
}

function scoresIn(prediction: Prediction, classes: Classes | undefined): number[] {
  if (prediction === null) return [Number.NaN];
  if (!classes) return [prediction as number];
  return classes.labels.map((label) => (prediction as Probabilities)[String(label)]);
}

function checkClassSizes(targets: readonly Label[], { classes, option }: CrossFit): void {
  for (const label of classes?.labels ?? []) {
    const size = targets.filter((target) => target === label).length;
    if (size >= FEWEST_OF_A_CLASS) continue;
    const problem = `${quote(option)} needs ${FEWEST_OF_A_CLASS} rows or more of each class that can be held out, and ${show(label)} has ${size}. Give more rows of it, from several groups or times if there are those.`;
    throw new MungeError("NOTHING_TO_LEARN", problem, { option });
  }
}

/** Training on all the rows went well, so the error must say why it ran again. */
function inFold(thrown: unknown, option: string): unknown {
  if (!(thrown instanceof MungeError) || thrown.code === "ABORTED") return thrown;
  const { code, step, column, problem } = thrown;
  const context = `${quote(option)} is fitted on ${FOLDS} folds of the rows, and in one of them ${problem}`;
  return new MungeError(code, context, { step, column, option, cause: thrown });
}
