import { checkOptionNames } from "@munge/base/internal";
import type { Data } from "@munge/plan";
import {
  COMMON_OPTIONS,
  type CrossValidateOptions,
  type HoldOutOptions,
  type MakeModel,
} from "./options.ts";
import type { Validation } from "./results.ts";
import { silenceOf } from "./silence.ts";
import { validator } from "./validator.ts";

/**
 * Trains the steps and the classifier afresh for each fold, and scores the rows that it left out.
 *
 * @example
 * ```ts
 * const rows = Array.from({ length: 20 }, (_, x) => ({ x, y: 2 * x }));
 * const { metrics } = await crossValidate(() => tundraContainer({ ...lm, defaultArgs: { target: "y" } }), rows);
 * metrics; // → { rmse: 0, mae: 0, r2: 1 }
 * ```
 */
export async function crossValidate(
  make: MakeModel,
  data: Data,
  options: CrossValidateOptions = {},
): Promise<Validation> {
  checkOptionNames(options, ["folds", ...COMMON_OPTIONS]);
  return validate(make, data, options);
}

/** Trains the steps and the classifier on most of the rows, and scores the rest. */
export async function holdOut(
  make: MakeModel,
  data: Data,
  options: HoldOutOptions = {},
): Promise<Validation> {
  checkOptionNames(options, ["share", ...COMMON_OPTIONS]);
  const share = options.share ?? 0.2;
  return validate(make, data, { ...options, share });
}

async function validate(
  make: MakeModel,
  data: Data,
  options: CrossValidateOptions & HoldOutOptions,
): Promise<Validation> {
  const { run, warn } = validator(make, data, options);
  const validation = await run({}, options.onProgress);
  const silence = silenceOf(validation);
  if (silence) warn(silence);
  return validation;
}
