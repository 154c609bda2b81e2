import { once } from "node:events";
import type { WriteOptions } from "@munge/adapters";
import { encodeTable, formatOf, writeAtomically } from "@munge/adapters/internal";
import { loadModel, type ModelFlags } from "../models.ts";
import { readFor } from "../reading.ts";
import { type ScoreFlags, scoreTable } from "../scores.ts";

interface Flags extends ModelFlags, ScoreFlags, WriteOptions {
  readonly output?: string;
  readonly json?: boolean;
}

export async function predict(
  modelFile: string,
  dataFile: string,
  flags: Flags,
): Promise<undefined> {
  const model = await loadModel(modelFile, flags);
  const data = await readFor(model, dataFile);
  const format = flags.json ? "json" : (flags.format ?? formatOf(flags.output ?? "") ?? "csv");
  const text = encodeTable([scoreTable(model, data, flags)], format, flags.escapeFormulas);
  if (flags.output !== undefined) await writeAtomically(flags.output, text);
  else
    for await (const chunk of text)
      if (!process.stdout.write(chunk)) await once(process.stdout, "drain");
}
