import { Dates, Scalar } from "@munge/base/internal";
import { datePartReader } from "../expression/calendar.ts";
import { rowFinder } from "../expression/keyed-table.ts";
import {
  forEachMath,
  forEachText,
  type Kind,
  type Node,
  type NodeTable,
  type TextKind,
} from "../expression/nodes.ts";
import { radialScorer } from "../expression/radial.ts";
import { binIndex, checkFailure, MATH, raise } from "../expression/scalar.ts";
import { compilePattern } from "../text/compile-pattern.ts";
import { requiredOperands, TEXT } from "../text/functions.ts";
import { patternExtractor, patternReplacer, patternTester } from "../text/matching.ts";
import { forestTable } from "./forest-table.ts";
import type { TextPool } from "./text-pool.ts";

/** Computes `n` rows of a node from those of its operands. They begin at row `start` of the table. */
export type Kernel = (out: Float64Array, args: Float64Array[], n: number, start: number) => void;

/** The kinds that have a kernel. The rest are there before a block starts. */
export type ComputedKind = Exclude<
  Kind,
  | "column"
  | "literal"
  | "fold"
  | "call"
  | "result"
  | "toNumber"
  | "terms"
  | "term"
  | "termSum"
  | "past"
>;

const MISSING = Number.NaN;
const isMissing = Number.isNaN;
const LARGEST_DENSE_KEY = 1 << 20;

// The cheap operations each have a loop of their own: a shared loop would call them, not inline them.
export const KERNELS: NodeTable<Kernel, [TextPool], ComputedKind> = {
  ...forEachMath((kind) => () => mapOne(MATH[kind])),
  add: stateless((out, [a, b], n) => {
    for (let i = 0; i < n; i++) out[i] = a[i] + b[i];
  }),
  subtract: stateless((out, [a, b], n) => {
    for (let i = 0; i < n; i++) out[i] = a[i] - b[i];
  }),
  multiply: stateless((out, [a, b], n) => {
    for (let i = 0; i < n; i++) out[i] = a[i] * b[i];
  }),
  divide: stateless((out, [a, b], n) => {
    for (let i = 0; i < n; i++) out[i] = b[i] === 0 ? MISSING : a[i] / b[i];
  }),
  remainder: () => mapTwo((a, b) => a % b),
  power: () => mapTwo(raise),
  least: stateless((out, [a, b], n) => {
    for (let i = 0; i < n; i++) out[i] = Math.min(a[i], b[i]);
  }),
  greatest: stateless((out, [a, b], n) => {
    for (let i = 0; i < n; i++) out[i] = Math.max(a[i], b[i]);
  }),
  equal: stateless((out, [a, b], n) => {
    for (let i = 0; i < n; i++)
      out[i] = isMissing(a[i]) || isMissing(b[i]) ? MISSING : +(a[i] === b[i]);
  }),
  less: (node, pool) =>
    node.args[0].type === "string"
      ? mapTexts(pool, (a, b) => +(Scalar.compareText(a, b) < 0))
      : (out, [a, b], n) => {
          for (let i = 0; i < n; i++) {
            out[i] = isMissing(a[i]) || isMissing(b[i]) ? MISSING : +(a[i] < b[i]);
          }
        },
  lessOrEqual: (node, pool) =>
    node.args[0].type === "string"
      ? mapTexts(pool, (a, b) => +(Scalar.compareText(a, b) <= 0))
      : (out, [a, b], n) => {
          for (let i = 0; i < n; i++) {
            out[i] = isMissing(a[i]) || isMissing(b[i]) ? MISSING : +(a[i] <= b[i]);
          }
        },
  // Three-valued logic: a deciding operand wins, and otherwise arithmetic carries NaN through.
  and: stateless((out, [a, b], n) => {
    for (let i = 0; i < n; i++) out[i] = a[i] === 0 || b[i] === 0 ? 0 : a[i] * b[i];
  }),
  or: stateless((out, [a, b], n) => {
    for (let i = 0; i < n; i++) out[i] = a[i] === 1 || b[i] === 1 ? 1 : a[i] + b[i];
  }),
  not: stateless((out, [a], n) => {
    for (let i = 0; i < n; i++) out[i] = 1 - a[i];
  }),
  isMissing: stateless((out, [a], n) => {
    for (let i = 0; i < n; i++) out[i] = +isMissing(a[i]);
  }),
  coalesce: stateless((out, [a, b], n) => {
    for (let i = 0; i < n; i++) out[i] = isMissing(a[i]) ? b[i] : a[i];
  }),
  ifElse: stateless((out, [condition, yes, no], n) => {
    for (let i = 0; i < n; i++) {
      if (condition[i] === 1) out[i] = yes[i];
      else if (condition[i] === 0) out[i] = no[i];
      else out[i] = MISSING;
    }
  }),
  concat: (_, pool) => mapTexts(pool, (a, b) => pool.encode(a + b)),
  toDate: (_, pool) => mapText(pool, Dates.parseIso),
  parseDate: ({ format }, pool) => mapText(pool, Dates.reader(format)),
  ...forEachText(textFunction),
  matches: (node, pool) => mapText(pool, patternTester(compilePattern(node))),
  extract: (node, pool) => mapText(pool, patternExtractor(compilePattern(node), node.group)),
  replaceMatches: (node, pool) =>
    mapText(pool, patternReplacer(compilePattern(node), node.replacement)),
  datePart: ({ part, timeZone }) => mapOne(datePartReader(part, timeZone)),
  lookup,
  join({ table, args }, pool) {
    const find = rowFinder(table);
    return (out, keys, n) => {
      for (let i = 0; i < n; i++)
        out[i] = find(args.map(({ type }, k) => pool.decode(keys[k][i], type)));
    };
  },
  joined({ index, args }, pool) {
    const { values } = (args[0] as Node<"join">).table.columns[index];
    return mapOne((row) => (row < 0 ? MISSING : pool.encode(values[row])));
  },
  bin(node) {
    const cuts = Float64Array.from(node.cuts);
    return (out, [a], n) => {
      for (let i = 0; i < n; i++) out[i] = binIndex(cuts, a[i]);
    };
  },
  weightedSum:
    ({ intercept, weights }) =>
    (out, terms, n) => {
      out.fill(intercept, 0, n);
      let k = 0;
      // Four terms to a pass, added in the same order.
      for (; k + 3 < terms.length; k += 4)
        addFour(out, terms.slice(k, k + 4), weights.slice(k, k + 4), n);
      for (; k < terms.length; k++) addOne(out, terms[k], weights[k], n);
    },
  trees:
    ({ forest, args }) =>
    (out, operands, n) =>
      forestTable(forest, args.length).scoreBlock(out, operands, n),
  radialSum({ basis, args }) {
    const { inputs, score } = radialScorer(basis, args.length);
    return (out, operands, n) => {
      for (let i = 0; i < n; i++) {
        for (let k = 0; k < inputs.length; k++) inputs[k] = operands[k][i];
        out[i] = score();
      }
    };
  },
  check:
    (node, pool) =>
    (out, [a, valid], n, start) => {
      for (let i = 0; i < n; i++) {
        if (valid[i] === 0) {
          throw checkFailure(node, pool.decode(a[i], node.type), start + i);
        }
        out[i] = a[i];
      }
    },
};

