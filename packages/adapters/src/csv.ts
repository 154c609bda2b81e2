import { MungeError } from "@munge/plan";
import { quote } from "@munge/plan/internal";
import Papa from "papaparse";

/** The cells of a file, column by column, as text. */
export interface Cells {
  readonly columns: ReadonlyMap<string, readonly string[]>;
  /** The line of the file on which a row starts. Rows count from 0, and lines from 1. */
  lineOf(row: number): number;
}

/** Splits comma-separated text under a header. `file` is what errors call it. */
export function parseCsv(original: string, file: string): Cells {
  // The parser takes one kind of line end for the whole file.
  const text = original.replace(/\r\n?/g, "\n");
  const lineAt = (offset: number) => text.slice(0, offset).split("\n").length;
  const refusal = (offset: number, problem: string) =>
    new MungeError("BAD_FILE", `${quote(file)}, line ${lineAt(offset)}: ${problem}`);

  let names: string[] | undefined;
  let columns: string[][] = [];
  const starts: number[] = [];
  let next = 0;
  Papa.parse<string[]>(text, {
    delimiter: ",",
    newline: "\n",
    step({ data: cells, errors, meta }) {
      const start = next;
      next = meta.cursor;
      if (errors.length > 0) throw refusal(start, "a quote is not closed where its cell ends.");
      // In a file of one column, an empty line is a missing value.
      const isEmpty = start === text.length || text[start] === "\n";
      if (isEmpty && (names?.length !== 1 || start === text.length)) return;
      if (!names) {
        const fault = faultOfHeader(cells);
        if (fault) throw refusal(start, fault);
        names = cells;
        columns = cells.map(() => []);
      } else if (cells.length === names.length) {
        starts.push(start);
        for (let k = 0; k < cells.length; k++) columns[k].push(cells[k]);
      } else {
        throw refusal(
          start,
          `the row has ${cells.length} cell${cells.length === 1 ? "" : "s"}, but the header has ${names.length}.`,
        );
      }
    },
  });
  if (!names) throw new MungeError("BAD_FILE", `${quote(file)} is empty: it has no header.`);
  return {
    columns: new Map(names.map((name, k) => [name, columns[k]])),
    lineOf: (row) => lineAt(starts[row]),
  };
}

function faultOfHeader(names: readonly string[]): string | undefined {
  if (names.length === 1 && /[;\t]/.test(names[0])) {
    return "the cells seem to be separated by semicolons or tabs. Save the file with commas.";
  }
  const seen = new Set<string>();
  const repeated = names.find((name) => seen.size === seen.add(name).size);
  return repeated === undefined ? undefined : `the header has ${quote(repeated)} twice.`;
}
