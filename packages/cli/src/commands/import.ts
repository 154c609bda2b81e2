import * as fs from "node:fs/promises";
import { resolve } from "node:path";
import { readTable } from "@munge/adapters";
import { Batch } from "@munge/adapters/internal";
import { counted, Frame, messageOf, Scalar, toTable } from "@munge/base/internal";
import { type ImportedOutput, type ImportOptions, importModel } from "@munge/importers";
import type { Data } from "@munge/plan";
import { saveModel } from "@munge/tundra/fs";
import { ModelFile, Profile } from "@munge/tundra/internal";
import { InvalidArgumentError } from "commander";
import { warn, withFlagAdvice } from "../failure.ts";
import { loadModel, type ModelFlags } from "../models.ts";
import { type ReadFlags, readOptions } from "../reading.ts";

interface Flags
  extends ModelFlags,
    ReadFlags,
    Pick<ImportOptions, "features" | "booleans" | "iterations" | "idVar" | "positive"> {
  readonly script?: boolean;
  readonly output?: string;
  readonly check?: string;
  readonly steps?: string;
  readonly labels?: readonly string[];
  readonly categories?: string;
  readonly missingValue?: number;
  readonly json?: boolean;
}

const SCRIPT = new URL("../python/munge_export.py", import.meta.url);

/** `munge import`. */
export async function importFile(file: string | undefined, flags: Flags): Promise<undefined> {
  const { script, output } = flags;
  if (script) {
    if (file !== undefined || output !== undefined) {
      throw new InvalidArgumentError("--script takes no file. Write: --script > munge_export.py");
    }
    process.stdout.write(await fs.readFile(SCRIPT));
    return;
  }
  if (file === undefined || output === undefined) {
    throw new InvalidArgumentError("name the file to import, and with -o the model to write.");
  }
  const inputs = [file, flags.check, flags.steps, flags.categories];
  if (inputs.some((input) => input !== undefined && resolve(input) === resolve(output))) {
    throw new InvalidArgumentError("the output must not be one of the files that are read.");
  }
  const bytes = await ModelFile.readBytes(file, fs);
  const options = await optionsOf(flags);
  const check =
    flags.check === undefined ? undefined : await readTable(flags.check, readOptions(flags));
  const model = importModel(bytes, {
    ...options,
    check: check && withPadding(check, bytes, options),
  });
  await saveModel(output, model);
  const { checkedRows = 0, largestDifference } = model.output;
  if (flags.json) {
    console.log(JSON.stringify({ output, kind: model.keyword, checkedRows, largestDifference }));
  } else {
    console.log(`${verdict(model.output)}\nWrote ${output}.`);
  }
}

async function optionsOf(flags: Flags): Promise<ImportOptions> {
  const { features, booleans, iterations, idVar, positive, steps, categories } = flags;
  return {
    features,
    booleans,
    iterations,
    idVar,
    positive,
    labels: flags.labels && typedLabels(flags.labels),
    missing: flags.missingValue,
    categories: categories === undefined ? undefined : await readCategories(categories),
    mungeProcedure: steps === undefined ? undefined : await loadModel(steps, flags),
    onWarning: (message) => warn(withFlagAdvice(message)),
  };
}

/** Python keeps the spaces around a level, and our reader drops them. Only the model knows which had any. */
function withPadding(table: Data, bytes: Uint8Array, options: ImportOptions): Data {
  const columns = [...Frame.from(table).columns];
  if (columns.every(([, { type }]) => type !== "string")) return table;
  const unchecked = importModel(bytes, { ...options, onWarning() {} });
  const spell = Batch.speller(Profile.textIn(unchecked), () => {});
  return toTable(new Map(columns.map(([name, column]) => [name, spell(column, true)])));
}

/** As a column of a CSV file is typed. */
function typedLabels(labels: readonly string[]): ImportOptions["labels"] {
  if (labels.every(Scalar.isNumberText)) return labels.map(Number);
  const areBooleans = labels.every((label) => /^(?:true|false)$/i.test(label));
  return areBooleans ? labels.map((label) => /^t/i.test(label)) : labels;
}

async function readCategories(given: string): Promise<ImportOptions["categories"]> {
  const text = given.startsWith("{") ? given : await ModelFile.read(given, fs);
  try {
    return JSON.parse(text);
  } catch (thrown) {
    throw new InvalidArgumentError(`--categories is not JSON: ${messageOf(thrown)}`);
  }
}

function verdict({ checkedRows, largestDifference }: ImportedOutput): string {
  if (checkedRows === undefined) {
    return "Not checked. To prove it on rows that Python has scored, pass --check.";
  }
  const rows = counted(checkedRows, "row");
  if (largestDifference === undefined) return `It gives Python's class on ${rows}.`;
  const difference = largestDifference === 0 ? 0 : largestDifference.toExponential(1);
  return `It agrees with Python on ${rows}. The largest difference is ${difference}.`;
}