/** A kernel that is shared by every evaluation, so that V8 keeps its optimised code. */
function stateless(kernel: Kernel): () => Kernel {
  return () => kernel;
}

function addOne(out: Float64Array, term: Float64Array, weight: number, n: number): void {
  for (let i = 0; i < n; i++) out[i] += weight * term[i];
}

function addFour(
  out: Float64Array,
  [a, b, c, d]: Float64Array[],
  [p, q, r, s]: number[],
  n: number,
): void {
  for (let i = 0; i < n; i++) out[i] = out[i] + p * a[i] + q * b[i] + r * c[i] + s * d[i];
}

function mapOne(f: (a: number) => number): Kernel {
  return (out, [a], n) => {
    for (let i = 0; i < n; i++) out[i] = f(a[i]);
  };
}

function mapTwo(f: (a: number, b: number) => number): Kernel {
  return (out, [a, b], n) => {
    for (let i = 0; i < n; i++) out[i] = f(a[i], b[i]);
  };
}

/** `f` sees each distinct text once. */
function mapText(pool: TextPool, f: (text: string) => Scalar): Kernel {
  const known: number[] = [];
  return mapOne((id) => {
    if (isMissing(id)) return id;
    known[id] ??= pool.encode(f(pool.text(id)));
    return known[id];
  });
}

function textFunction(node: Node<TextKind>, pool: TextPool): Kernel {
  const f = TEXT[node.kind] as (...operands: Scalar[]) => Scalar;
  const required = requiredOperands(node);
  const isRepeatable = node.args.every(({ kind }, k) => k === 0 || kind === "literal");
  const known = new Map<number, number>();
  const compute = (args: Float64Array[], i: number) => {
    for (let k = 0; k < required; k++) if (isMissing(args[k][i])) return MISSING;
    return pool.encode(f(...node.args.map(({ type }, k) => pool.decode(args[k][i], type))));
  };
  return (out, args, n) => {
    for (let i = 0; i < n; i++) {
      const found = known.get(args[0][i]);
      out[i] = found ?? compute(args, i);
      if (isRepeatable && found === undefined) known.set(args[0][i], out[i]);
    }
  };
}

function mapTexts(pool: TextPool, f: (a: string, b: string) => number): Kernel {
  return mapTwo((a, b) => (isMissing(a) || isMissing(b) ? MISSING : f(pool.text(a), pool.text(b))));
}

function lookup(node: Node<"lookup">, pool: TextPool): Kernel {
  const keys = node.keys.map((key) => pool.encode(key));
  const values = Float64Array.from(node.values, (value) => pool.encode(value));
  if (!keys.every((key) => Number.isInteger(key) && key >= 0 && key < LARGEST_DENSE_KEY)) {
    const table = new Map(keys.map((key, k) => [key, values[k]]));
    return mapTwo((key, otherwise) => (isMissing(key) ? key : (table.get(key) ?? otherwise)));
  }
  // Small whole keys, which the ids of text always are, index an array instead.
  const positions = new Int32Array(keys.reduce((a, b) => Math.max(a, b), 0) + 1).fill(-1);
  keys.forEach((key, k) => {
    positions[key] = k;
  });
  return (out, [a, otherwise], n) => {
    for (let i = 0; i < n; i++) {
      const key = a[i] | 0;
      const k = key === a[i] && key >= 0 && key < positions.length ? positions[key] : -1;
      if (k >= 0) out[i] = values[k];
      else out[i] = isMissing(a[i]) ? MISSING : otherwise[i];
    }
  };
}
