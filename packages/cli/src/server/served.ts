import { createHash } from "node:crypto";
import { MungeError } from "@munge/plan";
import type { TundraContainer } from "@munge/tundra";
import { signatureOf } from "@munge/tundra/internal";
import type { ScoreFlags } from "../scores.ts";
import { openApiOf } from "./open-api.ts";

/** A model that is ready to answer. */
export interface Served {
  readonly checksum: string;
  readonly openApi: object;
  answer(row: unknown, type: ScoreFlags["type"]): object;
}

/** Does the compiling now, so that a model which cannot score is found before it is used. */
export function prepare(model: TundraContainer, text: string, { absent }: ScoreFlags): Served {
  const signature = signatureOf(model);
  if (!signature.scores)
    throw new MungeError(
      "BAD_ARGUMENT",
      "the file has steps but no classifier, so there is nothing to serve.",
    );
  const { idVar } = model.pipeline.roles;
  const answer: Served["answer"] = (row, type = signature.usualType) => {
    const result = model.predictRow(
      row as object,
      type || absent ? ({ type, absent } as { type?: undefined }) : undefined,
    );
    const prediction = Number.isNaN(result) ? null : result;
    return idVar !== undefined && Object.hasOwn(row as object, idVar)
      ? { [idVar]: Reflect.get(row as object, idVar), prediction }
      : { prediction };
  };
  try {
    answer(Object.fromEntries(signature.inputs.map(({ name }) => [name, null])), undefined);
  } catch {
    // It may rightly refuse a row with nothing in it.
  }
  return {
    checksum: createHash("sha256").update(text).digest("hex"),
    openApi: openApiOf(model, absent),
    answer,
  };
}
