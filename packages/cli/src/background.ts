// What `--background` names: the rows that contributions are measured from.

import { Column, quote, Source, toTable } from "@munge/base/internal";
import type { Data } from "@munge/plan";
import type { TundraContainer } from "@munge/tundra";
import { signatureOf } from "@munge/tundra/internal";
import { type ReadFlags, tablesFor } from "./reading.ts";
import type { ScoreFlags } from "./score-table.ts";

export interface BackgroundFlags {
  readonly background?: string;
}

/** All the rows of the file that `--background` names, as one table. */
export async function backgroundIn(
  model: TundraContainer,
  flags: BackgroundFlags & ReadFlags & Pick<ScoreFlags, "absent">,
): Promise<Data | undefined> {
  const { background: file } = flags;
  if (file === undefined) return undefined;
  if (file === "-") throw new Error("--background takes a file, and not standard input.");
  // These two are of the data's own file.
  const options = { ...flags, inputFormat: undefined, sheet: undefined };
  const sources: Source[] = [];
  for await (const table of tablesFor(model, file, options)) sources.push(Source.open(table));
  if (sources.every(({ rows }) => rows === 0))
    throw new Error(`the background, ${quote(file)}, has no rows.`);
  // The library's own error would not say which of the files lacks it.
  const lacking = signatureOf(model).inputs.find(({ name }) => !sources.some((s) => s.has(name)));
  if (lacking && (flags.absent ?? model.pipeline.plan.absent) === "error")
    throw new Error(`the background, ${quote(file)}, has no column ${quote(lacking.name)}.`);
  return joined(sources);
}

/** A column that only some of the tables have is missing in the others. */
function joined(sources: readonly Source[]): Data {
  const names = new Set(sources.flatMap(({ names }) => names));
  const valuesOf = (name: string) =>
    sources.flatMap((source): unknown[] =>
      source.has(name)
        ? Array.from(Column.values(source.read(name)))
        : new Array(source.rows).fill(null),
    );
  return toTable(new Map([...names].map((name) => [name, valuesOf(name)])));
}
