import type { Untyped } from "@munge/base/internal";
import type {
  Answered,
  ColumnExpr,
  ColumnType,
  Expr,
  Learning,
  Operand,
  Roles,
  Schema,
} from "@munge/plan";
import type { Selector } from "../selector.ts";

/** Text in JavaScript's expression syntax, or a plain function of a row. */
export type Formula = string | ((row: Untyped) => unknown);

/** The rest of the table that a portable bit is being trained on. */
export interface Scope {
  readonly schema: Schema;
  readonly roles: Roles;
  /** Any column, selected or not. An error if there is none of that name. */
  column(name: string): ColumnExpr;
  /** The expression of a formula. `name` is what errors call its result. */
  formula(formula: Formula, name?: string): Expr;
  /**
   * The fold of a training row, from 0. The copies of a row share a fold, and so do the rows of one
   * group or time. For `learn` and `applyInTraining` only.
   */
  fold(count: number, seed: number): Expr<"number">;
  /**
   * The time of a training row as a number, where training has a `time`. It lasts after a step has
   * dropped that column. For `learn` and `applyInTraining` only.
   */
  time(): Expr<"number"> | undefined;
  /** Tells the user of something doubtful that does not stop training. */
  warn(message: string): void;
}

/** Values by name. Use pairs or a `Map` where order matters and a name may be an integer. */
export type Named<T> = Readonly<Record<string, T>> | Iterable<readonly [string, T]>;

/** What to sort by. */
export type SortKey = Expr | { readonly by: Expr; readonly descending?: boolean };

/** What a portable bit does to a table. Every expression reads the columns as they came in. */
export interface Edits {
  /** New columns, which go last, and new values for selected columns, which stay in place. */
  readonly set?: Named<Operand>;
  readonly drop?: readonly (string | ColumnExpr)[];
  /** The new name of each old one. */
  readonly rename?: Named<string>;
  /** Keeps the rows where this is true. */
  readonly filter?: Expr<"boolean">;
  /** Draws exactly `size` rows, or that many of each level of `by`. Rows repeat if too few. */
  readonly sample?: { readonly size: number; readonly by?: Expr; readonly seed?: number };
  /** Sorts the rows. The sort is stable, and missing values go last. */
  readonly order?: SortKey | readonly SortKey[];
  /** `filter`, `sample` and `order` apply in training only, unless this is true. */
  readonly atPredict?: boolean;
}

/** The type of the values in a column of this type. */
export type Held<T extends ColumnType> = T extends "factor" ? "string" : T;

/** What both forms of portable bit say of themselves. `X` is a column, or the list of them. */
export interface Definition<
  X,
  Result,
  T extends ColumnType,
  Options,
  Learned,
  Args extends unknown[],
> {
  /** For errors, and for steps that have no name. */
  readonly name: string;
  /** The types of column that it works on; by default, all. `"string"` includes factors. */
  readonly accepts?: readonly T[];
  /** Whether to pass over the selected columns that can never be missing, which are the terms of a text. */
  readonly skipsComplete?: boolean;
  /** Every option, with its default or `undefined`. Any other is refused. */
  readonly defaults?: Options;
  /**
   * For a bit that is not called as `(selector, options)`: finds those two in its arguments. Any that it
   * returns as `unused` get a warning, and so does a selector that picks no column.
   */
  readArguments?(...args: Args): {
    selector: Selector;
    options?: Partial<NoInfer<Options>>;
    unused?: readonly unknown[];
  };
  /** Throws for a wrong option: see `checkOption` and `checkChoice`. */
  check?(options: Options): void;
  /** Says what to learn from the training data, as summaries. */
  learn?(x: X, options: Options, scope: Scope): Learning<Learned>;
  /** Says what to compute, in training and at replay alike. */
  apply(x: X, learned: Answered<Learned>, options: Options, scope: Scope): Result;
  /** Replaces `apply` for the training rows, as out-of-fold encoding must. */
  applyInTraining?(x: X, learned: Answered<Learned>, options: Options, scope: Scope): Result;
  /** Says in words what was learned. The model file keeps this. */
  describe?(x: X, learned: Answered<Learned>, options: Options): string;
}

/**
 * A portable bit that sees all of its columns at once.
 *
 * @interface
 */
export type MungebitDefinition<
  T extends ColumnType,
  Options,
  Learned,
  Args extends unknown[],
> = Definition<readonly ColumnExpr<Held<T>>[], Edits, T, Options, Learned, Args>;

/** What the column form does to one column: replaces it, drops it, or gives several for it. */
export type ColumnEdit = Expr | null | Named<Expr>;

/**
 * A portable bit that treats each of its columns alone.
 *
 * @interface
 */
export type ColumnMungebitDefinition<
  T extends ColumnType,
  Options,
  Learned,
  Args extends unknown[],
> = Definition<ColumnExpr<Held<T>>, ColumnEdit, T, Options, Learned, Args>;

/** Any definition, once its own types have done their work. */
export type Recipe = MungebitDefinition<ColumnType, Untyped, Untyped, Untyped[]>;
