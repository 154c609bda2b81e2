import { marginsOf } from "./margins.ts";
import { learnMeans, meansIn } from "./means.ts";
import { reasonsOf, valuesOf } from "./reasons.ts";

/** What other packages need of explanations, beside a container's `explain`. */
export const Explanations = { reasonsOf, valuesOf, marginsOf, meansIn, learnMeans };
