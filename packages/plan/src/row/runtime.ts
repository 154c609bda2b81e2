import { Dates, Keys, Scalar, within } from "@munge/base/internal";
import { forestScorer } from "../evaluator/forest-table.ts";
import { datePartReader } from "../expression/calendar.ts";
import { rowFinder } from "../expression/keyed-table.ts";
import type { Node } from "../expression/nodes.ts";
import { radialScorer } from "../expression/radial.ts";
import type { Results } from "../expression/returned.ts";
import { binIndex, checkFailure, MATH, raise } from "../expression/scalar.ts";
import { replayCaller } from "../expression/user-function.ts";
import { recall } from "../history/store.ts";
import { TEXT } from "../text/functions.ts";
import { patternExtractor, patternReplacer, patternTester } from "../text/matching.ts";
import { TermVector } from "../text/term-vector.ts";

/** Thrown by compiled code that meets what only the column evaluator deals with. */
export const NOT_COMPILED = Symbol("not compiled");

export type ResultParameters = Pick<Node<"result">, "index" | "type">;
export type CallParameters = Pick<Node<"call">, "fn" | "step">;

/**
 * Everything that the code of a node can call. A standalone module gets a copy of those that it uses,
 * so they may reach no outside package, and each must be a name declared elsewhere.
 */
export const RUNTIME = {
  MATH,
  TEXT,
  patternTester,
  patternExtractor,
  patternReplacer,
  TermVector,
  rowFinder,
  recall,
  raise,
  binIndex,
  compareText: Scalar.compareText,
  convert: Scalar.from,
  toValue: Scalar.toValue,
  hasKey: Keys.has,
  parseIsoDate: Dates.parseIso,
  dateReader: Dates.reader,
  writtenDates: Dates.reviver,
  datePartReader,
  forestScorer,
  radialScorer,
  fail,
  caller,
  takeResult,
};

export type RuntimeName = keyof typeof RUNTIME;

function fail(check: Parameters<typeof checkFailure>[0], value: Scalar): never {
  throw checkFailure(check, value, 0);
}

function caller({ fn, step }: CallParameters) {
  return replayCaller(fn, step);
}

/** A function may drop its column by returning `null`, which a compiled row leaves to the evaluator. */
function takeResult(result: ResultParameters, call: CallParameters, results: Results): Scalar {
  const values = results[result.index];
  if (values === null) throw NOT_COMPILED;
  return convertResult(result, call, values[0]);
}

/** What a plain function gave for one of its outputs, as the type that it had in training. */
export function convertResult(
  { index, type }: ResultParameters,
  { fn, step }: CallParameters,
  value: unknown,
): Scalar {
  const scalar = Scalar.tryFrom(value, type);
  if (scalar !== undefined) return scalar;
  return within({ step }, () => Scalar.from(value, type, fn.outputs[index], 0));
}
