import { checkOptionNames, locate, show, type Untyped, within } from "@munge/base/internal";
import { type ColumnExpr, type ColumnType, checkOption, type Expr, MungeError } from "@munge/plan";
import { isExpr, Rounds } from "@munge/plan/internal";
import { mungebit, mungepiece, type PortableMungebit } from "../constructors.ts";
import { describeValue } from "../describe.ts";
import type { Mungepiece } from "../mungepiece.ts";
import type { Selector } from "../selector.ts";
import { withForm } from "../step-function.ts";
import type {
  ColumnEdit,
  ColumnMungebitDefinition,
  Edits,
  MungebitDefinition,
  Recipe,
  Scope,
} from "./definition.ts";
import { entriesOf } from "./edits.ts";

/** The arguments of most bits. With none, a bit takes every feature that it accepts. */
export type SelectorAndOptions<Options> = [selector?: Selector, options?: Partial<Options>];

type NoOptions = Record<string, never>;

const KEYS = [
  "name",
  "accepts",
  "skipsComplete",
  "defaults",
  "readArguments",
  "check",
  "learn",
  "apply",
  "applyInTraining",
  "describe",
];

/**
 * Defines a portable bit that sees all of its columns at once, and returns edits to the table.
 *
 * @example
 * ```ts
 * const total = defineMungebit({
 *   name: "total",
 *   accepts: ["number"],
 *   apply: (columns) => ({ set: { total: weightedSum(columns, columns.map(() => 1)) } }),
 * });
 * munge([{ a: 2, b: 5 }], [total(["a", "b"])]).objects(); // → [{ a: 2, b: 5, total: 7 }]
 * ```
 */
export function defineMungebit<
  T extends ColumnType = ColumnType,
  Options extends object = NoOptions,
  Learned = NoOptions,
  Args extends unknown[] = SelectorAndOptions<Options>,
>(definition: MungebitDefinition<T, Options, Learned, Args>): PortableMungebit<Args> {
  checkDefinition(definition);
  return toBit(definition as Untyped, definition);
}

function toBit<Args extends unknown[]>(recipe: Recipe, definition: object): PortableMungebit<Args> {
  const step = (...args: Args): Mungepiece => mungepiece(mungebit(bit), args);
  const bit: PortableMungebit<Args> = Object.assign(step, { portable: true as const });
  Object.defineProperty(bit, "name", { value: recipe.name });
  return withForm(bit, { kind: "portable", recipe, definition });
}

/**
 * Defines a portable bit that treats each of its columns alone. `apply` returns the column's new
 * value, `null` to drop it, or named expressions to replace it with several.
 *
 * @example
 * ```ts
 * const clipper = defineColumnMungebit({
 *   name: "clipper",
 *   accepts: ["number"],
 *   defaults: { tail: 0.01 },
 *   learn: (x, { tail }) => ({ low: quantile(x, tail), high: quantile(x, 1 - tail) }),
 *   apply: (x, { low, high }) => clamp(x, low, high),
 * });
 * munge([{ x: 0 }, { x: 10 }, { x: 20 }], [clipper("x", { tail: 0.25 })]).array("x");
 * // → [5, 10, 15]
 * ```
 */
export function defineColumnMungebit<
  T extends ColumnType = ColumnType,
  Options extends object = NoOptions,
  Learned = NoOptions,
  Args extends unknown[] = SelectorAndOptions<Options>,
>(definition: ColumnMungebitDefinition<T, Options, Learned, Args>): PortableMungebit<Args> {
  checkDefinition(definition);
  return toBit(overColumns(definition as Untyped), definition);
}

function checkDefinition(definition: { name: string; apply: unknown }): void {
  checkOptionNames(definition, KEYS);
  const { name, apply } = definition;
  checkOption("name", name, typeof name === "string" && name !== "", "text");
  checkOption("apply", apply, typeof apply === "function", "a function");
}

type ColumnRecipe = ColumnMungebitDefinition<ColumnType, Untyped, Untyped, Untyped[]>;

function overColumns(recipe: ColumnRecipe): Recipe {
  const { learn, apply, applyInTraining, describe } = recipe;
  return {
    ...recipe,
    *learn(columns, options, scope) {
      const each = columns.map((x) =>
        learnColumn(x, () => (learn ? learn(x, options, scope) : {})),
      );
      const learned = yield* Rounds.together(each) as Generator<unknown, unknown[], unknown>;
      return Object.fromEntries(columns.map(({ name }, i) => [name, learned[i]]));
    },
    apply: editEach(apply),
    applyInTraining: applyInTraining && editEach(applyInTraining),
    describe(columns, learned, options) {
      const lines = columns.map((x) => {
        const account = describe?.(x, learned[x.name], options) ?? describeValue(learned[x.name]);
        return account === "" ? x.name : `${x.name}: ${account}`;
      });
      return lines.join("\n") || "no columns were selected";
    },
  };
}

function* learnColumn(x: ColumnExpr, learn: () => unknown): Rounds<unknown> {
  try {
    return yield* Rounds.from(learn());
  } catch (thrown) {
    throw locate(thrown, { column: x.name });
  }
}

function editEach(apply: ColumnRecipe["apply"]) {
  return (
    columns: readonly ColumnExpr[],
    learned: Untyped,
    options: unknown,
    scope: Scope,
  ): Edits => {
    const drop: string[] = [];
    const set = columns.flatMap((x) =>
      within({ column: x.name }, () => {
        const entries = columnsFor(x, apply(x, learned[x.name], options, scope));
        if (!entries.some(([name]) => name === x.name)) drop.push(x.name);
        return entries;
      }),
    );
    return { set, drop };
  };
}

function columnsFor(x: ColumnExpr, edit: ColumnEdit): (readonly [string, Expr])[] {
  if (edit === null) return [];
  if (isExpr(edit)) return [[x.name, edit]];
  if (typeof edit === "object") return entriesOf(edit as Exclude<ColumnEdit, Expr | null>);
  const problem = `apply must return an expression, named expressions or null, not ${show(edit)}.`;
  throw new MungeError("BAD_RESULT", problem);
}
