import { constants, isUtf8 } from "node:buffer";
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { MungeError, type ValueType } from "@munge/plan";
import {
  type Column,
  checkChoice,
  checkOption,
  checkOptionNames,
  fileFailure,
  isPlainObject,
  quote,
  toTable,
  unknownColumn,
} from "@munge/plan/internal";
import type { ColumnTable } from "arquero";
import { toColumn, typeOfCells } from "./cells.ts";
import { parseCsv } from "./csv.ts";

/** How to read a table. */
export interface ReadOptions {
  /** The types of some columns, instead of those that their cells suggest. */
  types?: Readonly<Record<string, ValueType>>;
}

/**
 * Reads a CSV file in UTF-8, with a header. A column is numbers, booleans or ISO 8601 dates if all
 * of its cells are. Codes with leading zeros, and integers past 2^53, stay text.
 *
 * @example
 * await readTable("credit.csv", { types: { zip: "string" } });
 */
export async function readTable(
  path: string | URL,
  options: ReadOptions = {},
): Promise<ColumnTable> {
  const file =
    path instanceof URL && path.protocol === "file:" ? fileURLToPath(path) : (path as string);
  checkOption("path", path, typeof file === "string", "the path of a file");
  checkOptionNames(options, ["types"]);
  checkOption("types", options.types, isPlainObject(options.types ?? {}), "an object");
  const types = new Map(Object.entries(options.types ?? {}));

  const { columns, lineOf } = parseCsv(await readText(file), file);
  for (const [name, type] of types) {
    if (!columns.has(name)) throw unknownColumn(name, columns.keys());
    checkChoice(name, type, ["number", "string", "boolean", "date"]);
  }
  const typed = new Map<string, Column>();
  for (const [name, cells] of columns) {
    try {
      typed.set(name, toColumn(cells, types.get(name) ?? typeOfCells(cells), name));
    } catch (thrown) {
      if (!(thrown instanceof MungeError) || thrown.row === undefined) throw thrown;
      const { code, message, column, row } = thrown;
      throw new MungeError(code, `${quote(file)}, line ${lineOf(row - 1)}: ${message}`, {
        column,
        row,
      });
    }
  }
  return toTable(typed);
}

async function readText(file: string): Promise<string> {
  let bytes: Uint8Array;
  try {
    bytes = await readFile(file);
  } catch (thrown) {
    throw fileFailure("read", file, thrown);
  }
  // UTF-16 without a mark is valid UTF-8, but for its zero bytes.
  if (isUtf8(bytes) && !bytes.includes(0)) {
    if (bytes.length <= constants.MAX_STRING_LENGTH) return new TextDecoder().decode(bytes);
    throw new MungeError("LIMIT_EXCEEDED", `${quote(file)} is larger than 512 MB.`);
  }
  throw new MungeError("BAD_FILE", `${quote(file)} is not text in UTF-8. Save it as CSV in UTF-8.`);
}
