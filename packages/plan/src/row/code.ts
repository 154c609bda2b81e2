import {
  forEachMath,
  forEachText,
  type Node,
  type NodeTable,
  type TextKind,
} from "../expression/nodes.ts";
import { trackKeyOf } from "../history/needs.ts";
import { compilePattern } from "../text/compile-pattern.ts";
import { requiredOperands } from "../text/functions.ts";
import { keyCode, literalCode } from "./literals.ts";
import type { RuntimeName } from "./runtime.ts";

/** The kinds of node whose parameters are handed to the runtime. The rest become code. */
export type ReferencedKind =
  | "trees"
  | "radialSum"
  | "terms"
  | "termSum"
  | "join"
  | "check"
  | "call"
  | "result";

/** What the code of a node may ask of the function around it. */
export interface Emitter {
  /** Evaluates `code` once, outside the function, and gives the name of its value. */
  constant(code: string): string;
  /** Code for a number. */
  number(value: number): string;
  /** The name to call a function of the runtime by. */
  runtime(name: RuntimeName): string;
  /** Code for an object that has the node's parameters and its type. */
  reference(node: Node<ReferencedKind>): string;
  /** Code that reads a column from the row and converts it. */
  read(column: Node<"column">): string;
}

/** Up to here, comparing with every cut is faster than searching. */
export const MOST_INLINE_CUTS = 12;

/**
 * The JavaScript for each kind of node, given the names of its operands. Values are `Scalar`s. The
 * function around it must declare the variable `found` if it has a lookup, and `history`, a store, if
 * it reads that.
 */
export const CODE: NodeTable<string, [operands: string[], emit: Emitter]> = {
  ...forEachMath(mathCode),
  column: (node, _, emit) => emit.read(node),
  literal: ({ value }) => literalCode(value),
  add: (_, [a, b]) => `${a} + ${b}`,
  subtract: (_, [a, b]) => `${a} - ${b}`,
  multiply: (_, [a, b]) => `${a} * ${b}`,
  divide: (_, [a, b]) => `${b} === 0 ? NaN : ${a} / ${b}`,
  remainder: (_, [a, b]) => `${a} % ${b}`,
  power: (_, [a, b], emit) => `${emit.runtime("raise")}(${a}, ${b})`,
  least: (_, [a, b]) => `Math.min(${a}, ${b})`,
  greatest: (_, [a, b]) => `Math.max(${a}, ${b})`,
  equal: (node, [a, b]) => unlessMissing(node, [a, b], `${a} === ${b} ? 1 : 0`),
  less: comparisonCode("<"),
  lessOrEqual: comparisonCode("<="),
  // Where neither side decides, the arithmetic gives NaN if either is missing.
  and: (_, [a, b]) => `${a} === 0 || ${b} === 0 ? 0 : ${a} * ${b}`,
  or: (_, [a, b]) => `${a} === 1 || ${b} === 1 ? 1 : ${a} + ${b}`,
  not: (_, [x]) => `1 - ${x}`,
  isMissing: (node, [x]) => `${isMissingCode(node.args[0], x)} ? 1 : 0`,
  coalesce: (node, [a, b]) => `${isMissingCode(node, a)} ? ${b} : ${a}`,
  ifElse: (node, [condition, yes, no]) =>
    `${condition} === 1 ? ${yes} : ${condition} === 0 ? ${no} : ${missingValueCode(node)}`,
  concat: (node, [a, b]) => unlessMissing(node, [a, b], `${a} + ${b}`),
  toNumber: (_, [x]) => x,
  toDate: (node, [x], emit) => unlessMissing(node, [x], `${emit.runtime("parseIsoDate")}(${x})`),
  trees: (node, operands, emit) =>
    scorerCode("forestScorer", `${emit.reference(node)}.forest`, operands, emit),
  radialSum: (node, operands, emit) =>
    scorerCode("radialScorer", `${emit.reference(node)}.basis`, operands, emit),
  parseDate(node, [x], emit) {
    const read = emit.constant(`${emit.runtime("dateReader")}(${literalCode(node.format)})`);
    return unlessMissing(node, [x], `${read}(${x})`);
  },
  ...forEachText(textCode),
  matches: (node, [x], emit) => patternCode("patternTester", node, [], x, emit),
  extract: (node, [x], emit) => patternCode("patternExtractor", node, [node.group], x, emit),
  replaceMatches: (node, [x], emit) =>
    patternCode("patternReplacer", node, [node.replacement], x, emit),
  terms(node, [x], emit) {
    const vocabulary = `${emit.reference(node)}.vocabulary`;
    return `${emit.constant(`new ${emit.runtime("TermVector")}(${vocabulary})`)}.read(${x})`;
  },
  term: ({ index }, [vector]) => `${vector}.values[${index}]`,
  termSum: (node, [vector], emit) =>
    `${vector}.sum(${emit.constant(`${emit.reference(node)}.weights`)})`,
  join(node, keys, emit) {
    const find = emit.constant(`${emit.runtime("rowFinder")}(${emit.reference(node)}.table)`);
    return `${find}([${keys.join(", ")}])`;
  },
  joined(node, [row], emit) {
    const { index, args } = node;
    const values = emit.constant(
      `${emit.reference(args[0] as Node<"join">)}.table.columns[${index}].values`,
    );
    return `${row} < 0 ? ${missingValueCode(node)} : ${values}[${row}]`;
  },
  past(node, [time, ...by], emit) {
    const { statistic, size, delay } = node;
    const asked = emit.constant(JSON.stringify({ key: trackKeyOf(node), statistic, size, delay }));
    return `${emit.runtime("recall")}(history, ${asked}, ${time}, [${by.join(", ")}]) ?? ${missingValueCode(node)}`;
  },
  lookup(node, [key, otherwise], emit) {
    const pairs = node.keys.map((k, i) => `[${literalCode(k)}, ${literalCode(node.values[i])}]`);
    const table = emit.constant(`new Map([${pairs.join(", ")}])`);
    const value = `(found = ${table}.get(${key})) === undefined ? ${otherwise} : found`;
    return unlessMissing(node, [key], value);
  },
  bin(node, [x], emit) {
    const { cuts } = node;
    if (cuts.length <= MOST_INLINE_CUTS) {
      const passed = cuts.map((cut) => `+(${x} >= ${emit.number(cut)})`);
      return unlessMissing(node, [x], passed.join(" + ") || "0");
    }
    const table = emit.constant(`Float64Array.from([${cuts.map(literalCode).join(", ")}])`);
    return `${emit.runtime("binIndex")}(${table}, ${x})`;
  },
  weightedSum({ intercept, weights }, terms) {
    const products = terms.map((term, i) => `${literalCode(weights[i])} * ${term}`);
    return [literalCode(intercept), ...products].join(" + ");
  },
  datePart({ part, timeZone }, [x], emit) {
    const reader = emit.runtime("datePartReader");
    const read = emit.constant(`${reader}(${literalCode(part)}, ${literalCode(timeZone)})`);
    return `${read}(${x})`;
  },
  check: (node, [x, valid], emit) =>
    `${valid} === 0 ? ${emit.runtime("fail")}(${emit.reference(node)}, ${x}) : ${x}`,
  // The only row there is falls in the first fold.
  fold: () => "0",
  call(node, operands, emit) {
    const call = emit.constant(`${emit.runtime("caller")}(${emit.reference(node)})`);
    const columns = operands.map((name, i) => `[${valueCode(node.args[i], name, emit)}]`);
    return `${call}([${columns.join(", ")}], 1)`;
  },
  result(node, [results], emit) {
    const call = emit.reference(node.args[0] as Node<"call">);
    return `${emit.runtime("takeResult")}(${emit.reference(node)}, ${call}, ${results})`;
  },
};

