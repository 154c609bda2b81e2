export { type DriftOptions, type DriftReport, drift } from "./drift/drift.ts";
export type { FeatureDrift } from "./drift/feature.ts";
export { accuracy, type ConfusionMatrix, confusionMatrix, f1 } from "./metrics/classes.ts";
export {
  type PinballOptions,
  pinballLoss,
  poissonDeviance,
  type TweedieOptions,
  tweedieDeviance,
} from "./metrics/losses.ts";
export type { ClassOptions, MetricOptions } from "./metrics/options.ts";
export { auc, averagePrecision, brier, logLoss } from "./metrics/probabilities.ts";
export { mae, r2, rmse } from "./metrics/regression.ts";
export type { MetricName, Metrics } from "./metrics/summary.ts";
export { htmlReport } from "./report/index.ts";
export type { ReportOptions } from "./report/options.ts";
export type { SearchRange } from "./validation/grid.ts";
export type { CrossValidateOptions, HoldOutOptions } from "./validation/options.ts";
export type { Validation } from "./validation/results.ts";
export {
  type SearchOptions,
  type SearchResult,
  search,
} from "./validation/search.ts";
export type { SplitOptions } from "./validation/splits.ts";
export { crossValidate, holdOut } from "./validation/validate.ts";
