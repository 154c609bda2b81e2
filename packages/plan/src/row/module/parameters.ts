import { type AnyFunction, within } from "@munge/base/internal";
import type { Forest } from "../../expression/forest.ts";
import type { Kind, Node, Spec } from "../../expression/nodes.ts";
import type { RadialBasis } from "../../expression/radial.ts";
import type { UserFunction } from "../../expression/user-function.ts";
import { packForest } from "../../packing/forest.ts";
import { packNumbers } from "../../packing/numbers.ts";
import type { ReferencedKind } from "../code.ts";
import { dataCode } from "../literals.ts";
import type { ModuleRuntimeName } from "./runtime.ts";

/** Decides what a module may hold of users' functions and data. Both methods throw to refuse. */
export interface UserCode {
  /** Checks a value and everything in it. `path` is what an error calls it. */
  check(value: unknown, path: string): void;
  /** A function as an expression that stands alone. */
  sourceOf(fn: AnyFunction): string;
}

/** What writing a parameter may ask of the module around it. */
interface Context {
  readonly userCode: UserCode;
  runtime(name: ModuleRuntimeName): string;
  /** The source of a packed list. It throws if the module grows too large. */
  packed(text: string): string;
}

/** Gives the source of a value. */
type Writer<T> = (value: T, context: Context) => string;

/** A writer for each field of `T`, the optional ones too. */
type Writers<T> = { readonly [P in keyof Required<T>]: Writer<T[P]> };

/** For a parameter that the node's entry in `CODE` writes into the code. */
const IN_CODE = Symbol("in code");
/** For a parameter that makes no difference to one row's result. */
const UNUSED = Symbol("unused");

type ParametersOf<K extends Kind> = Omit<Spec<K>, "kind">;
type KindWithParameters = { [K in Kind]: keyof ParametersOf<K> extends never ? never : K }[Kind];
type Entry<K extends Kind> = K extends ReferencedKind
  ? Writers<ParametersOf<K>>
  : Record<keyof ParametersOf<K>, typeof IN_CODE | typeof UNUSED>;

/** For text, finite numbers, and lists and objects of those. */
const json: Writer<unknown> = (value) => JSON.stringify(value) ?? "undefined";

/** For users' own values, and for constants that may be missing. */
const data: Writer<unknown> = (value, { userCode }) =>
  dataCode(value, (fn) => userCode.sourceOf(fn));

/** For a list that may have millions of numbers, whose literal would be slow to parse. */
const packed: Writer<readonly number[]> = (values, context) =>
  `${context.runtime("unpackNumbers")}(${context.packed(packNumbers(values))}, Float64Array)`;

/** A module only scores, so it has no use for covers. */
const forest: Writer<Forest> = (value, context) => {
  const { base, covers: _, ...lists } = packForest({ ...value, covers: undefined });
  const fields = Object.entries(lists).map(([key, text]) => `${key}: ${context.packed(text)}`);
  return `${context.runtime("unpackForest")}({ base: ${base}, ${fields.join(", ")} })`;
};

const RADIAL_BASIS: Writers<RadialBasis> = {
  gamma: json,
  intercept: json,
  weights: json,
  centers: packed,
};

const USER_FUNCTION: Writers<UserFunction> = {
  form: json,
  code: data,
  input: ({ value }, context) => `${context.runtime("seal")}(${data(value, context)})`,
  args: data,
  inputs: json,
  withheld: json,
  outputs: json,
};

const userFunction: Writer<UserFunction> = (fn, context) => {
  context.userCode.check({ code: fn.code, args: fn.args, input: fn.input.value }, "its call");
  return objectCode(USER_FUNCTION, fn, context);
};

/**
 * How a module holds each parameter of each kind of node, so that one which is added to the plan fails
 * to compile until it is here. `CODE` does the same for the kinds that have no parameters.
 */
const PARAMETERS: { [K in KindWithParameters]: Entry<K> } = {
  column: { name: IN_CODE, type: IN_CODE, format: IN_CODE, levels: UNUSED },
  literal: { value: IN_CODE, type: UNUSED },
  lookup: { keys: IN_CODE, values: IN_CODE },
  bin: { cuts: IN_CODE },
  weightedSum: { intercept: IN_CODE, weights: IN_CODE },
  datePart: { part: IN_CODE, timeZone: IN_CODE },
  parseDate: { format: IN_CODE },
  matches: { pattern: IN_CODE, flags: IN_CODE },
  extract: { pattern: IN_CODE, flags: IN_CODE, group: IN_CODE },
  replaceMatches: { pattern: IN_CODE, flags: IN_CODE, replacement: IN_CODE },
  fold: { count: UNUSED, seed: UNUSED },
  past: { statistic: IN_CODE, size: IN_CODE, delay: IN_CODE, source: IN_CODE, step: IN_CODE },
  term: { index: IN_CODE },
  joined: { index: IN_CODE },
  terms: { vocabulary: json },
  termSum: { weights: json },
  join: { table: data },
  trees: { forest },
  radialSum: { basis: (basis, context) => objectCode(RADIAL_BASIS, basis, context) },
  check: { column: json, problem: json, step: json },
  call: { fn: userFunction, step: json },
  result: { index: json, type: json },
};

/** The source of an object that has a node's parameters and its type. */
export function parametersCode(node: Node<ReferencedKind>, context: Context): string {
  const writers = { type: json, ...PARAMETERS[node.kind] };
  const step = "step" in node ? node.step : undefined;
  return within({ step }, () => objectCode<object>(writers, node, context));
}

function objectCode<T>(writers: Writers<T>, value: T, context: Context): string {
  const keys = Object.keys(writers) as (keyof T & string)[];
  const fields = keys.map((key) => `${key}: ${writers[key](value[key], context)}`);
  return `{ ${fields.join(", ")} }`;
}
