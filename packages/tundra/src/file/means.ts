import type { TermMeans } from "../trained.ts";
import { type Codec, finiteList, list, optional, record, texts } from "./codec.ts";

/** What a linear model's contributions are measured from, if it has that. */
export const MEANS: Codec<TermMeans | undefined> = optional(
  record<TermMeans>({ columns: texts, values: list(finiteList) }),
);
