import { Column, counted, Scalar } from "@munge/base/internal";
import { equalBins, groupedBy } from "./bins.ts";
import { FEWEST_ROWS_OF_LEVEL, formatValue } from "./values.ts";

const MOST_LEVELS = 12;
const RANGES = 5;

/** Some rows that have a value, or a range of values, in common. */
export interface Slice {
  readonly name: string;
  readonly rows: readonly number[];
}

/** Parts all the rows of a column: by its levels, or where it has many numbers or dates, by ranges. */
export function slicesOf(column: Column): Slice[] {
  const values = Column.toArray(column);
  const rows = [...values.keys()];
  const present = rows.filter((i) => !Scalar.isMissing(values[i]));
  const missing = rows.filter((i) => Scalar.isMissing(values[i]));
  const slices = column.type === "string" ? byLevel(present, values) : byNumber(present, values);
  return missing.length > 0 ? [...slices, { name: "(missing)", rows: missing }] : slices;
}

/** The commonest levels in the order of their names, and then the others together. */
function byLevel(rows: readonly number[], values: readonly unknown[]): Slice[] {
  const levels = [...groupedBy(rows, (i) => String(values[i]))];
  levels.sort(([, a], [, b]) => b.length - a.length);
  const common = levels.filter(([, own]) => own.length >= FEWEST_ROWS_OF_LEVEL);
  const shown = common.slice(0, MOST_LEVELS).sort(([a], [b]) => Scalar.compareText(a, b));
  const slices = shown.map(([level, own]) => ({ name: formatValue(level), rows: own }));
  const others = levels.slice(shown.length);
  if (others.length === 0) return slices;
  const name = `(${counted(others.length, "other level")})`;
  return [...slices, { name, rows: others.flatMap(([, own]) => own) }];
}

function byNumber(rows: readonly number[], values: readonly unknown[]): Slice[] {
  const numbers = values.map(Number);
  const ascending = rows.toSorted((a, b) => numbers[a] - numbers[b]);
  const distinct = [...groupedBy(ascending, (i) => numbers[i]).values()];
  const ones = numbers.map(() => 1);
  const groups = distinct.length <= MOST_LEVELS ? distinct : equalBins(rows, numbers, ones, RANGES);
  return groups.map((own) => {
    const [low, high] = [own[0], own[own.length - 1]].map((i) => formatValue(values[i]));
    return { name: low === high ? low : `${low} to ${high}`, rows: own };
  });
}
