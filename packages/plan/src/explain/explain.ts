import { additiveOf, beforeLink } from "./additive.ts";
import { originsOf } from "./origins.ts";
import { explainRows } from "./recipe.ts";
import { countCovers } from "./tree-layout.ts";

/** The parts of an explanation that need no container. */
export const Explain = { beforeLink, additiveOf, originsOf, countCovers, rows: explainRows };
