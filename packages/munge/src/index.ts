export { compileRow } from "./compile-row.ts";
export type { Steps } from "./list.ts";
export { munge } from "./munge.ts";
export type { MungeOptions, ReplayOptions } from "./options.ts";
export { parseMungepiece, predictOnly, type Step, trainOnly } from "./parse.ts";
export { mungepieces, type Pipeline, type PipelineSource } from "./pipeline.ts";
