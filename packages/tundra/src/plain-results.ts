import { Column, isPlainObject, Scalar, show } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import type { TrainArgs } from "./classifier.ts";
import { labelsOf } from "./decision/labels.ts";
import {
  byLabel,
  type Classes,
  decided,
  type Label,
  likeliest,
  toClasses,
} from "./scoring/classes.ts";
import type { Prediction, PredictionType } from "./scoring/scorer.ts";

// A plain predict function gives numbers, labels or probabilities, whichever suits it. This file
// turns those into what the caller asked for.

/** What a plain predict function can be asked for, other than a number. */
type ResultType = Exclude<PredictionType, "interval">;

/** The classes of a target that has two, for which a number can stand as a probability. */
export function twoClasses(target: Column | undefined, args: TrainArgs): Classes | undefined {
  if (!target || target.type === "date" || args.task === "regression") return undefined;
  const seen = new Set<Label>();
  for (let i = 0; i < Column.length(target) && seen.size <= 2; i++) {
    const value = Column.valueAt(target, i);
    if (!Scalar.isMissing(value)) seen.add(value as Label);
  }
  const zeroAndOne = seen.has(0) && seen.has(1);
  if (seen.size !== 2 || (target.type === "number" && !zeroAndOne && !args.task)) return undefined;
  return toClasses(labelsOf(target), target.type, args.positive);
}

export function readResults(
  returned: unknown,
  rows: number,
  type: ResultType | undefined,
  classes: Classes | undefined,
  threshold?: number,
): Float64Array | Prediction[] {
  const isList = Array.isArray(returned) || ArrayBuffer.isView(returned);
  const results = isList ? Array.from(returned as ArrayLike<unknown>) : [];
  if (!isList || results.length !== rows) {
    const got = isList ? results.length : show(returned);
    const problem = `the predict function must return ${rows} results, one for each row, not ${got}.`;
    throw new MungeError("BAD_RESULT", problem);
  }
  const read = READERS[type ?? "score"];
  const predictions = results.map((result, i) => {
    const prediction = Scalar.isMissing(result) ? null : read(result, classes, threshold);
    if (prediction !== undefined) return prediction;
    const wanted =
      type === undefined ? 'a number. For labels, pass { type: "class" }' : WANTED[type];
    throw new MungeError(
      "BAD_RESULT",
      ({ row }) => `the predict function gave ${show(result)} for ${row}, which is not ${wanted}.`,
      { row: i + 1, option: type === undefined ? "type" : undefined },
    );
  });
  return type ? predictions : Float64Array.from(predictions, (p) => (p as number) ?? Number.NaN);
}

const WANTED = {
  class: "a class",
  probabilities: "a probability for each class",
};

type Reader = (
  result: unknown,
  classes: Classes | undefined,
  threshold?: number,
) => Prediction | undefined;

const READERS: Record<ResultType | "score", Reader> = {
  score(result, classes) {
    const score =
      classes && isPlainObject(result) ? result[String(classes.labels[classes.positive])] : result;
    return typeof score === "number" ? score : undefined;
  },
  class(result, classes, threshold) {
    if (classes?.labels.includes(result as Label)) return result as Label;
    if (!classes && ["string", "number", "boolean"].includes(typeof result)) return result as Label;
    const found = distribution(result, classes);
    if (!found) return undefined;
    return classes ? decided(classes, found[1], threshold) : likeliest(...found);
  },
  probabilities(result, classes) {
    const found = distribution(result, classes);
    return found && byLabel(...found);
  },
};

function distribution(result: unknown, classes: Classes | undefined) {
  let labels: readonly Label[] = classes?.labels ?? [];
  let probabilities: unknown[] = [];
  if (isPlainObject(result)) {
    if (!classes) labels = Object.keys(result);
    probabilities = labels.map((label) => result[String(label)]);
  } else if (classes && typeof result === "number") {
    probabilities = labels.map((_, i) => (i === classes.positive ? result : 1 - result));
  }
  const valid = probabilities.every((p) => typeof p === "number" && !(p < 0 || p > 1));
  return valid && probabilities.length > 0
    ? ([labels, probabilities as number[]] as const)
    : undefined;
}
