export { type DriftOptions, type DriftReport, drift, type FeatureDrift } from "./drift.ts";
export { accuracy, type ConfusionMatrix, confusionMatrix, f1 } from "./metrics/classes.ts";
export type { ClassOptions } from "./metrics/inputs.ts";
export { auc, averagePrecision, brier, logLoss } from "./metrics/probabilities.ts";
export { mae, r2, rmse } from "./metrics/regression.ts";
export type { MetricName, Metrics } from "./metrics/summary.ts";
export { htmlReport, type ReportOptions } from "./report/index.ts";
export {
  type SearchOptions,
  type SearchRange,
  type SearchResult,
  search,
} from "./validation/search.ts";
export type { SplitOptions } from "./validation/splits.ts";
export {
  type CrossValidateOptions,
  crossValidate,
  type HoldOutOptions,
  holdOut,
  type Validation,
} from "./validation/validate.ts";
