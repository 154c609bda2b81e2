import { checkChoice, MungeError, type ValueType } from "@munge/base";
import { Dates, quote, type Scalar, Typed, within } from "@munge/base/internal";
import { STATISTICS } from "../history/totals.ts";
import { compilePattern } from "../text/compile-pattern.ts";
import { canBeEmpty, faultOfGroups, parsePattern } from "../text/pattern-syntax.ts";
import type { Tokenizer } from "../text/tokens.ts";
import { checkTimeZone, DATE_PARTS } from "./calendar.ts";
import { faultOfForest } from "./forest.ts";
import { rowsByKey } from "./keyed-table.ts";
import { forEachMath, type Kind, type Node, PARTS, type Spec } from "./nodes.ts";

type Rule<K extends Kind> = (spec: Spec<K>, args: readonly Node[]) => Typed;
type Wanted = ValueType | undefined;

/** The latest time that a Date can hold, in milliseconds. */
const LAST_DATE = 8.64e15;
const LONGEST_NGRAM = 8;
const MOST_LAG = 1_000_000;

/** Makes a node, checking its operands and parameters. Every expression comes through here. */
export function makeNode<K extends Kind>(spec: Spec<K>, args: readonly Node[] = []): Node<K> {
  const kind: K = spec.kind;
  for (const arg of args) {
    if (PARTS[arg.kind]?.includes(kind) === false) insist(false, `a ${arg.kind} has no value`);
  }
  const { type, levels } = RULES[kind](spec, args);
  return Object.freeze({ ...spec, type, ...(levels && { levels }), args }) as Node<K>;
}

/** The rule of a node whose operands and result have fixed types. */
const fixed =
  (wanted: readonly Wanted[], type: ValueType) =>
  ({ kind }: { kind: Kind }, args: readonly Node[]): Typed => {
    expectTypes(kind, args, wanted);
    return { type };
  };

const arithmetic = fixed(["number", "number"], "number");
const logic = fixed(["boolean", "boolean"], "boolean");
const ofText = fixed(["string"], "string");
const search = fixed(["string", "string"], "boolean");

function comparison({ kind }: { kind: Kind }, args: readonly Node[]): Typed {
  expectTypes(kind, args, [undefined, args[0]?.type]);
  return { type: "boolean" };
}

