export { allOf, except, isBoolean, isCategorical, isDate, isNumeric } from "@munge/mungebit";
export { type FrequencyEncoderOptions, frequencyEncoder } from "./categories/frequency-encoder.ts";
export { type OneHotEncoderOptions, oneHotEncoder } from "./categories/one-hot-encoder.ts";
export { type OrdinalEncoderOptions, ordinalEncoder } from "./categories/ordinal-encoder.ts";
export { type RareLevelGrouperOptions, rareLevelGrouper } from "./categories/rare-level-grouper.ts";
export { type RegexFactorOptions, regexFactor } from "./categories/regex-factor.ts";
export {
  type RestoreCategoricalVariablesOptions,
  restoreCategoricalVariables,
} from "./categories/restore-categorical-variables.ts";
export { type TargetEncoderOptions, targetEncoder } from "./categories/target-encoder.ts";
export {
  type Replacements,
  type ValueReplacerOptions,
  valueReplacer,
} from "./categories/value-replacer.ts";
export { dropVariables } from "./columns/drop-variables.ts";
export { type GroupStatisticOptions, groupStatistic } from "./columns/group-statistic.ts";
export { type InteractionsOptions, interactions } from "./columns/interactions.ts";
export { type JoinerOptions, joiner } from "./columns/joiner.ts";
export { type PcaOptions, pca } from "./columns/pca.ts";
export { renamer } from "./columns/renamer.ts";
export { selectVariables } from "./columns/select-variables.ts";
export { newVariable, replaceVariable } from "./columns/variables.ts";
export { type DateFeaturesOptions, dateFeatures } from "./dates/date-features.ts";
export { type DateParserOptions, dateParser } from "./dates/date-parser.ts";
export { type LagOptions, lag } from "./history/lag.ts";
export type { HistoryOptions } from "./history/options.ts";
export { type RollingOptions, rolling } from "./history/rolling.ts";
export { type SinceLastOptions, sinceLast } from "./history/since-last.ts";
export {
  type DropPercentMissingOptions,
  dropPercentMissing,
} from "./missing/drop-percent-missing.ts";
export { type ImputerOptions, imputer } from "./missing/imputer.ts";
export { type DiscretizerOptions, discretizer } from "./numbers/discretizer.ts";
export { type LogTransformerOptions, logTransformer } from "./numbers/log-transformer.ts";
export { type PowerTransformerOptions, powerTransformer } from "./numbers/power-transformer.ts";
export {
  type QuantileTransformerOptions,
  quantileTransformer,
} from "./numbers/quantile-transformer.ts";
export { type RemoveOutliersOptions, removeOutliers } from "./numbers/remove-outliers.ts";
export { type ScalerOptions, scaler } from "./numbers/scaler.ts";
export { truncator } from "./numbers/truncator.ts";
export { type WinsorizerOptions, winsorizer } from "./numbers/winsorizer.ts";
export { type BalanceClassesOptions, balanceClasses } from "./rows/balance-classes.ts";
export { dropMissingRows } from "./rows/drop-missing-rows.ts";
export type { RowOptions } from "./rows/keeping.ts";
export { type OrdererOptions, orderer } from "./rows/orderer.ts";
export { selectRows } from "./rows/select-rows.ts";
export { type DropCorrelatedOptions, dropCorrelated } from "./selection/drop-correlated.ts";
export { dropSingleValueVariables } from "./selection/drop-single-value-variables.ts";
export {
  type SureIndependenceScreenOptions,
  sureIndependenceScreen,
} from "./selection/sure-independence-screen.ts";
export { type StringEncoderOptions, stringEncoder } from "./text/string-encoder.ts";
export { type TextCleanerOptions, textCleaner } from "./text/text-cleaner.ts";
export { type TfidfOptions, tfidf } from "./text/tfidf.ts";
