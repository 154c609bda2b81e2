export { type ImportedOutput, importModel } from "./import-model.ts";
export type { ImportOptions } from "./options.ts";
