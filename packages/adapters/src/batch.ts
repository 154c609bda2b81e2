import { READ_OPTIONS } from "./formats/formats.ts";
import { parseJson } from "./formats/json/parse.ts";
import { readBatches, type TypedBatch } from "./read-batches.ts";
import { speller } from "./reading/look-alikes.ts";
import { glanceAt, readTwice } from "./survey.ts";
import { encodeFile } from "./write-table.ts";

export type Batch = TypedBatch;

/** A table that need not fit in memory: from a file's bytes to batches of rows, and back. */
export const Batch = {
  read: readBatches,
  readTwice,
  glanceAt,
  encode: encodeFile,
  parseJson,
  speller,
  READ_OPTIONS,
};
