// Transformers of categories.
import { quote, Scalar } from "@munge/base/internal";
import {
  coalesce,
  type Expr,
  ensure,
  equal,
  ifElse,
  isMissing,
  literal,
  lookup,
  toNumber,
} from "@munge/plan";
import type { Label } from "@munge/tundra";
import * as v from "valibot";
import type { Numeric } from "../estimate.ts";
import { unsupported } from "../refusals.ts";
import { type Feature, listed, type Output, type PythonValue } from "../step-list.ts";
import { brief, inColumn, missingAs } from "./python-values.ts";
import { INDEX, itemAt, NUMBER, NUMBERS, oneEach, VALUE } from "./shapes.ts";
import { translator } from "./walk.ts";

const UNKNOWN = "is a category that the encoder was not fitted on.";

/** The categories that an encoder knows of one feature. */
class Categories {
  /** Each category as the column holds it, if it can. */
  private readonly keys: (Label | undefined)[];
  /** The index of the category that a missing value is, or −1. */
  private readonly ofMissing: number;
  private readonly value: Expr;

  constructor(feature: Feature, categories: readonly PythonValue[], refusesUnknown: boolean) {
    const { column, isRounded } = feature;
    const absent = categories.filter(Scalar.isMissing);
    if (absent.length > 1) {
      const [a, b] = absent.map((each) => (each === null ? "None" : brief(each)));
      const what = `column ${quote(column.name)} has the categories ${a} and ${b}, which are both missing in Munge, so it`;
      throw unsupported(what, "Replace one with the other before training.");
    }
    if (isRounded) {
      const what = `the categories of ${quote(column.name)} are computed numbers, whose last bits may differ here, so it`;
      throw unsupported(what, "Encode the column before it is transformed.");
    }
    this.keys = categories.map((category) => inColumn(category, column));
    const held = missingAs(feature);
    this.ofMissing = Scalar.isMissing(held)
      ? categories.findIndex(Scalar.isMissing)
      : categories.indexOf(held);
    const isKnown = lookup(
      column,
      this.pairs(() => true),
      false,
    );
    const isValid = coalesce(isKnown, this.ofMissing >= 0);
    this.value = refusesUnknown ? ensure(column, isValid, UNKNOWN) : column;
  }

  private pairs<T>(resultOf: (index: number) => T): [Label, T][] {
    return this.keys.flatMap((key, index) => (key === undefined ? [] : [[key, resultOf(index)]]));
  }

  /** A number for each category, and one for any other value. NaN is missing. */
  coded(codeOf: (index: number) => number, unknown: number): Numeric {
    const orNull = (code: number) => (Number.isNaN(code) ? null : code);
    const pairs = this.pairs((index) => orNull(codeOf(index)));
    const found = lookup(this.value, pairs, orNull(unknown)) as Numeric;
    const ofMissing = orNull(this.ofMissing < 0 ? unknown : codeOf(this.ofMissing));
    return ofMissing === null ? found : ifElse(isMissing(this.value), ofMissing, found);
  }

  /** 1 for this category, and else 0. */
  indicator(index: number): Numeric {
    const key = itemAt(this.keys, index);
    if (index === this.ofMissing) return toNumber(isMissing(this.value));
    return key === undefined ? literal(0) : coalesce(toNumber(equal(this.value, key)), 0);
  }
}

const ONE_HOT = v.object({
  refusesUnknown: v.boolean(),
  columns: v.array(
    v.object({
      categories: v.array(VALUE),
      indicators: v.array(
        v.object({ members: v.array(INDEX), isInfrequent: v.boolean(), takesUnknown: v.boolean() }),
      ),
    }),
  ),
});

export const oneHot = translator(ONE_HOT, ({ columns, refusesUnknown }, features) => {
  const outputs = oneEach(columns, features).flatMap(({ categories, indicators }, i) => {
    const known = new Categories(features[i], categories, refusesUnknown);
    const { name } = features[i].column;
    return indicators.map(({ members, isInfrequent, takesUnknown }): Output => {
      if (!isInfrequent) {
        const value = known.indicator(members[0]);
        return { name: `${name}_${suffixOf(categories[members[0]])}`, value };
      }
      const rare = new Set(members);
      const value = known.coded((index) => Number(rare.has(index)), Number(takesUnknown));
      return { name: `${name}_infrequent`, value };
    });
  });
  return { outputs, lines: linesOf(columns, features) };
});

const RECODER = v.object({
  refusesUnknown: v.boolean(),
  columns: v.array(
    v.object({
      categories: v.array(VALUE),
      codings: v.array(
        v.object({ values: NUMBERS, unknown: NUMBER, suffix: v.optional(v.string()) }),
      ),
    }),
  ),
});

/** `OrdinalEncoder` and `TargetEncoder`, which give each category a number. */
export const recode = translator(RECODER, ({ columns, refusesUnknown }, features) => {
  const outputs = oneEach(columns, features).flatMap(({ categories, codings }, i) => {
    const known = new Categories(features[i], categories, refusesUnknown);
    const { name } = features[i].column;
    return codings.map(({ values, unknown, suffix }): Output => {
      oneEach(values, categories);
      const value = known.coded((index) => values[index], unknown);
      return { name: suffix === undefined ? name : `${name}_${suffix}`, value };
    });
  });
  return { outputs, lines: linesOf(columns, features) };
});

function suffixOf(category: PythonValue): string {
  return Scalar.isMissing(category) ? "missing" : String(category);
}

function linesOf(
  columns: readonly { categories: readonly PythonValue[] }[],
  features: readonly Feature[],
): string[] {
  return columns.map(
    ({ categories }, i) =>
      `${features[i].column.name}: ${listed(categories.map(suffixOf), "level")}`,
  );
}
