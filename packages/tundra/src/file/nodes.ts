import type { Scalar } from "@munge/base/internal";
import { DATE_PARTS, MungeError, type ValueType, type Vocabulary } from "@munge/plan";
import { Graph, makeNode, type Node } from "@munge/plan/internal";
import * as v from "valibot";
import { USER_FUNCTION } from "./calls.ts";
import {
  asIs,
  codec,
  type Fields,
  finite,
  finiteList,
  index,
  list,
  number,
  optional,
  type Reader,
  type RecordCodec,
  record,
  text,
  texts,
  UNSAVED,
  VALUE_TYPE,
  valueType,
  type Writer,
  withSpecialNumbers,
} from "./codec.ts";
import { INDEX, NUMBER } from "./numbers.ts";
import { FOREST, SUPPORT_VECTORS } from "./packed.ts";
import { badFile, itemAt } from "./refusals.ts";

type Kind = Node["kind"];
/** What a node is made from, beside its operands. */
type Spec<K extends Kind> = Parameters<typeof makeNode<K>>[0];

const scalar = withSpecialNumbers(v.union([NUMBER, v.string(), v.null()]));

const RADIAL_BASIS = record<Node<"radialSum">["basis"]>({
  gamma: finite,
  intercept: finite,
  weights: finiteList,
  centers: SUPPORT_VECTORS,
});

const VOCABULARY = record<Vocabulary>({
  unit: asIs(v.picklist(["word", "character"])),
  ngrams: asIs<Vocabulary["ngrams"]>(v.strictTuple([INDEX, INDEX])),
  alphanumeric: optional(asIs<boolean>(v.boolean())),
  stopWords: optional(texts),
  terms: texts,
  weights: finiteList,
  counts: optional(asIs(v.picklist(["log", "binary"]))),
  norm: optional(asIs(v.picklist(["l1", "none"]))),
});

type Table = Node<"join">["table"];

/** There may be millions, so a missing number is a short `null`. */
const CONSTANTS = codec<Table["keys"][number], { type: ValueType; values: Scalar[] }>(
  v.strictObject({ type: VALUE_TYPE, values: v.array(v.union([v.string(), v.null(), NUMBER])) }),
  ({ type, values }, writer) => ({
    type,
    values: values.map((value) => (Number.isNaN(value) ? null : scalar.write(value, writer))),
  }),
  ({ type, values }) => ({
    type,
    values: type === "string" ? values : values.map((value) => value ?? Number.NaN),
  }),
);

/**
 * How a file holds each parameter of each kind of node. The writer, the reader and the shape all come
 * from here. A `step` and a `source` are not saved, since linking the steps gives them again.
 */
