// From the columns that users give to the numbers and codes that a booster's trees test.
import { quote, Scalar, show, showSome, unknownColumn } from "@munge/base/internal";
import {
  and,
  equal,
  greaterOrEqual,
  ifElse,
  less,
  lookup,
  type ValueOf,
  type ValueType,
} from "@munge/plan";
import type { Label } from "@munge/tundra";
import type { Estimate, Numeric } from "../estimate.ts";
import { type ImportOptions, optionError, refuseOptions } from "../options.ts";
import { FLOAT32_TOLERANCE, type PythonModel, type Translation } from "../python-model.ts";
import { insist } from "../refusals.ts";
import { type Feature, numberOf } from "../step-list.ts";
import { cutAtMostFloat32, cutBelowFloat32 } from "../thresholds.ts";
import type { Booster, BoosterInput } from "./booster.ts";

/** What a booster's file lacks. */
interface Settings {
  /** For each input, the category of each code. */
  readonly levels: readonly BoosterInput["levels"][];
  /** The numbers that stand for missing. */
  readonly missing: readonly number[];
}

/** A booster that is a file by itself. */
export function bareBooster(booster: Booster, options: ImportOptions): PythonModel {
  if (booster.keyword === "lightgbm") refuseOptions(options, ["missing", "iterations"], "LightGBM");
  const { categories = {}, booleans = [], features, missing } = options;
  const given = new Map(Object.entries(categories));
  const levelsOf = (name: string, i: number) => given.get(name) ?? booster.inputs[i].levels;
  return {
    keyword: booster.keyword,
    labels: booster.labels,
    inputs: booster.inputs.map(({ name, isBoolean }, i) => {
      const own = features?.[i] ?? name ?? `x${i}`;
      const levels = levelsOf(own, i);
      const first = typeof levels === "object" ? levels[0] : undefined;
      if (first !== undefined) return { name, type: typeof first as ValueType };
      return { name, type: isBoolean || booleans.includes(own) ? "boolean" : "number" };
    }),
    translate(columns, translation) {
      const names = columns.map(({ column }) => column.name);
      const stray = [...given.keys(), ...booleans].find((name) => !names.includes(name));
      if (stray !== undefined) throw unknownColumn(stray, names);
      const settings = {
        levels: names.map(levelsOf),
        missing: missing === undefined || Number.isNaN(missing) ? [] : [missing],
      };
      return boosterEstimate(booster, columns, settings, translation);
    },
  };
}

export function boosterEstimate(
  booster: Booster,
  features: readonly Feature[],
  { levels, missing }: Settings,
  translation: Translation,
): Estimate {
  insist(features.length === booster.inputs.length, "a booster does not fit the steps before it");
  if (booster.keyword === "xgboost") translation.tolerance = FLOAT32_TOLERANCE;
  for (const warning of booster.warnings) translation.warn(warning);
  const names = features.map(({ column }) => column.name);
  const unnamed = names.filter((_, i) => levels[i] === "unnamed");
  const values = features.map((feature, i) => {
    const own = levels[i];
    if (typeof own === "object") return codeOf(feature, own, translation);
    checkIsCoded(feature, own === "lost");
    return missing.reduce(unlessEqual, numberOf(feature));
  });
  if (unnamed.length > 0) {
    translation.warn(
      `The file has no names for the categories of ${showSome(unnamed)}, so the model takes their codes. To give names, pass { categories }.`,
    );
  }
  const estimate = booster.estimate(values);
  const { importances = {}, ...facts } = estimate.facts ?? {};
  const named = Object.entries(importances).map(([index, share]) => [names[+index], share]);
  return { ...estimate, facts: { ...facts, importances: Object.fromEntries(named) } };
}

function checkIsCoded({ column: { name, type } }: Feature, areNamesLost: boolean): void {
  if (type === "date") {
    const problem = `column ${quote(name)} holds dates, and a booster reads numbers.`;
    throw optionError("mungeProcedure", problem);
  }
  if (type !== "string" && !areNamesLost) return;
  throw optionError(
    "categories",
    `the file does not say which category each code of ${quote(name)} stands for. List them in the order of Python's cat.categories, in { categories }. If it held plain whole numbers, list those from 0.`,
  );
}

/** A category that training never saw is missing. */
function codeOf({ column }: Feature, levels: readonly Label[], { warn }: Translation): Numeric {
  const pairs: [ValueOf[ValueType], number][] = [];
  for (const [code, level] of levels.entries()) {
    const key = Scalar.tryFrom(level, column.type);
    if (key === undefined) {
      const problem = `column ${quote(column.name)} cannot hold the category ${show(level)}.`;
      throw optionError("categories", problem);
    }
    if (key === null) warn(`Column ${quote(column.name)} has the category "", which is missing.`);
    else pairs.push([Scalar.toValue(key, column.type) as Label, code]);
  }
  return lookup(column, pairs);
}

/** XGBoost compares a value with its `missing` in float32. A sparse matrix leaves out exactly 0. */
function unlessEqual(x: Numeric, missing: number): Numeric {
  const isSame =
    missing === 0 || !Number.isFinite(missing)
      ? equal(x, missing)
      : and(
          greaterOrEqual(x, cutBelowFloat32(missing)),
          less(x, cutAtMostFloat32(Math.fround(missing))),
        );
  return ifElse(isSame, null, x);
}
