// The flags that several commands share, and how to declare others.
import type { TableFormat } from "@munge/adapters";
import { InvalidArgumentError, Option } from "commander";

export function flag(flags: string, help: string): Option {
  return new Option(flags, help);
}

/** A flag that takes a number: by default, a whole one. */
export function numeric(
  flags: string,
  help: string,
  defaultValue?: number,
  pattern = /^\d+$/,
): Option {
  return flag(flags, help)
    .default(defaultValue)
    .argParser((text) => {
      if (pattern.test(text)) return Number(text);
      throw new InvalidArgumentError("It is not such a number.");
    });
}

/** A flag that takes a list, with commas between its items. */
export function listed(flags: string, help: string): Option {
  return flag(flags, help).argParser((text) => text.split(","));
}

/** Whether each format can be printed. The adapters are not loaded to ask, so that help is quick. */
const IS_TEXT: Record<TableFormat, boolean> = {
  csv: true,
  tsv: true,
  json: true,
  jsonl: true,
  parquet: false,
  arrow: false,
  xlsx: false,
};
const FORMATS = Object.keys(IS_TEXT) as TableFormat[];
export const TEXT_FORMATS = FORMATS.filter((format) => IS_TEXT[format]);

export const JSON_OUTPUT = flag("--json", "print the result as JSON");
export const PROJECT = flag(
  "--project <dir>",
  "the project's folder, if it is not this one or one above",
);
/** For each command that loads a model. */
export const MODEL = [
  flag("--trust-code", "allow a model that holds the source of functions"),
  PROJECT,
];
export const ABSENT = flag("--absent <rule>", "what to do about an absent column").choices([
  "error",
  "missing",
]);
export const TYPE = flag("--type <type>", "what to give instead of a score").choices([
  "class",
  "probabilities",
  "interval",
]);
export const BACKGROUND = flag(
  "--background <data>",
  "the rows that reasons are measured from, which a model of format 1 needs",
);

/** For each command that reads a data file. */
export const READING = [
  flag("--input-format <format>", "the format of the data").choices(FORMATS),
  flag("--encoding <name>", "such as windows-1250"),
  flag("--delimiter <character>", "what separates cells"),
  flag("--escape <character>", "what comes before a quote within quotes").choices(['"', "\\"]),
  flag("--decimal <mark>", "the decimal mark").choices([".", ","]),
  flag("--date-format <format>", "such as DD/MM/YYYY"),
  listed("--missing <tokens>", "what means missing, separated by commas"),
  numeric("--skip <lines>", "how many lines come before the header"),
  flag("--header", "the first row names the columns, though it looks like data"),
  flag("--no-header", "the first row is data, in column1, column2 and so on"),
  flag("--orient <shape>", "whether a JSON object holds columns, or rows (index)").choices([
    "columns",
    "index",
  ]),
  flag("--sheet <name>", "a workbook's sheet, by name or by position"),
].map((option) => option.helpGroup("Where the file does not tell:"));
