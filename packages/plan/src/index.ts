export { DATE_FORMATS } from "./data/date-formats.ts";
export type { RoleOptions, Roles } from "./data/roles.ts";
export type { ColumnType, Field, Row, Schema, Value, ValueType } from "./data/schema.ts";
export type { Data } from "./data/table.ts";
export { type ErrorCode, type ErrorDetails, MungeError } from "./errors/error.ts";
export { checkChoice, checkOption } from "./errors/options.ts";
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
export {
  concat,
  datePart,
  hasType,
  literal,
  matches,
  toDate,
  toNumber,
} from "./expression/values.ts";
export { parseFormula } from "./formula/formula.ts";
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
  variance,
} from "./summaries/summary.ts";
