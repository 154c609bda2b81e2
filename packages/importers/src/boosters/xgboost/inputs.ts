import { insist } from "../../refusals.ts";
import type { BoosterInput } from "../booster.ts";
import { checkSize } from "../sizes.ts";
import type { Encoding, Learner } from "./document.ts";

/** XGBoost's numbers for uint8, uint16, uint32 and uint64, which it may save as if they had a sign. */
const UNSIGNED_TYPES = [10, 12, 14, 16];

export function inputsOf(learner: Learner, encodings: readonly Encoding[] = []): BoosterInput[] {
  const { feature_names: names, feature_types: types } = learner;
  const count = learner.learner_model_param.num_feature;
  checkSize(count, "features");
  const fits = [names, types, encodings].every(({ length }) => length === 0 || length === count);
  insist(fits, "its lists of features differ in length");
  return Array.from({ length: count }, (_, i) => {
    const hasLevels = types[i] === "c" || encodings[i]?.values.length > 0;
    return {
      name: names[i],
      isBoolean: types[i] === "i",
      levels: hasLevels ? levelsOf(encodings[i]) : undefined,
    };
  });
}

function levelsOf(encoding: Encoding | undefined): BoosterInput["levels"] {
  if (!encoding || encoding.values.length === 0) return "unnamed";
  const values = Array.from(encoding.values);
  if (encoding.offsets) return namesOf(values, Array.from(encoding.offsets));
  const isUnsigned = UNSIGNED_TYPES.includes(encoding.type ?? 0);
  const isExact = (value: number) => Number.isSafeInteger(value) && !(isUnsigned && value < 0);
  return values.every(isExact) ? values : "lost";
}

function namesOf(bytes: readonly number[], offsets: readonly number[]): string[] | "lost" {
  // XGBoost takes a count of characters for a count of bytes. Past ASCII, that cuts the names apart.
  if (bytes.some((byte) => byte < 0 || byte > 127)) return "lost";
  const ascend = offsets.every((offset, i) => offset >= (offsets[i - 1] ?? 0));
  insist(ascend && offsets.at(-1) === bytes.length, "the names of its categories are not valid");
  const text = new TextDecoder().decode(Uint8Array.from(bytes));
  return offsets.slice(1).map((end, i) => text.slice(offsets[i], end));
}
