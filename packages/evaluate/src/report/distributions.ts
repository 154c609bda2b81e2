import { Column, counted, Scalar } from "@munge/base/internal";
import { sum } from "../metrics/statistics.ts";
import { bars, figure, type Html, html } from "./html.ts";
import { formatPercent } from "./numbers.ts";
import { COLOURS, GREY, histogram } from "./plots.ts";
import { FEWEST_ROWS_OF_LEVEL } from "./values.ts";

const MOST_LEVELS = 6;

interface NamedColumn {
  readonly name: string;
  readonly column: Column;
  readonly weights: Float64Array;
}

/** A column that a step reads, and those that it makes from it. */
export interface ColumnChange {
  readonly input: NamedColumn;
  readonly outputs: readonly NamedColumn[];
}

/** The weights of the rows that have each level. */
type Levels = Map<string, number[]>;

/** The input's distribution beside that of the first output, or of all the outputs if they are indicators. */
export function beforeAndAfter({ input, outputs }: ColumnChange): Html {
  const isOneHot = outputs.length > 1 && outputs.every(isIndicator);
  const among = outputs.length > 1 && `the first of ${counted(outputs.length, "column")}`;
  const before = distribution("Before:", input, GREY);
  const after = isOneHot
    ? indicatorShares("After:", outputs)
    : distribution("After:", outputs[0], COLOURS[0], among);
  return html`<div class="pair change">${before}${after}</div>`;
}

function isIndicator({ column }: NamedColumn): boolean {
  return (
    column.type === "number" && column.values.every((x) => x === 0 || x === 1 || Number.isNaN(x))
  );
}

function indicatorShares(title: string, indicators: readonly NamedColumn[]): Html {
  const levels: Levels = new Map();
  for (const { name, column, weights } of indicators) {
    levels.set(name, [...weights.filter((_, i) => Column.scalarAt(column, i) === 1)]);
  }
  const { note, chart } = commonest(levels, "indicator", sum([...indicators[0].weights]));
  return figure(title, note, chart);
}

/** Bars for the levels of text and booleans, and a histogram for numbers and dates. */
function distribution(
  title: string,
  { name, column, weights }: NamedColumn,
  colour: string,
  among: string | false = false,
): Html {
  const values = Column.toArray(column);
  const total = sum([...weights]);
  const rows = [...values.keys()];
  const shareThat = (word: string, test: (value: unknown) => boolean) => {
    const weight = sum(rows.filter((i) => test(values[i])).map((i) => weights[i]));
    return weight > 0 && `${formatPercent(weight / total)} ${word}`;
  };
  const missing = shareThat("missing", Scalar.isMissing);
  const caption = (fact: string | false) =>
    [name, among, fact, missing].filter(Boolean).join(" · ");
  const present = rows.filter((i) => !Scalar.isMissing(values[i]));

  if (column.type === "string" || column.type === "boolean") {
    const levels: Levels = new Map();
    for (const i of present) {
      const level = String(values[i]);
      if (!levels.has(level)) levels.set(level, []);
      levels.get(level)?.push(weights[i]);
    }
    const { note, chart } = commonest(levels, "level", total);
    return figure(title, caption(note), chart);
  }
  const infinite = shareThat("infinite", (value) => Math.abs(Number(value)) === Infinity);
  const finite = present.filter((i) => Number.isFinite(Number(values[i])));
  const points = { values: finite.map((i) => values[i]), weights: finite.map((i) => weights[i]) };
  return figure(title, caption(infinite), finite.length > 0 && histogram(points, colour));
}

function commonest(levels: Levels, noun: string, total: number) {
  const shares = [...levels]
    .filter(([, weights]) => weights.length >= FEWEST_ROWS_OF_LEVEL)
    .map(([level, weights]) => [level, sum(weights) / total] as const)
    .sort(([, a], [, b]) => b - a)
    .slice(0, MOST_LEVELS);
  const all = counted(levels.size, noun);
  const shown =
    shares.length === 0 ? "all too rare to show" : `the commonest ${shares.length} shown`;
  return {
    note: shares.length < levels.size ? `${all}, ${shown}` : all,
    chart: bars(shares, formatPercent),
  };
}
