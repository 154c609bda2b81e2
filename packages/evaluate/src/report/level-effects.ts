// The effect of a column of levels, or of free text.
import { counted } from "@munge/base/internal";
import { mean } from "../metrics/statistics.ts";
import { groupedBy, meanOf } from "./bins.ts";
import type { EffectChart, EffectPoints } from "./effect-points.ts";
import { html, signedBars } from "./html.ts";
import { formatNumber, formatSigned } from "./numbers.ts";
import { FEWEST_ROWS_OF_LEVEL, formatValue } from "./values.ts";

/** How many bars to keep at each end. */
const MOST_AT_EACH_END = 4;
/** Free text has many distinct values, of several words each. */
const FREE_TEXT = { values: 20, words: 2.5 };

type Group = readonly [name: string, rows: readonly number[]];

/** The mean contribution of each level, or of the rows that have each word, the highest first. */
export function levelEffect({ values, contributions, weights }: EffectPoints): EffectChart {
  const rows = [...values.keys()];
  const present = rows.filter((i) => values[i] !== null);
  const levels = [...groupedBy(present, (i) => String(values[i])).values()];
  const isText =
    levels.length > FREE_TEXT.values &&
    mean(present.map((i) => wordsIn(values[i]).length)) >= FREE_TEXT.words;
  const groups = isText
    ? byWord(present, values)
    : levels.map((own): Group => [formatValue(values[own[0]]), own]);

  const barOf = ([name, own]: Group) => {
    const label = html`${name} <small>(${formatNumber(own.length)})</small>`;
    return [label, meanOf(own, contributions, weights)] as const;
  };
  const isCommon = ([, own]: Group) => own.length >= FEWEST_ROWS_OF_LEVEL;
  const ranked = groups
    .filter(isCommon)
    .map(barOf)
    .sort(([, a], [, b]) => b - a);
  const shown = ranked.filter(
    (_, k) => k < MOST_AT_EACH_END || k >= ranked.length - MOST_AT_EACH_END,
  );
  const rare = isText ? [] : groups.filter((group) => !isCommon(group)).flatMap(([, own]) => own);
  const rest: Group[] = [
    ["(rare levels)", rare],
    ["(missing)", rows.filter((i) => values[i] === null)],
  ];
  const entries = [...shown, ...rest.filter(([, own]) => own.length > 0).map(barOf)];

  const kind = isText ? "By the words in the text." : "By level.";
  const all = counted(ranked.length, isText ? "common word" : "common level");
  const limit = shown.length < ranked.length ? ` The highest and lowest of ${all}.` : "";
  return { note: kind + limit, chart: signedBars(entries, formatSigned) };
}

function wordsIn(value: unknown): string[] {
  return (
    String(value)
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? []
  );
}

function byWord(rows: readonly number[], values: readonly unknown[]): Group[] {
  const uses = rows.flatMap((row) =>
    [...new Set(wordsIn(values[row]))].map((word) => ({ row, word })),
  );
  return [...groupedBy(uses.keys(), (k) => uses[k].word)].map(([word, own]) => [
    formatValue(word),
    own.map((k) => uses[k].row),
  ]);
}