const PARAMETERS: { [K in Kind]: Fields<Omit<Spec<K>, "kind">> | typeof UNSAVED } = {
  abs: {},
  ceil: {},
  cos: {},
  exp: {},
  expm1: {},
  floor: {},
  log: {},
  log10: {},
  log1p: {},
  log2: {},
  round: {},
  sin: {},
  sqrt: {},
  add: {},
  subtract: {},
  multiply: {},
  divide: {},
  remainder: {},
  power: {},
  least: {},
  greatest: {},
  equal: {},
  less: {},
  lessOrEqual: {},
  and: {},
  or: {},
  not: {},
  isMissing: {},
  coalesce: {},
  ifElse: {},
  concat: {},
  toNumber: {},
  toDate: {},
  lower: {},
  upper: {},
  removeAccents: {},
  trim: {},
  length: {},
  slice: {},
  contains: {},
  startsWith: {},
  endsWith: {},
  replace: {},
  split: {},
  parseNumber: {},
  formatNumber: {},
  column: { name: text, type: valueType, levels: optional(texts), format: optional(text) },
  literal: { value: scalar, type: valueType },
  lookup: { keys: list(withSpecialNumbers(v.union([NUMBER, v.string()]))), values: list(scalar) },
  bin: { cuts: list(number) },
  weightedSum: { intercept: number, weights: list(number) },
  datePart: { part: asIs(v.picklist(DATE_PARTS)), timeZone: text },
  trees: { forest: FOREST },
  radialSum: { basis: RADIAL_BASIS },
  parseDate: { format: text },
  matches: { pattern: text, flags: text },
  extract: { pattern: text, flags: text, group: index },
  replaceMatches: {
    pattern: text,
    flags: text,
    replacement: list(asIs<string | number>(v.union([v.string(), INDEX]))),
  },
  terms: { vocabulary: VOCABULARY },
  term: { index },
  termSum: { weights: finiteList },
  join: { table: record<Table>({ keys: list(CONSTANTS), columns: list(CONSTANTS) }) },
  joined: { index },
  past: {
    statistic: asIs(v.picklist(["lag", "count", "sum", "mean", "minimum", "maximum", "deviation"])),
    size: finite,
    delay: finite,
    source: UNSAVED,
    step: UNSAVED,
  },
  // A check with no column is made from a filter at replay, so a file never holds one.
  check: { column: { ...optional(text), shape: text.shape }, problem: text, step: UNSAVED },
  result: { index, type: valueType },
  call: { fn: USER_FUNCTION, step: UNSAVED },
  // Only training has folds.
  fold: UNSAVED,
};

const CODECS = new Map<string, RecordCodec<object>>();
for (const [kind, fields] of Object.entries(PARAMETERS)) {
  if (fields !== UNSAVED) CODECS.set(kind, record<object>(fields));
}

function codecOf(kind: string): RecordCodec<object> {
  const found = CODECS.get(kind);
  if (found) return found;
  throw new MungeError("NOT_SAVEABLE", `a ${kind} exists only in training, so it cannot be saved.`);
}

function shapeOfNode() {
  // The operands, as the places of earlier nodes in the same list.
  const args = v.optional(v.array(INDEX), []);
  const kinds = [...CODECS.keys()];
  // The kinds that have no parameters share one shape.
  const hasParameters = (kind: string) => Object.keys(codecOf(kind).shapes).length > 0;
  const operators = kinds.filter((kind) => !hasParameters(kind));
  const others = kinds
    .filter(hasParameters)
    .map((kind) => v.strictObject({ kind: v.literal(kind), ...codecOf(kind).shapes, args }));
  return v.variant("kind", [v.strictObject({ kind: v.picklist(operators), args }), ...others]);
}

/** The shape of some expressions: a flat list, with each node after its operands. */
export const NODES = v.array(shapeOfNode());

/** Gives the list of nodes for these expressions, and the way to find each node's place in it. */
export function writeNodes(roots: readonly Node[], writer: Writer) {
  const order = Graph.postOrder(roots);
  const places = new Map(order.map((node, i) => [node, i]));
  const placeOf = (node: Node) => places.get(node) as number;
  const nodes = order.map((node) => {
    writer.budget.spend(node.levels?.length ?? 0);
    const args = node.args.length > 0 ? node.args.map(placeOf) : undefined;
    return { kind: node.kind, ...codecOf(node.kind).write(node, writer), args };
  });
  return { nodes, placeOf };
}

/** Rebuilds a list of nodes, checking the types of each. Gives the way to find a value by its place. */
export function readNodes(saved: v.InferOutput<typeof NODES>, reader: Reader) {
  const nodes: Node[] = [];
  for (const entry of saved) {
    const spec = { kind: entry.kind, ...codecOf(entry.kind).read(entry, reader) };
    const operands = entry.args.map((place) => itemAt(nodes, place));
    const node = makeNode(spec as Spec<Kind>, operands);
    reader.budget.spend(node.levels?.length ?? 0);
    nodes.push(node);
  }
  return (place: number): Node => {
    const node = itemAt(nodes, place);
    if (Graph.isBundle(node)) throw badFile(`a ${node.kind} stands where a value should.`);
    return node;
  };
}
