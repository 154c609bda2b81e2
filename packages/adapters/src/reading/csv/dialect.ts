import { formatOf } from "../../formats.ts";
import type { ReadOptions } from "../options.ts";
import { badFile, type Decimal, findHeader, namesFrom } from "../raw.ts";
import { decimalOf } from "../spellings.ts";
import { Records } from "./records.ts";

const DELIMITERS = [",", "\t", ";", "|"];
const SAMPLE_BYTES = 1 << 17;
const SAMPLE_RECORDS = 60;

/** How a delimited file is laid out. */
export interface Dialect {
  readonly delimiter: number;
  readonly names: readonly string[];
  /** Where the rows begin. */
  readonly start: number;
  readonly line: number;
  readonly decimal: Decimal | undefined;
}

/** Finds the delimiter, the header and the decimal mark from the first bytes. */
export function sniff(bytes: Buffer, isLast: boolean, name: string, options: ReadOptions): Dialect {
  const opening = bytes.toString("latin1", 0, SAMPLE_BYTES);
  // Excel's own way to name the delimiter.
  const declared = /^"?sep=(.)"?[\r\n]/i.exec(opening)?.[1];
  const skip = options.skip ?? (declared ? 1 : 0);
  const skipped =
    new RegExp(`^(?:[^\\r\\n]*(?:\\r\\n?|\\n)){0,${skip}}`).exec(opening)?.[0].length ?? 0;
  const given = options.delimiter ?? declared;
  const likely = (options.format ?? formatOf(name)) === "tsv" ? ["\t", ...DELIMITERS] : DELIMITERS;

  const readings = (given ? [given] : likely).map((delimiter) => {
    let records: Records;
    for (let size = SAMPLE_BYTES; ; size *= 4) {
      const isAll = skipped + size >= bytes.length;
      records = new Records(
        bytes.subarray(skipped, skipped + size),
        delimiter.charCodeAt(0),
        skip + 1,
        isLast && isAll,
      );
      if (isAll || records.count > 2) break;
    }
    const rows = Array.from({ length: Math.min(records.count, SAMPLE_RECORDS) }, (_, i) =>
      records.cellsOf(i),
    );
    const header = options.skip === undefined ? findHeader(rows) : rows.length > 0 ? 0 : -1;
    const filled = rows.slice(header).filter((row) => row.some(Boolean));
    const width = rows[header]?.length ?? 0;
    const even = filled.filter((row) => row.length === width).length;
    // One column of text with a few separators in it has no title and no delimiter.
    const hasTitle = rows.slice(0, header).some((row) => row.some(Boolean));
    const isTable = width > 1 && (!hasTitle || (even > 1 && 2 * even > filled.length));
    return {
      delimiter,
      records,
      rows,
      header: isTable || given ? header : rows.findIndex((row) => row.some(Boolean)),
      merit: isTable ? even + 1 - 1 / width : 0,
    };
  });
  const { delimiter, records, rows, header } = readings.reduce((best, next) =>
    next.merit > best.merit ? next : best,
  );
  if (header < 0)
    throw records.unclosed
      ? badFile(name, UNCLOSED, records.unclosed)
      : badFile(name, "it is empty: it has no header.");

  const cells = rows[header];
  // A spreadsheet may save empty columns at the right.
  const width = Math.max(
    ...rows.slice(header).map((row) => row.slice(0, cells.length).findLastIndex(Boolean) + 1),
  );
  const sample = Array.from({ length: Math.min(records.count - header - 1, 1000) }, (_, i) =>
    records.cellsOf(header + 1 + i),
  );
  return {
    delimiter: delimiter.charCodeAt(0),
    names: namesFrom(cells.slice(0, width), (problem) =>
      badFile(name, problem, records.lines[header]),
    ),
    start: skipped + records.starts[header + 1],
    line: records.lines[header + 1],
    decimal:
      options.decimal ??
      decimalOf(
        cells.map((_, k) => sample.map((row) => row[k] ?? "")),
        delimiter === ";",
      ),
  };
}

export const UNCLOSED = "a quote is never closed.";
