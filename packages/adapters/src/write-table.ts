import { extname } from "node:path";
import { checkChoice, type Data, MungeError } from "@munge/plan";
import { checkOptionNames, quote } from "@munge/plan/internal";
import { writeAtomically } from "./writing/atomic.ts";
import { encodeTable, type TextFormat } from "./writing/text.ts";

/** How to write a table. */
export interface WriteOptions {
  /** By default, the one that the file's name ends in. */
  format?: TextFormat;
  /** Puts `'` before text that a spreadsheet would run as a formula. Default: true. */
  escapeFormulas?: boolean;
}

const FORMATS = ["csv", "tsv", "json", "jsonl"] as const;

export function formatOf(path: string): TextFormat | undefined {
  return FORMATS.find((format) => extname(path).toLowerCase() === `.${format}`);
}

/** Writes a table, making its folder. An older file is replaced whole or not at all. */
export async function writeTable(
  path: string,
  data: Data,
  options: WriteOptions = {},
): Promise<void> {
  checkOptionNames(options, ["format", "escapeFormulas"]);
  const { format = formatOf(path), escapeFormulas } = options;
  if (!format)
    throw new MungeError("BAD_ARGUMENT", `the name ${quote(path)} does not tell its format.`);
  checkChoice("format", format, FORMATS);
  await writeAtomically(path, encodeTable([data], format, escapeFormulas));
}
