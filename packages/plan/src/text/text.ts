import { WHITE_SPACE } from "./characters.ts";
import { LONGEST_NUMBER, NUMBER_PATTERN, TEXT } from "./functions.ts";
import { findAll, parsePattern, sourceAlone } from "./pattern-syntax.ts";

/** The rules of text, from which SQL that follows them is written. */
export const Text = {
  FUNCTIONS: TEXT,
  WHITE_SPACE,
  NUMBER_PATTERN,
  LONGEST_NUMBER,
  parsePattern,
  findAll,
  sourceAlone,
};
