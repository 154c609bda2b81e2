import { Frame } from "@munge/base/internal";
import type { Data } from "@munge/plan";
import type {
  Classes,
  Interval,
  Label,
  Probabilities,
  TrainArgs,
  TundraContainer,
} from "@munge/tundra";
import type { Outcomes } from "../metrics/summary.ts";
import { type Cases, renumbering } from "./cases.ts";

/** What one fold's model predicted for its test rows. */
export interface FoldResult extends Outcomes {
  readonly trainRows: number;
  readonly unscored: number;
  readonly indices: readonly number[];
  readonly threshold?: number;
  /** The interval of each row, where the model has those. */
  readonly intervals?: readonly Interval[];
}

type Replay = Pick<TrainArgs, "history">;

export function tableOf({ frame }: Cases, rows: readonly number[]): Data {
  return Frame.toTable(Frame.take(frame, rows));
}

/** Scores those of the test rows that have a target and count. */
export function testModel(
  model: TundraContainer,
  cases: Cases,
  testRows: readonly number[],
  replay: Replay,
): Omit<FoldResult, "trainRows"> {
  const { targets, classes, weights, indices } = cases;
  const tested = testRows.filter((i) => targets[i] !== null && (!weights || weights[i] > 0));
  const table = tableOf(cases, tested);
  const scores = renumbering<(number | Probabilities | null)[]>(
    tested.map((i) => indices[i]),
    () =>
      classes
        ? predictProbabilities(model, table, classes, replay)
        : predictNumbers(model, table, replay),
  );
  const scored = tested.filter((_, k) => scores[k] !== null);
  const ofScored = <T>(results: readonly (T | null)[]) =>
    results.filter((_, k) => scores[k] !== null) as T[];
  const { threshold, interval } = model.decision;
  return {
    ...(threshold !== undefined && {
      threshold,
      decided: ofScored(model.predict(table, { ...replay, type: "class" })),
    }),
    ...(interval !== undefined && {
      intervals: ofScored(model.predict(table, { ...replay, type: "interval" })),
    }),
    indices: scored.map((i) => indices[i]),
    actual: scored.map((i) => targets[i] as Label),
    predicted: scores.filter((score) => score !== null) as Outcomes["predicted"],
    ...(weights && { weights: scored.map((i) => weights[i]) }),
    unscored: tested.length - scored.length,
  };
}

function predictNumbers(model: TundraContainer, table: Data, replay: Replay): (number | null)[] {
  return Array.from(model.predict(table, replay), (score) => (Number.isNaN(score) ? null : score));
}

/** A class that was not in the fold's training rows gets a probability of 0. */
function predictProbabilities(
  model: TundraContainer,
  table: Data,
  { labels }: Classes,
  replay: Replay,
): (Probabilities | null)[] {
  const names = labels.map(String);
  const withEveryClass = (row: Probabilities) =>
    Object.fromEntries(names.map((name) => [name, Object.hasOwn(row, name) ? row[name] : 0]));
  return model
    .predict(table, { ...replay, type: "probabilities" })
    .map((row) => row && withEveryClass(row));
}
