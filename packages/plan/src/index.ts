export {
  type ColumnType,
  checkChoice,
  checkOption,
  DATE_FORMATS,
  type Data,
  type ErrorCode,
  type ErrorDetails,
  type Field,
  MungeError,
  type RoleOptions,
  type Roles,
  type Row,
  type Schema,
  type Value,
  type ValueOf,
  type ValueType,
  type WarningOptions,
} from "@munge/base";
export type { Explanation } from "./explain/recipe.ts";
export {
  abs,
  add,
  bin,
  ceil,
  clamp,
  cos,
  divide,
  exp,
  expm1,
  floor,
  greatest,
  least,
  log,
  log1p,
  log2,
  log10,
  multiply,
  negate,
  power,
  remainder,
  round,
  sin,
  sqrt,
  subtract,
  weightedSum,
} from "./expression/arithmetic.ts";
export { DATE_PARTS, type DatePart } from "./expression/calendar.ts";
export { lookupRow } from "./expression/join.ts";
export {
  and,
  coalesce,
  ensure,
  equal,
  greater,
  greaterOrEqual,
  ifElse,
  isMissing,
  less,
  lessOrEqual,
  lookup,
  not,
  notEqual,
  or,
} from "./expression/logic.ts";
export type { ColumnExpr, Expr } from "./expression/nodes.ts";
export type { Operand } from "./expression/operands.ts";
export { termValues } from "./expression/terms.ts";
export {
  contains,
  endsWith,
  extract,
  length,
  lower,
  matches,
  removeAccents,
  replace,
  slice,
  split,
  startsWith,
  toNumber,
  toText,
  trim,
  upper,
} from "./expression/text.ts";
export type { Tree, TreeLeaf, TreeSplit } from "./expression/tree.ts";
export { treeSum } from "./expression/tree-sum.ts";
export { concat, datePart, hasType, literal, toDate } from "./expression/values.ts";
export { parseFormula } from "./formula/formula.ts";
export { type HistoryOf, pastStatistic, pastValue } from "./history/builders.ts";
export type { Duration } from "./history/durations.ts";
export type { History, HistoryStore } from "./history/store.ts";
export type { Statistic } from "./history/totals.ts";
export { type Answered, type Learning, summarize } from "./summaries/rounds.ts";
export {
  byGroup,
  type Covariances,
  count,
  covariances,
  deviation,
  type GroupMean,
  type GroupValue,
  groupMeans,
  type LevelCount,
  levelCounts,
  maximum,
  mean,
  median,
  minimum,
  quantile,
  quantiles,
  rowCount,
  type Summary,
  termCounts,
  variance,
} from "./summaries/summary.ts";
export type { Vocabulary } from "./text/term-vector.ts";
export { type Tokenizer, tokenize } from "./text/tokens.ts";
