import { WHITE_SPACE } from "./characters.ts";
import { LONGEST_NUMBER, NUMBER_PATTERN, TEXT } from "./functions.ts";
import { findAll, parsePattern, sourceAlone } from "./pattern-syntax.ts";
import { SHORTEST_WORD, wordCharacter } from "./tokens.ts";

/** The rules of text, from which SQL that follows them is written. */
export const Text = {
  FUNCTIONS: TEXT,
  WHITE_SPACE,
  wordCharacter,
  SHORTEST_WORD,
  NUMBER_PATTERN,
  LONGEST_NUMBER,
  parsePattern,
  findAll,
  sourceAlone,
};
