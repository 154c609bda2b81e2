import * as v from "valibot";
import { CLASSIFIER } from "./classifier.ts";
import { DECISION } from "./decision.ts";
import { SAVED_FUNCTION } from "./functions.ts";
import { MEANS } from "./means.ts";
import { INDEX } from "./numbers.ts";
import { PIPELINE } from "./pipeline.ts";
import { PROFILE } from "./profile.ts";
import { USER_DATA } from "./read-value.ts";

/**
 * The shape of format 2, which files are written in. Files of format 1 are read by it too, after
 * `upgrade`: so what it adds to format 1 is optional, or is filled in there.
 */
export const MODEL = v.strictObject({
  keyword: v.string(),
  ...PIPELINE.entries,
  classifier: CLASSIFIER,
  decision: DECISION.shape,
  profile: PROFILE.shape,
  means: MEANS.shape,
  defaultArgs: USER_DATA,
  args: USER_DATA,
  internal: USER_DATA,
  hooks: v.strictObject({ predictPreMunge: v.array(INDEX), predictPostMunge: v.array(INDEX) }),
  /** Every other part refers to a function by its place in this list. */
  functions: v.array(SAVED_FUNCTION),
});

export type SavedModel = v.InferOutput<typeof MODEL>;
