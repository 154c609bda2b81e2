import {
  type AnyFunction,
  checkOptionNames,
  mergeOptions,
  quote,
  show,
  Typed,
  unknownColumn,
} from "@munge/base/internal";
import { type ColumnExpr, type Expr, type Field, MungeError, parseFormula } from "@munge/plan";
import { columnNode, Edits, Histories, type Node, Rounds } from "@munge/plan/internal";
import { describeValue } from "../describe.ts";
import { type Choices, selectFirst } from "../selector.ts";
import type { StepsBefore } from "../step-function.ts";
import { completeColumns } from "./complete.ts";
import type { Recipe, Scope } from "./definition.ts";
import { checkNames, checkReplayable, toPlanEdits } from "./edits.ts";
import { passingOverZeroWeights } from "./zero-weights.ts";

/** The table that a portable bit is trained on. It holds no rows, so it may as well stand for a database. */
export interface TrainingTable extends Choices {
  /** The trained steps that made it of the raw rows. */
  readonly before?: StepsBefore;
  rowFunction(code: AnyFunction, output: string): Node;
  fold(count: number, seed: number): Node;
  /** The time of each row as a number. It is called only where the roles name one. */
  time(): Node;
  warn(message: string): void;
}

/** A trained portable bit. */
export interface Fit {
  readonly learned: unknown;
  readonly training: Edits;
  readonly replay: Edits;
  readonly description: string;
}

/** Trains a portable bit. One that is `replayOnly` may rename a column that training lacks. */
export function* fit(
  recipe: Recipe,
  args: readonly unknown[],
  table: TrainingTable,
  replayOnly: boolean,
): Rounds<Fit> {
  const fields = new Map(table.schema.map((field) => [field.name, field]));
  const ofTrainingRows = new Set<Node>();
  const scope = scopeOf(table, fields, ofTrainingRows);
  const { names: selected, options } = readArguments(recipe, args, table, fields);
  const skipped = recipe.skipsComplete ? completeColumns(table.before ?? []) : undefined;
  const names = selected.filter((name) => !skipped?.has(name));
  const columns = names.map(scope.column);

  const sourcer = new Histories.Sourcer(table.before ?? [], table.schema);
  const learning = Rounds.from(recipe.learn ? recipe.learn(columns, options, scope) : {});
  const learned = yield* Rounds.rewritten(learning, (roots) => sourcer.of(roots));
  const edits = recipe.apply(columns, learned, options, scope);
  const replay = toPlanEdits(edits, "replay");
  checkReplayable(replay, ofTrainingRows);
  const trainingEdits = recipe.applyInTraining?.(columns, learned, options, scope);
  const training = passingOverZeroWeights(toPlanEdits(trainingEdits ?? edits, "training"), table);
  if (!replayOnly) {
    checkNames(training, table.schema, names);
    checkNames(replay, table.schema, names);
  }
  const description = recipe.describe?.(columns, learned, options) ?? describeValue(learned);
  return {
    learned,
    training: sourcer.edits(Edits.withBothSpellings(training)),
    replay: Edits.withBothSpellings(replay),
    description,
  };
}

function readArguments(
  recipe: Recipe,
  args: readonly unknown[],
  table: TrainingTable,
  fields: ReadonlyMap<string, Field>,
) {
  // A function's `length` leaves out a parameter that has a default, as its options usually have.
  const mostArguments = Math.max(2, (recipe.readArguments?.length ?? 0) + 1);
  if (args.length > mostArguments) {
    const problem = `${recipe.name} got ${args.length} arguments. Put several columns in a list.`;
    throw new MungeError("BAD_ARGUMENT", problem);
  }
  const read = recipe.readArguments?.(...args);
  const [selector, given = {}] = read ? [read.selector, read.options] : args;
  const defaults = recipe.defaults ?? {};
  checkOptionNames(given, Object.keys(defaults));
  const options = mergeOptions(defaults, given as object);
  recipe.check?.(options);

  const isAccepted = (name: string) => accepts(recipe, fields.get(name) as Field);
  if (!read && args.length === 0) {
    return { names: selectFirst([], table).filter(isAccepted), options };
  }
  const names = selectFirst([selector], table);
  for (const argument of read?.unused ?? []) {
    if (argument !== undefined) table.warn(`${recipe.name} has no use for ${show(argument)}.`);
  }
  const asksForNone = Array.isArray(selector) && selector.length === 0;
  if (read && !asksForNone && names.length === 0) table.warn("its selector picks no column.");
  const column = names.find((name) => !isAccepted(name));
  if (column === undefined) return { names, options };
  const wanted = recipe.accepts?.map((type) => Typed.WORDS[type]).join(" or ");
  const found = Typed.WORDS[(fields.get(column) as Field).type];
  const problem = `${recipe.name} needs ${wanted}, but column ${quote(column)} is ${found}.`;
  throw new MungeError("WRONG_TYPE", problem, { column });
}

function accepts({ accepts: types }: Recipe, { type }: Field): boolean {
  return !types || types.includes(type) || (type === "factor" && types.includes("string"));
}

function scopeOf(
  table: TrainingTable,
  fields: ReadonlyMap<string, Field>,
  ofTrainingRows: Set<Node>,
): Scope {
  const { schema, roles, warn } = table;
  const functions = new Map<AnyFunction, Node>();
  const trainingOnly = (node: Node) => {
    ofTrainingRows.add(node);
    return node as Expr<"number">;
  };
  return {
    schema,
    roles,
    warn,
    column(name): ColumnExpr {
      const field = fields.get(name);
      if (field) return columnNode(field);
      throw unknownColumn(name, fields.keys());
    },
    formula(formula, name = "formula") {
      if (typeof formula !== "function") return parseFormula(formula, schema);
      if (!functions.has(formula)) functions.set(formula, table.rowFunction(formula, name));
      return functions.get(formula) as Node;
    },
    fold: (count, seed) => trainingOnly(table.fold(count, seed)),
    time: () => (roles.time === undefined ? undefined : trainingOnly(table.time())),
  };
}
