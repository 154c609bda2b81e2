import type { AnyFunction, Untyped } from "@munge/base/internal";
import type { Data, Roles } from "@munge/plan";
import type { Histories } from "@munge/plan/internal";
import type { ColumnTable } from "arquero";
import type { Recipe } from "./portable/definition.ts";

/** What a plain function is told beside its data. */
export interface StepContext<Input = Untyped> {
  /** Write what you learn here in training. It is read-only afterwards. */
  readonly input: Input;
  /** False in training, and true at replay. */
  readonly trained: boolean;
}

/** A plain function of the whole table. */
export type StepFunction<Input = Untyped> = (
  data: ColumnTable,
  context: StepContext<Input>,
  ...args: Untyped[]
) => Data;

/** What a function that a step is made of really does. */
export type Form =
  | { readonly kind: "table" | "column" | "columns"; readonly code: AnyFunction }
  | { readonly kind: "portable"; readonly recipe: Recipe; readonly definition: object };

/** The steps before one, each with what it did to the training rows. */
export type StepsBefore = ConstructorParameters<typeof Histories.Sourcer>[0];

/** What a step is trained under. */
export interface Setting {
  /** The trained steps that made the data of the raw rows. */
  readonly before?: StepsBefore;
  /** The raw rows that are the history of the data, in memory. */
  readonly history?: unknown;
  readonly roles: Roles;
  warn(message: string): void;
}

const FORM = Symbol.for("munge.form");

export function withForm<F extends AnyFunction>(fn: F, form: Form): F {
  return Object.defineProperty(fn, FORM, { value: form });
}

export function formOf(fn: AnyFunction): Form {
  return (fn as { [FORM]?: Form })[FORM] ?? { kind: "table", code: fn };
}

/** The name that a function goes by. It may be empty. */
export function nameOf(fn: AnyFunction): string {
  const form = formOf(fn);
  return form.kind === "portable" ? form.recipe.name : form.code.name;
}