const RULES: { [K in Kind]: Rule<K> } = {
  ...forEachMath(() => fixed(["number"], "number")),
  add: arithmetic,
  subtract: arithmetic,
  multiply: arithmetic,
  divide: arithmetic,
  remainder: arithmetic,
  power: arithmetic,
  least: arithmetic,
  greatest: arithmetic,
  equal: comparison,
  less: comparison,
  lessOrEqual: comparison,
  and: logic,
  or: logic,
  not: fixed(["boolean"], "boolean"),
  isMissing: fixed([undefined], "boolean"),
  concat: fixed(["string", "string"], "string"),
  lower: ofText,
  upper: ofText,
  removeAccents: ofText,
  trim: ofText,
  length: fixed(["string"], "number"),
  slice: fixed(["string", "number", "number"], "string"),
  contains: search,
  startsWith: search,
  endsWith: search,
  replace: fixed(["string", "string", "string"], "string"),
  split: fixed(["string", "string", "number"], "string"),
  parseNumber: fixed(["string"], "number"),
  formatNumber: fixed(["number"], "string"),
  toDate: fixed(["string"], "date"),
  toNumber({ kind }, args) {
    expectTypes(kind, args, [args[0]?.type === "date" ? "date" : "boolean"]);
    return { type: "number" };
  },
  coalesce({ kind }, args) {
    expectTypes(kind, args, [undefined, args[0]?.type]);
    return either(args[0], args[1]);
  },
  ifElse({ kind }, args) {
    expectTypes(kind, args, ["boolean", undefined, args[1]?.type]);
    return either(args[1], args[2]);
  },
  column({ kind, type, levels, format }, args) {
    expectTypes(kind, args, []);
    insist(
      format === undefined || (type === "date" && !!Dates.reader(format)),
      "only dates have a format",
    );
    insist(!levels || type === "string", "only text has levels");
    return { type, levels };
  },
  literal({ kind, value, type }, args) {
    expectTypes(kind, args, []);
    insist(fits(value, type), `a constant is not ${Typed.WORDS[type]}`);
    return { type };
  },
  lookup({ kind, keys, values }, args) {
    expectTypes(kind, args, [undefined, undefined]);
    const [key, otherwise] = args;
    const usable = (value: Scalar) => fits(value, key.type) && isPresent(value);
    insist(keys.length === values.length, "a lookup needs a value for each key");
    insist(keys.every(usable), `each key of this lookup must be ${Typed.WORDS[key.type]}`);
    insist(new Set(keys).size === keys.length, "a lookup has a key twice");
    insist(
      values.every((value) => fits(value, otherwise.type)),
      `each value of this lookup must be ${Typed.WORDS[otherwise.type]}`,
    );
    const others = otherwise.type === "string" ? possibleText(otherwise) : undefined;
    return { type: otherwise.type, levels: others && distinctText([...values, ...others]) };
  },
  bin({ kind, cuts }, args) {
    expectTypes(kind, args, ["number"]);
    const ascending = cuts.every(
      (cut, i) => Number.isFinite(cut) && (i === 0 || cuts[i - 1] < cut),
    );
    insist(ascending, "cuts must be finite numbers in increasing order");
    return { type: "number" };
  },
  weightedSum({ kind, intercept, weights }, args) {
    expectTypes(kind, args, Array(weights.length).fill("number"));
    insist([intercept, ...weights].every(Number.isFinite), "weights must be finite numbers");
    return { type: "number" };
  },
  datePart({ kind, part, timeZone }, args) {
    expectTypes(kind, args, ["date"]);
    checkChoice("part", part, DATE_PARTS);
    checkTimeZone(timeZone);
    return { type: "number" };
  },
  trees({ kind, forest }, args) {
    expectTypes(kind, args, Array(args.length).fill("number"));
    const fault = faultOfForest(forest, args.length);
    insist(fault === undefined, fault ?? "");
    return { type: "number" };
  },
  radialSum({ kind, basis: { gamma, intercept, weights, centers } }, args) {
    expectTypes(kind, args, Array(args.length).fill("number"));
    insist(
      args.length > 0 && centers.length === weights.length * args.length,
      "a centre needs a value for each operand",
    );
    insist(
      [[gamma, intercept], weights, centers].every((numbers) => numbers.every(Number.isFinite)),
      "a radial sum must be finite",
    );
    return { type: "number" };
  },
  parseDate({ kind, format }, args) {
    expectTypes(kind, args, ["string"]);
    // Throws for a format that cannot be read.
    Dates.reader(format);
    return { type: "date" };
  },
  matches(spec, args) {
    expectTypes(spec.kind, args, ["string"]);
    checkPattern(spec);
    return { type: "boolean" };
  },
  extract(spec, args) {
    checkPattern(spec, [spec.group]);
    return ofText(spec, args);
  },
  replaceMatches(spec, args) {
    const groups = spec.replacement.filter((part) => typeof part === "number");
    const isEmpty = canBeEmpty(checkPattern(spec, groups));
    insist(
      !isEmpty,
      `/${spec.pattern}/ may match nothing, so it cannot be replaced. Write + for *`,
    );
    return ofText(spec, args);
  },
  terms({ kind, vocabulary }, args) {
    expectTypes(kind, args, ["string"]);
    checkTokenizer(vocabulary);
    const { terms, weights, counts, norm } = vocabulary;
    checkChoice("counts", counts, [undefined, "log", "binary"]);
    checkChoice("norm", norm, [undefined, "l1", "none"]);
    insist(
      terms.length > 0 && new Set(terms).size === terms.length,
      "terms must be some, and distinct",
    );
    insist(terms.every(isTerm), "a term must be text");
    const isWeight = (weight: number) => weight >= 1e-100 && weight <= 1e100;
    insist(
      weights.length === terms.length && weights.every(isWeight),
      "each term needs a weight above 0",
    );
    return { type: "number" };
  },
  term({ index }, args) {
    insist(index in bundleIn(args, "terms").vocabulary.terms, "a term must be in its vocabulary");
    return { type: "number" };
  },
  termSum({ weights }, args) {
    const { terms } = bundleIn(args, "terms").vocabulary;
    const valid = weights.length === terms.length && weights.every(Number.isFinite);
    insist(valid, "each term needs a finite weight");
    return { type: "number" };
  },
  join({ kind, table }, args) {
    const { keys, columns } = table;
    expectTypes(
      kind,
      args,
      keys.map(({ type }) => type),
    );
    insist(keys.length > 0, "a join needs a key");
    const rows = keys[0].values.length;
    for (const { type, values } of [...keys, ...columns]) {
      const valid = values.length === rows && values.every((value) => fits(value, type));
      insist(valid, `a column to join must have ${Typed.WORDS[type]} in each row`);
    }
    const index = rowsByKey(table);
    insist(index.size === rows && !index.has(undefined), "each row to join needs keys of its own");
    return { type: "number" };
  },
  joined({ index }, args) {
    const { columns } = bundleIn(args, "join").table;
    insist(index in columns, "a joined column must be in its table");
    return { type: columns[index].type };
  },
  past({ kind, statistic, size, delay }, args) {
    checkChoice("statistic", statistic, [...STATISTICS, "lag"]);
    const isLag = statistic === "lag";
    const by = args.slice(2).map(() => undefined);
    expectTypes(kind, args, [isLag ? undefined : "number", "number", ...by]);
    const isSize = isLag ? Number.isInteger(size) && size <= MOST_LAG : Number.isFinite(size);
    insist(isSize && size > 0, `a window must be longer than 0, and a lag from 1 to ${MOST_LAG}`);
    insist(Number.isFinite(delay) && delay >= 0, "a delay must be 0 or more");
    return args[0];
  },
  check({ kind }, args) {
    expectTypes(kind, args, [undefined, "boolean"]);
    return args[0];
  },
  fold({ kind, count, seed }, args) {
    expectTypes(kind, args, args.length === 0 ? [] : [undefined]);
    insist(Number.isInteger(count) && count >= 2, "there must be two folds or more");
    insist(Number.isInteger(seed), "a seed must be a whole number");
    return { type: "number" };
  },
  call({ fn }, args) {
    insist(fn.inputs.length === args.length, "a function needs an operand for each input");
    insist(fn.form !== "column" || args.length === 1, "a column function has one input");
    insist(fn.form === "columns" || fn.outputs.length === 1, "this function has one output");
    return { type: "number" };
  },
  result({ index, type }, args) {
    insist(index in bundleIn(args, "call").fn.outputs, "a result must be an output of a call");
    return { type };
  },
};

