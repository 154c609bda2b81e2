import { type AnyFunction, Column, copyDeep, Frame, Sealed, toTable } from "@munge/base/internal";
import type { Roles, Schema } from "@munge/plan";
import { Edits, type Step, UserFunction } from "@munge/plan/internal";
import { distinctPredictArgs } from "./arguments.ts";
import { describeValue } from "./describe.ts";
import { type ColumnFunction, wire, wiringArguments } from "./plain/column-calls.ts";
import {
  columnEdits,
  runColumnFunction,
  type TypedWiring,
  withTypes,
} from "./plain/column-steps.ts";
import { rolesByInput } from "./plain/transformations.ts";
import type { Fit } from "./portable/fit.ts";
import { fitInMemory } from "./portable/in-memory.ts";
import { choicesIn } from "./selector.ts";
import { predictFitArgs, type Sides, storeLearned } from "./sides.ts";
import { formOf, type Setting } from "./step-function.ts";

export type Action = Step["action"];

/** All that training leaves behind. It holds no rows. */
export interface Training {
  readonly schema: Schema;
  readonly output: Schema;
  readonly roles: Roles;
  readonly input: object;
  readonly description: string;
  /** What was done to the training data, as far as the plan can say it. */
  readonly applied: Action;
  /** The columns to which a function of the whole table, which replay does not run, gave new values. */
  readonly altered?: readonly string[];
  /** What replay does, given the arguments of the predict function. */
  replay(args: readonly unknown[]): Action;
}

type Input = Record<string, unknown>;

/** What the train function did to the training data. */
interface Outcome {
  readonly frame: Frame;
  readonly applied: Action;
  readonly calls?: { readonly kind: string; readonly wirings: readonly TypedWiring[] };
  readonly fitted?: Fit;
}

/** Trains one step in memory. */
export function trainSides(sides: Sides, before: Frame, setting: Setting) {
  const input: Input = {};
  const outcome = runTrainSide(sides, before, input, setting);
  const { replay, fitted: predictFit } = prepareReplay(sides, before, outcome, input, setting);
  const fitted = predictFit ?? outcome.fitted;
  if (!fitted) warnOfPromises(sides, input, setting);
  const [trainsOnTable, replaysOnTable] = [sides.train, sides.predict].map(
    (side) => side && formOf(side).kind === "table",
  );
  const training: Training = {
    schema: Frame.schema(before),
    output: Frame.schema(outcome.frame),
    roles: setting.roles,
    input: Sealed.of(input).value,
    // The file keeps these words, so they must not quote an `input` that replay never reads.
    description: fitted?.description ?? describeValue(sides.predict ? input : {}),
    applied: outcome.applied,
    ...(trainsOnTable && !replaysOnTable && { altered: alteredColumns(before, outcome.frame) }),
    replay,
  };
  return { training, frame: outcome.frame };
}

/** Training has not run the predict function, and would not notice a promise that is used as a number. */
function warnOfPromises({ predict }: Sides, input: Input, { warn }: Setting): void {
  if (!predict) return;
  const form = formOf(predict);
  if (form.kind !== "portable" && UserFunction.isAsync(form.code)) {
    warn("its predict function is async, so replay will refuse it.");
  }
  const path = UserFunction.pathToPromise(input, "input");
  if (path) warn(`${path} is a promise, which a step cannot wait for. Await it before training.`);
}

function runTrainSide(sides: Sides, frame: Frame, input: Input, setting: Setting): Outcome {
  if (!sides.train) return { frame, applied: Edits.NONE };
  const form = formOf(sides.train);
  const args = copyDeep(sides.trainArgs);
  if (form.kind === "portable") {
    const { fitted, table } = fitInMemory(form.recipe, args, frame, setting, false);
    storeLearned(input, fitted);
    return { frame: table.apply(fitted.training), applied: fitted.training, fitted };
  }
  const context = Object.freeze({ input, trained: false });
  if (form.kind === "table") {
    rolesByInput.set(input, setting.roles);
    const returned = UserFunction.checkTable(
      UserFunction.invoke(form.code, toTable(frame.columns), context, ...args),
    );
    // An empty array of rows names no columns, so it is taken to have those that came in.
    const emptied = Array.isArray(returned) && returned.length === 0;
    const after = Frame.from(emptied ? toTable(frame.columns).slice(0, 0) : returned);
    const keys = frame.keys && hasSameRows(frame, after) ? frame.keys : after.keys;
    return { frame: { ...after, ...(keys && { keys }) }, applied: Edits.NONE };
  }
  const fn = form as ColumnFunction;
  const wirings = wire(fn, args, choicesIn(frame, setting.roles, setting.warn));
  // Only a function that also predicts can learn from some rows and then be replayed on the others.
  const counted =
    sides.predict === sides.train ? Frame.countedRows(frame, setting.roles) : undefined;
  const rest = args.slice(wiringArguments(fn));
  const ran = runColumnFunction(fn, wirings, frame, context, rest, counted);
  return { frame: ran.frame, applied: ran.edits, calls: { kind: fn.kind, wirings: ran.calls } };
}

