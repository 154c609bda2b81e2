// For the other Munge packages, which are released together with this one. Nothing here is promised.

export { formatOf } from "./write-table.ts";
export { writeAtomically } from "./writing/atomic.ts";
export { encodeTable } from "./writing/text.ts";
