import { once } from "node:events";
import { resolve } from "node:path";
import type { WriteOptions } from "@munge/adapters";
import { Batch } from "@munge/adapters/internal";
import { counted, writeAtomically } from "@munge/base/internal";
import type { Data, History } from "@munge/plan";
import type { TundraContainer } from "@munge/tundra";
import { InvalidArgumentError } from "commander";
import { type BackgroundFlags, backgroundIn } from "../background.ts";
import { BadRowsFile } from "../bad-rows.ts";
import { warn, withFlagAdvice } from "../failure.ts";
import { type HistoryFlags, historyIn, takesHistory } from "../history.ts";
import { loadModel, type ModelFlags } from "../models.ts";
import { batchesFor, type ReadFlags } from "../reading.ts";
import { flatReasons, nestedReasons } from "../reason-columns.ts";
import { reasonsFor } from "../reasons.ts";
import { scoreBatch } from "../score-batch.ts";
import type { ScoreFlags } from "../score-table.ts";

interface Flags
  extends ModelFlags,
    ScoreFlags,
    ReadFlags,
    HistoryFlags,
    BackgroundFlags,
    WriteOptions {
  readonly reasons?: number;
  readonly output?: string;
  readonly badRows?: string;
  readonly json?: boolean;
}

/** How often to say how far a long job has come, in milliseconds. */
const PROGRESS_INTERVAL = 5000;

const JSON_FILE = /\.(?:json|jsonl|ndjson)(?:\.gz)?$/i;

/** `munge predict`. It holds one batch at a time, so the file may be of any size. */
export async function predict(
  modelFile: string,
  dataFile: string,
  flags: Flags,
): Promise<undefined> {
  const { output = "", badRows, escapeFormulas, timestamps } = flags;
  checkDistinct([modelFile, dataFile, output, badRows]);
  checkDistinct([flags.history, output, badRows]);
  checkDistinct([flags.background, output, badRows]);
  if (flags.background !== undefined && flags.reasons === undefined)
    throw new InvalidArgumentError("--background is for --reasons. Pass that too.");
  if (flags.history === "-" && dataFile === "-")
    throw new Error("only one of the data and the history can be standard input.");
  const model = await loadModel(modelFile, flags);
  const history = takesHistory(model, flags, "a file")
    ? await historyIn(flags.history as string, model, flags)
    : undefined;
  const options = { ...flags, reasonColumns: await reasonColumnsFor(model, flags, history) };
  // Left to itself a signal runs no exit handlers, and so would leave the unfinished file behind.
  process.once("SIGINT", () => process.exit(130));
  process.once("SIGTERM", () => process.exit(143));

  const badRowsFile =
    badRows === undefined ? undefined : new BadRowsFile(badRows, { escapeFormulas });
  const reportProgress = progressReporter();
  let scored = 0;
  let refused = 0;

  async function* scoredTables(): AsyncGenerator<Data> {
    for await (const batch of batchesFor(model, dataFile, flags)) {
      const { results, faults } = scoreBatch(
        model,
        batch,
        options,
        badRowsFile === undefined,
        history,
      );
      if (badRowsFile) await badRowsFile.add(batch, faults);
      else if (faults.length > 0) throw batch.error(...faults[0]);
      yield* results;
      scored += batch.rows - faults.length;
      refused += faults.length;
      reportProgress(scored);
    }
    await badRowsFile?.finish();
  }

  const format = flags.json ? "json" : flags.format;
  const onWarning = (message: string) => warn(withFlagAdvice(message));
  const chunks = Batch.encode(
    scoredTables(),
    output,
    { format, escapeFormulas, timestamps, onWarning },
    "csv",
  );
  try {
    if (output) await writeAtomically(output, chunks);
    else await writeToStandardOutput(chunks);
  } finally {
    await badRowsFile?.close();
  }
  if (refused > 0)
    warn(`${counted(refused, "row")} of ${scored + refused} could not be scored: see ${badRows}.`);
}

async function reasonColumnsFor(model: TundraContainer, flags: Flags, history?: History) {
  const { reasons: count, absent, json, format, output = "" } = flags;
  if (count === undefined) return undefined;
  const background = await backgroundIn(model, flags);
  const reasons = reasonsFor(model, { background, absent, history });
  const isJson = json || (format ? format.startsWith("json") : JSON_FILE.test(output));
  return isJson ? nestedReasons(reasons, count) : flatReasons(reasons, count);
}

function checkDistinct(files: readonly (string | undefined)[]): void {
  const paths = files.flatMap((file) => (file ? resolve(file) : []));
  if (new Set(paths).size === paths.length) return;
  throw new Error(
    "the model, the data, the output and the bad rows must be different files, and the history and the background are never written to.",
  );
}

function progressReporter(): (rows: number) => void {
  let reportedAt = performance.now();
  return (rows) => {
    if (performance.now() - reportedAt < PROGRESS_INTERVAL) return;
    reportedAt = performance.now();
    console.error(`Scored ${counted(rows, "row")}…`);
  };
}

async function writeToStandardOutput(chunks: AsyncIterable<string | Uint8Array>): Promise<void> {
  for await (const chunk of chunks) {
    const hasRoom = process.stdout.write(chunk);
    if (!hasRoom) await once(process.stdout, "drain");
  }
}
