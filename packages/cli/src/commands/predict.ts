import { once } from "node:events";
import { readTable, type WriteOptions } from "@munge/adapters";
import { encodeTable, formatOf, writeAtomically } from "@munge/adapters/internal";
import { typeOfField } from "@munge/plan/internal";
import { signatureOf } from "@munge/tundra/internal";
import { loadModel, type ModelFlags } from "../models.ts";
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
  const { inputs } = signatureOf(model);
  const present = new Set((await readTable(dataFile)).columnNames());
  const types = inputs
    .filter(({ name }) => present.has(name))
    .map((field) => [field.name, typeOfField(field).type]);
  const data = await readTable(dataFile, { types: Object.fromEntries(types) });
  const format = flags.json ? "json" : (flags.format ?? formatOf(flags.output ?? "") ?? "csv");
  const text = encodeTable([scoreTable(model, data, flags)], format, flags.escapeFormulas);
  if (flags.output !== undefined) await writeAtomically(flags.output, text);
  else
    for await (const chunk of text)
      if (!process.stdout.write(chunk)) await once(process.stdout, "drain");
}
