import { resolve } from "node:path";
import { writeAtomically } from "@munge/base/internal";
import { toSql } from "@munge/sql";
import { toModule } from "@munge/tundra";
import { InvalidArgumentError } from "commander";
import { type BackgroundFlags, backgroundIn } from "../background.ts";
import { type HistoryFlags, takesHistory } from "../history.ts";
import { loadModel, type ModelFlags } from "../models.ts";
import type { ScoreFlags } from "../score-table.ts";

interface Flags extends ModelFlags, HistoryFlags, BackgroundFlags, Pick<ScoreFlags, "type"> {
  readonly explain?: boolean;
  readonly to: "js" | "duckdb" | "postgres" | "spark";
  readonly from: string;
  readonly output?: string;
}

/** `munge export`. */
export async function exportModel(
  file: string,
  { to, from, type, explain = false, ...flags }: Flags,
): Promise<undefined> {
  if (to === "js" && type !== undefined)
    throw new InvalidArgumentError(
      "--type is for SQL. Give the type to the module's predict instead.",
    );
  if (to === "js" && flags.history !== undefined)
    throw new InvalidArgumentError(
      "--history is for SQL. Give it to the module's predict instead.",
    );
  if (to !== "js" && explain)
    throw new InvalidArgumentError(
      "--explain is for a module, with --to js. SQL gives no reasons.",
    );
  if (flags.background !== undefined && !explain)
    throw new InvalidArgumentError("--background is for --explain. Pass that too.");
  const model = await loadModel(file, flags);
  if (to === "js") {
    const background = await backgroundIn(model, flags);
    const { js, dts } = toModule(model, { explain: explain && { background } });
    // A module comes with its types, so with no name it goes beside the model.
    const { output = `${file.replace(/\.json$/, "")}.mjs` } = flags;
    await write(output, js, { modelFile: file, declarations: dts });
  } else {
    const history = takesHistory(model, flags, "a table") ? flags.history : undefined;
    const sql = toSql(model, { dialect: to, from, type, history });
    await write(flags.output ?? "-", `${sql}\n`, { modelFile: file });
  }
}

/** Writes the text to a file, with any declarations beside it, or with `-` alone to standard output. */
async function write(
  output: string,
  text: string,
  { modelFile, declarations }: { modelFile: string; declarations?: string },
): Promise<void> {
  if (output === "-") {
    process.stdout.write(text);
    return;
  }
  if (resolve(output) === resolve(modelFile))
    throw new Error("the output must not be the model's own file.");
  const files = new Map([[output, text]]);
  if (declarations) {
    for (const name of declarationFiles(output)) files.set(name, declarations);
  }
  for (const [name, content] of files) await writeAtomically(name, [content]);
  console.error(`Wrote ${[...files.keys()].join(", ")}.`);
}

/** TypeScript looks for a .mjs file's types under .d.mts, and other tools under .d.ts. */
function declarationFiles(module: string): string[] {
  const stem = module.replace(/\.m?js$/, "");
  return module.endsWith(".mjs") ? [`${stem}.d.mts`, `${stem}.d.ts`] : [`${stem}.d.ts`];
}
