// LightGBM's text: a header and trees, each of `key=value` lines, and then its parameters.
import { parseJson } from "../../bytes/json.ts";
import { damaged, insist } from "../../refusals.ts";

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const WORDS = new Map([
  ["inf", Number.POSITIVE_INFINITY],
  ["-inf", Number.NEGATIVE_INFINITY],
  ["nan", Number.NaN],
  ["-nan", Number.NaN],
]);

/** The header, or one tree. */
export class Section {
  private readonly values = new Map<string, string>();

  /** `place` is what an error calls it. */
  constructor(
    text: string,
    private readonly place: string,
  ) {
    for (const [, key, value] of text.matchAll(/^(\w+)=?([^\n]*)/gm)) this.values.set(key, value);
  }

  has(key: string): boolean {
    return this.values.has(key);
  }

  /** If a `count` is given, there must be just that many. */
  words(key: string, count?: number): string[] {
    const value = this.values.get(key);
    // A tree of one leaf may leave out the lists of its splits.
    if (value === undefined && count !== 0) throw damaged(`${this.place} has no "${key}".`);
    const words = value?.match(/[^ ]+/g) ?? [];
    const fits = count === undefined || words.length === count;
    insist(fits, `"${key}" has the wrong length in ${this.place}`);
    return words;
  }

  numbers(key: string, count?: number): number[] {
    return this.words(key, count).map((word) => {
      const number = NUMBER.test(word) ? Number(word) : WORDS.get(word);
      if (number === undefined) throw damaged(`"${key}" is not all numbers in ${this.place}.`);
      return number;
    });
  }

  /** Whole numbers that are not negative. */
  counts(key: string, count?: number): number[] {
    const numbers = this.numbers(key, count);
    const areCounts = numbers.every((number) => Number.isInteger(number) && number >= 0);
    insist(areCounts, `"${key}" is not valid in ${this.place}`);
    return numbers;
  }

  count(key: string): number {
    return this.counts(key, 1)[0];
  }
}

export interface Sections {
  readonly header: Section;
  readonly trees: readonly Section[];
  /** The indices of the features that training was told are categories. */
  readonly declared: readonly number[];
  /** The JSON of `pandas_categorical`. It is `undefined` if Python did not save the file. */
  readonly pandasCategories: unknown;
}

export function sectionsOf(file: string): Sections {
  const [body, rest] = cutAt(file.replaceAll("\r\n", "\n"), "\nend of trees\n");
  const [parameters, trailer] = cutAt(rest, "\nend of parameters");
  const [header, ...trees] = body.split(/\nTree=\d+(?=\n)/);
  const declared = /\n\[categorical_feature: ([\d,]+)\]/.exec(parameters)?.[1].split(",") ?? [];
  return {
    header: new Section(header, "the header"),
    trees: trees.map((tree, i) => new Section(tree, `tree ${i}`)),
    declared: declared.map(Number),
    pandasCategories: pandasCategoriesOf(trailer.trim()),
  };
}

function cutAt(text: string, marker: string): [before: string, after: string] {
  const at = text.indexOf(marker);
  insist(at >= 0, `it has no "${marker.trim()}", so it may have been cut short`);
  return [text.slice(0, at), text.slice(at + marker.length)];
}

function pandasCategoriesOf(trailer: string): unknown {
  if (trailer === "") return undefined;
  const key = "pandas_categorical:";
  const lastLine = trailer.slice(trailer.lastIndexOf("\n") + 1);
  insist(lastLine.startsWith(key), "its last line is not valid, so it may have been cut short");
  return parseJson(lastLine.slice(key.length));
}