/** Code that converts `raw`, a value from the row, to a column's type. */
export function conversionCode(column: Node<"column">, raw: string, emit: Emitter): string {
  const { name, type, format } = column;
  let value = raw;
  if (format !== undefined) {
    const revive = emit.constant(`${emit.runtime("writtenDates")}(${literalCode(format)})`);
    value = `${revive}(${raw})`;
  }
  return `${emit.runtime("convert")}(${value}, "${type}", ${literalCode(name)}, 0)`;
}

/** One field of the row that is returned, where `variable` holds the value. Missing becomes `null`. */
export function fieldCode(key: string, node: Node, variable: string, emit: Emitter): string {
  const value =
    node.type === "number"
      ? `${variable} === ${variable} ? ${variable} : null`
      : valueCode(node, variable, emit);
  return `${keyCode(key)}: ${value},`;
}

/** A scalar as users' functions have it. */
function valueCode({ type }: Node, variable: string, emit: Emitter): string {
  if (type === "number" || type === "string") return variable;
  return `${emit.runtime("toValue")}(${variable}, "${type}")`;
}

function isMissingCode({ type }: Node, variable: string): string {
  return type === "string" ? `${variable} === null` : `${variable} !== ${variable}`;
}

function missingValueCode({ type }: Node): string {
  return type === "string" ? "null" : "NaN";
}

/** `code`, or missing where one of these leading operands is. */
function unlessMissing(node: Node, operands: readonly string[], code: string): string {
  const tests = operands.flatMap((variable, i) => {
    const arg = node.args[i];
    const isPresent = arg.kind === "literal" && arg.value !== null && !Number.isNaN(arg.value);
    return isPresent ? [] : [isMissingCode(arg, variable)];
  });
  return tests.length === 0 ? code : `${tests.join(" || ")} ? ${missingValueCode(node)} : ${code}`;
}

function mathCode(name: string) {
  return (_: Node, [x]: string[], emit: Emitter) => `${emit.runtime("MATH")}.${name}(${x})`;
}

function textCode(node: Node<TextKind>, operands: string[], emit: Emitter): string {
  const call = `${emit.runtime("TEXT")}.${node.kind}(${operands.join(", ")})`;
  return unlessMissing(node, operands.slice(0, requiredOperands(node)), call);
}

function patternCode(
  factory: "patternTester" | "patternExtractor" | "patternReplacer",
  node: Node<"matches" | "extract" | "replaceMatches">,
  settings: readonly unknown[],
  x: string,
  emit: Emitter,
): string {
  const args = [compilePattern(node), ...settings].map((data) => JSON.stringify(data));
  const apply = emit.constant(`${emit.runtime(factory)}(${args.join(", ")})`);
  return unlessMissing(node, [x], `${apply}(${x})`);
}

function comparisonCode(operator: "<" | "<=") {
  return (node: Node, [a, b]: string[], emit: Emitter) => {
    const test =
      node.args[0].type === "string"
        ? `${emit.runtime("compareText")}(${a}, ${b}) ${operator} 0`
        : `${a} ${operator} ${b}`;
    return unlessMissing(node, [a, b], `${test} ? 1 : 0`);
  };
}

/** A model that is too large to be code stays data. The row fills its scorer's inputs, and scores. */
function scorerCode(
  factory: "forestScorer" | "radialScorer",
  model: string,
  operands: readonly string[],
  emit: Emitter,
): string {
  const scorer = emit.constant(`${emit.runtime(factory)}(${model}, ${operands.length})`);
  const inputs = emit.constant(`${scorer}.inputs`);
  const assignments = operands.map((x, k) => `${inputs}[${k}] = ${x}`);
  return `(${[...assignments, `${scorer}.score()`].join(", ")})`;
}
