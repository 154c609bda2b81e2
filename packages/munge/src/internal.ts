// For the other Munge packages, which are released together with this one. Nothing here is promised.
export { readList } from "./list.ts";
export { withOptions } from "./munge.ts";
export { checkAbsent } from "./options.ts";
export { findPipeline, joinPipelines, mungedTable, PIPELINE, Pipeline } from "./pipeline.ts";
export { targetWarning } from "./target.ts";
export { checkPipeline, trainPart, trainPieces } from "./train.ts";