/** Whether a function left every row in place, going by the columns that it did not change. */
function hasSameRows(before: Frame, after: Frame): boolean {
  if (before.rows !== after.rows) return false;
  const verdicts = [...before.columns].flatMap(([name, old]) => {
    const fresh = after.columns.get(name);
    if (!fresh) return [];
    for (let i = 0; i < before.rows; i++) {
      if (!Object.is(Column.scalarAt(old, i), Column.scalarAt(fresh, i))) return false;
    }
    return true;
  });
  // A sort may leave a few columns as they were, such as a constant or its own key.
  return verdicts.filter(Boolean).length > verdicts.length / 2;
}

/** The columns that are new, or have a value that they had not. Removing or moving rows alters none. */
function alteredColumns(before: Frame, after: Frame): string[] {
  function isAltered(old: Column | undefined, fresh: Column): boolean {
    if (!old || old === fresh) return !old;
    // Most such functions filter, and one pass shows that.
    let row = 0;
    for (let i = 0; i < before.rows && row < after.rows; i++) {
      if (Object.is(Column.scalarAt(old, i), Column.scalarAt(fresh, row))) row++;
    }
    if (row === after.rows) return false;
    const seen = new Set<unknown>();
    for (let i = 0; i < before.rows; i++) seen.add(Column.scalarAt(old, i));
    for (; row < after.rows; row++) if (!seen.has(Column.scalarAt(fresh, row))) return true;
    return false;
  }
  return [...after.columns].flatMap(([name, fresh]) =>
    isAltered(before.columns.get(name), fresh) ? name : [],
  );
}

function prepareReplay(
  sides: Sides,
  before: Frame,
  outcome: Outcome,
  input: Input,
  setting: Setting,
): { replay: Training["replay"]; fitted?: Fit } {
  if (!sides.predict) return { replay: always(Edits.NONE) };
  const form = formOf(sides.predict);
  if (form.kind === "portable") {
    const args = predictFitArgs(sides);
    const fitted = args
      ? fitInMemory(form.recipe, args, before, setting, true).fitted
      : (outcome.fitted as Fit);
    storeLearned(input, fitted);
    return { replay: always(fitted.replay), fitted };
  }
  if (form.kind === "table") return { replay: tableReplay(form.code, input, !sides.train) };
  const fn = form as ColumnFunction;
  const state = Sealed.of(input).value;
  const args = distinctPredictArgs(sides, wiringArguments(fn));
  const calls =
    outcome.calls?.kind === fn.kind && !args
      ? outcome.calls.wirings
      : typeUntriedCalls(fn, args ?? sides.trainArgs, before, outcome, state, setting);
  return { replay: columnReplay(fn, calls, state) };
}

// These three make their closures here, where no training rows are in scope to be kept alive.

function always(action: Action): Training["replay"] {
  return () => action;
}

function tableReplay(code: AnyFunction, state: Input, lenient: boolean): Training["replay"] {
  const input = Sealed.of(state);
  return (args) => ({ kind: "table", code, input, args: Sealed.of(args).value, lenient });
}

function columnReplay(
  fn: ColumnFunction,
  calls: readonly TypedWiring[],
  input: Input,
): Training["replay"] {
  return (args) => columnEdits(fn, calls, input, Sealed.of(args.slice(wiringArguments(fn))).value);
}

/**
 * Types the calls of a predict function that training did not make. An output has the type that
 * training left in that column. Only where it left none is the function run, to see.
 */
function typeUntriedCalls(
  fn: ColumnFunction,
  args: readonly unknown[],
  before: Frame,
  { frame: after, applied }: Outcome,
  input: Input,
  { roles }: Setting,
): TypedWiring[] {
  const dropped = new Set(applied.kind === "edits" ? applied.drop : []);
  return wire(fn, args, choicesIn(before, roles)).map((wiring) => {
    const columns = wiring.outputs.map(
      (name) => after.columns.get(name) ?? before.columns.get(name),
    );
    if (columns.every((column) => column !== undefined)) {
      const types = columns.map(({ type }, i) =>
        dropped.has(wiring.outputs[i]) ? undefined : type,
      );
      return withTypes(wiring, before, types);
    }
    const rest = args.slice(wiringArguments(fn));
    return runColumnFunction(fn, [wiring], before, { input, trained: true }, rest).calls[0];
  });
}
