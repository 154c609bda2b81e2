export { type ReadOptions, readTable } from "./read-table.ts";
export { type WriteOptions, writeTable } from "./write-table.ts";
