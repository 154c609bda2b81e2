// Nothing here is run by this package. The build compiles it into the text that modules are given.
import { MungeError } from "@munge/base";
import { Keys, quote, type Scalar, Sealed, Source } from "@munge/base/internal";
import { explainRows } from "../../explain/recipe.ts";
import type { Results } from "../../expression/returned.ts";
import { latenessIn } from "../../history/durations.ts";
import { openHistory, readerByRow, Store } from "../../history/store.ts";
import { unpackForest } from "../../packing/forest.ts";
import { unpackNumbers } from "../../packing/numbers.ts";
import { type CallParameters, convertResult, type ResultParameters, RUNTIME } from "../runtime.ts";

/** Everything that a module can call: a compiled row's runtime, and the checks that surround one. */
export const MODULE_RUNTIME = {
  ...RUNTIME,
  takeResult: requireResult,
  checkRow: Source.checkRow,
  seal: Sealed.of,
  take,
  explainRows,
  latenessIn,
  openHistory,
  readerByRow,
  Store,
  unpackForest,
  unpackNumbers,
  MungeError,
};

export type ModuleRuntimeName = keyof typeof MODULE_RUNTIME;

/** The row's raw value for a column. */
function take(row: Record<string, unknown>, column: string, isRequired: boolean): unknown {
  if (Keys.has(row, column)) return row[column];
  if (!isRequired) return undefined;
  const problem = `the row has no key ${quote(column)}. Give null for a missing value.`;
  throw new MungeError("ABSENT_COLUMN", problem, { column });
}

/** A module has no evaluator to fall back on, so a function cannot drop its column there. */
function requireResult(result: ResultParameters, call: CallParameters, results: Results): Scalar {
  const values = results[result.index];
  if (values !== null) return convertResult(result, call, values[0]);
  const column = call.fn.outputs[result.index];
  const problem = `a function must return one value for column ${quote(column)}.`;
  throw new MungeError("BAD_RESULT", problem, { column });
}
