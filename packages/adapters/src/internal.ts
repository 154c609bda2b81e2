// For the other Munge packages, which are released together with this one. Nothing here is promised.
export { formatOf } from "./formats.ts";
export { file } from "./places/file.ts";
export { type Batch, readBatches } from "./read-batches.ts";
export { encodeFile } from "./write-table.ts";
export { writeAtomically } from "./writing/atomic.ts";
