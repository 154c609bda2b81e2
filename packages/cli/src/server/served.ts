import { createHash } from "node:crypto";
import { type History, MungeError } from "@munge/plan";
import type { TundraContainer } from "@munge/tundra";
import { signatureOf } from "@munge/tundra/internal";
import type { ScoreFlags } from "../score-table.ts";
import type { HistoryFor } from "./history-source.ts";
import { openApiOf } from "./open-api.ts";
import type { ServedReasons } from "./served-reasons.ts";

/** A model that is ready to answer. */
export interface Served {
  readonly checksum: string;
  readonly openApi: object;
  readonly reasons: ServedReasons;
  /** Left out for a model that reads no history. */
  readonly historyFor?: HistoryFor;
  answer(row: unknown, type: ScoreFlags["type"], history?: History): object;
}

/** Refuses a file that has no classifier, and compiles the model so that the first request need not. */
export function prepare(
  model: TundraContainer,
  text: string,
  { absent }: ScoreFlags,
  reasons: ServedReasons,
  historyFor?: HistoryFor,
): Served {
  const signature = signatureOf(model);
  if (!signature.scores)
    throw new MungeError(
      "BAD_ARGUMENT",
      "the file has steps but no classifier, so there is nothing to serve.",
    );
  const { idVar } = model.pipeline.roles;
  const answer: Served["answer"] = (row, type = signature.usualType, history) => {
    const fields = row as Record<string, unknown>;
    // The overloads of `predictRow` need a type that is known when compiling.
    const options =
      type || absent || history ? ({ type, absent, history } as { type?: undefined }) : undefined;
    const result = model.predictRow(fields, options);
    checkFinite(result);
    const prediction = Number.isNaN(result) ? null : result;
    if (idVar === undefined || !Object.hasOwn(fields, idVar)) return { prediction };
    return { [idVar]: fields[idVar], prediction };
  };
  const emptyRow = Object.fromEntries(signature.inputs.map(({ name }) => [name, null]));
  try {
    answer(emptyRow, undefined, historyFor && []);
  } catch {
    // The model may rightly refuse a row with nothing in it.
  }
  return {
    checksum: createHash("sha256").update(text).digest("hex"),
    openApi: openApiOf(model, reasons, absent),
    reasons,
    historyFor,
    answer,
  };
}

/** Looks at a number, or at those of an interval. */
function checkFinite(result: unknown): void {
  const values = typeof result === "object" ? Object.values(result ?? {}) : [result];
  const infinite = values.find((value) => value === Infinity || value === -Infinity);
  if (infinite === undefined) return;
  throw new MungeError("BAD_VALUE", `the prediction is ${infinite}, which JSON cannot hold.`);
}
