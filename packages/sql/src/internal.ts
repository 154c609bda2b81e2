// For the other Munge packages, which are released together with this one. Nothing here is promised.
export { connectTo } from "./connections/connect-to.ts";
export { tableSql } from "./dialects/dialects.ts";
export { saveTable } from "./tables/save-table.ts";
export { loadText, saveText } from "./tables/texts.ts";
export type { WriteMode } from "./tables/writing.ts";
export { sampleOn } from "./training/sample.ts";
