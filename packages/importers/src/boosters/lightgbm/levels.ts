// The file lists the levels of each pandas column of the category type, in order, but not which columns
// those were. Training takes the unordered ones as categories, and the ordered ones as numbers.
import type { Label } from "@munge/tundra";
import * as v from "valibot";
import { insist, shaped } from "../../refusals.ts";
import type { BoosterInput } from "../booster.ts";

type Levels = BoosterInput["levels"];

/** What the file says of the values that a column had in training. */
interface Column {
  readonly isCategorical: boolean;
  /** The largest value: −1 if none was recorded, and `Infinity` if the values cannot be codes. */
  readonly lastCode: number;
}

/** Bounds the search, which has a cell for each pair of a list and a column. */
const MOST_PAIRS = 10_000_000;

const LISTS = v.nullable(v.array(v.array(v.unknown())));

/** The levels of each input, from its `feature_infos`. */
export function levelsOf(
  infos: readonly string[],
  declared: readonly number[],
  pandasCategories: unknown,
): Levels[] {
  const isDeclared = new Set(declared);
  const columns = infos.map((info, i) => columnOf(info, isDeclared.has(i)));
  if (pandasCategories === undefined) {
    return columns.map(({ isCategorical }) => (isCategorical ? "unnamed" : undefined));
  }
  const lists = shaped(LISTS, pandasCategories) ?? [];
  insist(lists.length <= columns.length, "it has more lists of categories than features");
  const lengths = lists.map(({ length }) => length);
  const matches = plainMatches(columns, lengths) ?? possibleMatches(columns, lengths);
  const levels = distinctLevels(lists);
  return matches.map((places) => {
    const choices = new Set(places.map((place) => levels[place]));
    return choices.size === 1 ? [...choices][0] : "lost";
  });
}

/** An info is `none`, or `[least:most]` for numbers, or codes with colons between them. */
function columnOf(info: string, isDeclared: boolean): Column {
  if (info === "none") return { isCategorical: isDeclared, lastCode: -1 };
  const isRange = info.startsWith("[");
  const values = (isRange ? info.slice(1, -1) : info).split(":").map(Number);
  const areCodes = values.every((value) => Number.isInteger(value) && (!isRange || value >= 0));
  const lastCode = areCodes ? values.reduce((a, b) => Math.max(a, b)) : Number.POSITIVE_INFINITY;
  return { isCategorical: !isRange, lastCode };
}

/** Equal lists become one object, since it does not matter which of them a column had. */
function distinctLevels(lists: readonly unknown[][]): Levels[] {
  const known = new Map<string, Levels>();
  return lists.map((list) => {
    const key = JSON.stringify(list.every(isLabel) && list);
    if (!known.has(key)) known.set(key, list.every(isLabel) ? list : "lost");
    return known.get(key);
  });
}

function isLabel(value: unknown): value is Label {
  return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

/** For each column, the places of the lists that it may have had. */
type Matches = number[][];
const NO_LIST = -1;

/** The usual case: there is one list for each categorical column, and nothing speaks against that. */
function plainMatches(columns: readonly Column[], lengths: readonly number[]): Matches | undefined {
  const categorical = columns.filter(({ isCategorical }) => isCategorical);
  if (lengths.length === 0) return columns.map(() => [NO_LIST]);
  if (categorical.length !== lengths.length) return undefined;
  // Numbers that were declared to be categories, beside an ordered column, give the same counts.
  const ranges = new Set(
    columns.flatMap((column) => (column.isCategorical ? [] : column.lastCode)),
  );
  const fits = ({ lastCode }: Column, i: number) => {
    const last = lengths[i] - 1;
    return lastCode === last || lastCode < 0 || (lastCode < last && !ranges.has(last));
  };
  if (!categorical.every(fits)) return undefined;
  const places = new Map(categorical.map((column, i) => [column, i]));
  return columns.map((column) => [places.get(column) ?? NO_LIST]);
}

/** With more lists than categorical columns, each of those has one, unless their codes forbid it. */
function possibleMatches(columns: readonly Column[], lengths: readonly number[]): Matches {
  if (columns.length * lengths.length > MOST_PAIRS) return columns.map(() => []);
  const hasOrdered = columns.filter(({ isCategorical }) => isCategorical).length < lengths.length;
  const matches =
    (hasOrdered
      ? alignments(columns, lengths, ({ isCategorical }) => !isCategorical)
      : undefined) ?? alignments(columns, lengths, () => true);
  insist(matches !== undefined, "its lists of categories do not fit its features");
  return matches;
}

/** Of all the ways to give the lists to columns in order, what each column gets in any. */
function alignments(
  columns: readonly Column[],
  lengths: readonly number[],
  mayHaveNone: (column: Column) => boolean,
): Matches | undefined {
  const fits = (column: Column, place: number) => column.lastCode < lengths[place];
  // `canFinish[i][place]`: the columns from `i` on can take just the lists from `place` on.
  const canFinish = [...columns, undefined].map(() => new Uint8Array(lengths.length + 1));
  canFinish[columns.length][lengths.length] = 1;
  const canSkip = (i: number, place: number) =>
    mayHaveNone(columns[i]) && canFinish[i + 1][place] === 1;
  const canTake = (i: number, place: number) =>
    fits(columns[i], place) && canFinish[i + 1][place + 1] === 1;
  for (let i = columns.length - 1; i >= 0; i--) {
    for (let place = 0; place <= lengths.length; place++) {
      canFinish[i][place] = Number(canSkip(i, place) || canTake(i, place));
    }
  }
  if (!canFinish[0][0]) return undefined;

  let reached = [0];
  return columns.map((_, i) => {
    const skipped = reached.filter((place) => canSkip(i, place));
    const taken = reached.filter((place) => canTake(i, place));
    reached = [...new Set([...skipped, ...taken.map((place) => place + 1)])];
    return skipped.length > 0 ? [NO_LIST, ...taken] : taken;
  });
}