/** Refuses operands of the wrong number or type. `undefined` stands for any type. */
export function expectTypes(kind: string, args: readonly Node[], wanted: readonly Wanted[]): void {
  insist(args.length === wanted.length, `${kind} takes ${wanted.length} operands`);
  args.forEach((arg, i) => {
    const type = wanted[i];
    if (type === undefined || arg.type === type) return;
    const column = arg.kind === "column" ? arg.name : undefined;
    const subject = column === undefined ? `operand ${i + 1}` : `column ${quote(column)}`;
    const problem = `${kind} needs ${Typed.WORDS[type]}, but ${subject} is ${Typed.WORDS[arg.type]}.`;
    throw new MungeError("WRONG_TYPE", problem, { column });
  });
}

/** The one operand, which is a node of this kind. */
function bundleIn<K extends Kind>(args: readonly Node[], kind: K): Node<K> {
  insist(args.length === 1 && args[0].kind === kind, `the operand must be a ${kind}`);
  return args[0] as Node<K>;
}

function isTerm(term: string): boolean {
  return typeof term === "string" && term !== "" && !term.includes("\0");
}

export function checkTokenizer({ unit, ngrams, stopWords = [] }: Tokenizer): void {
  insist(stopWords.every(isTerm), "a stop word must be text");
  checkChoice("unit", unit, ["word", "character"]);
  const [fewest, most] = ngrams;
  const valid =
    ngrams.every(Number.isInteger) && fewest >= 1 && fewest <= most && most <= LONGEST_NGRAM;
  insist(valid, `"ngrams" must be two lengths in order, from 1 to ${LONGEST_NGRAM}`);
}

/** Gives the syntax of a valid pattern. `groups` are those that are read, where matches are located. */
function checkPattern(spec: { pattern: string; flags: string }, groups?: readonly number[]) {
  const { pattern, flags } = spec;
  insist(/^[imsuv]*$/.test(flags), "a pattern may have only the flags i, m, s, u and v");
  // Both throw: for a pattern that is not valid, and for one that is too large.
  within({}, () => new RegExp(pattern, flags));
  compilePattern(spec);
  const syntax = parsePattern(pattern, flags);
  const fault = groups && faultOfGroups(syntax, groups);
  insist(!fault, `the pattern /${pattern}/ cannot be used here: ${fault}`);
  return syntax;
}

function insist(condition: boolean, problem: string): void {
  if (!condition) throw new MungeError("BAD_ARGUMENT", `${problem}.`);
}

function isPresent(value: Scalar): boolean {
  return value !== null && !Number.isNaN(value);
}

function fits(value: Scalar, type: ValueType): boolean {
  if (type === "string") return value === null || (typeof value === "string" && value !== "");
  if (typeof value !== "number") return false;
  if (type === "number" || Number.isNaN(value)) return true;
  if (type === "boolean") return value === 0 || value === 1;
  return Number.isInteger(value) && Math.abs(value) <= LAST_DATE;
}

/** A choice between a factor and a constant, or between two factors, is a factor. */
function either(a: Node, b: Node): Typed {
  if (!a.levels && !b.levels) return { type: a.type };
  const first = possibleText(a);
  const second = possibleText(b);
  return { type: a.type, levels: first && second && distinctText([...first, ...second]) };
}

function possibleText(node: Node): readonly Scalar[] | undefined {
  return node.kind === "literal" ? [node.value] : node.levels;
}

function distinctText(values: readonly Scalar[]): readonly string[] {
  return Object.freeze([...new Set(values)].filter((value) => typeof value === "string"));
}
