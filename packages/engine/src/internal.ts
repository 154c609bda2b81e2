// For the built-in engines and the command, which are released together with this package.
export { extendModel } from "./extend.ts";
export { typePaths } from "./modules.ts";
export { dataStage } from "./stages/data.ts";
export { evaluateStage } from "./stages/evaluate.ts";
export { exportStage } from "./stages/export.ts";
export { importStage } from "./stages/import.ts";
export { modelStage } from "./stages/model.ts";
export { adapterFor, withinProject } from "./storage-adapter.ts";
