import { checkOptionNames, isPlainObject } from "@munge/base/internal";
import type { PipelineSource } from "@munge/munge";
import { checkChoice, checkOption, type Data, MungeError, type WarningOptions } from "@munge/plan";
import type { Label } from "@munge/tundra";

/** What a model's file lacks, and how to prove the import. */
export interface ImportOptions extends WarningOptions {
  /** The labels of the classes, in Python's order. By default those in the file, or 0, 1 and so on. */
  labels?: readonly Label[];
  /** The class whose probability is the score. By default Python's second. */
  positive?: Label;
  /** The names of the columns, in order, for a model that was trained on an array. */
  features?: readonly string[];
  /** For a booster's categorical columns, the category that each code stands for. */
  categories?: Readonly<Record<string, readonly Label[]>>;
  /** A booster's columns that hold `true` and `false`, where its file does not say so. */
  booleans?: readonly string[];
  /** The number that XGBoost was told is missing, such as -999. Give 0 if it trained on a sparse matrix. */
  missing?: number;
  /**
   * Whether XGBoost's trees after an early stop's best round count. By default they do as in Python: for
   * a `Booster`, and not for a scikit-learn wrapper.
   */
  iterations?: "best" | "all";
  /** The trained steps whose output the model was trained on. The result then takes raw rows. */
  mungeProcedure?: PipelineSource;
  /** The column that identifies a row. */
  idVar?: string;
  /**
   * Rows with Python's own result in a column `prediction`: the value, the probability of the positive
   * class, or the class. A model that disagrees is refused.
   */
  check?: Data;
}

const NAMES = Object.keys({
  labels: true,
  positive: true,
  features: true,
  categories: true,
  booleans: true,
  missing: true,
  iterations: true,
  mungeProcedure: true,
  idVar: true,
  check: true,
  onWarning: true,
} satisfies Record<keyof ImportOptions, true>);

export function checkOptions(options: ImportOptions): void {
  checkOptionNames(options, NAMES);
  const { labels, features, categories, booleans, missing, iterations, idVar } = options;
  for (const [name, list] of Object.entries({ features, booleans })) {
    const isValid = list === undefined || (areLabels(list) && list.every(isText));
    checkOption(name, list, isValid, "a list of different names");
  }
  const wanted = "a list of different values of one type";
  checkOption("labels", labels, labels === undefined || areLabels(labels), wanted);
  const isRecord = categories === undefined || isPlainObject(categories);
  checkOption("categories", categories, isRecord, "an object with a list for each column");
  for (const [column, levels] of Object.entries(categories ?? {})) {
    checkOption(`categories.${column}`, levels, areLabels(levels), wanted);
  }
  checkOption("missing", missing, missing === undefined || typeof missing === "number", "a number");
  checkOption("idVar", idVar, idVar === undefined || isText(idVar), "a column's name");
  checkChoice("iterations", iterations, [undefined, "best", "all"]);
}

const isText = (value: unknown) => typeof value === "string";

export function areLabels(list: unknown): list is Label[] {
  if (!Array.isArray(list) || new Set(list).size < list.length) return false;
  const isLabel = (value: unknown) =>
    isText(value) || typeof value === "boolean" || Number.isFinite(value);
  return list.every((value) => isLabel(value) && typeof value === typeof list[0]);
}

/** An error that one option would mend, or has caused. */
export function optionError(option: keyof ImportOptions, problem: string): MungeError {
  return new MungeError("BAD_ARGUMENT", problem, { option });
}

/** Refuses options that this kind of file has no use for, since they would be ignored in silence. */
export function refuseOptions(
  options: ImportOptions,
  names: readonly (keyof ImportOptions)[],
  kind: string,
): void {
  const given = names.find((name) => options[name] !== undefined);
  if (given) throw optionError(given, `${kind} has no use for the option "${given}".`);
}
