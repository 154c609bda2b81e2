import { MungeError } from "@munge/base";
import { Column, type Frame, showSome } from "@munge/base/internal";
import { columnsRead } from "../expression/graph.ts";
import type { Node } from "../expression/nodes.ts";
import { covariancesOf, type Term, toTerm } from "./covariances.ts";
import { groupMeansOf, levelCountsOf, splitByGroup } from "./groups.ts";
import {
  type Extent,
  extentOf,
  extentOfEntries,
  type Moments,
  momentsOf,
  safeScale,
} from "./moments.ts";
import { quantilesOf } from "./quantiles.ts";
import { infiniteValue, nothingToLearn, overflow } from "./refusals.ts";
import type { Rounds } from "./rounds.ts";
import type { Question, SummaryKind } from "./summary.ts";
import { termCountsOf } from "./terms.ts";

/**
 * Answers every round from a table in memory, or from its `counted` rows alone, and pauses after each.
 * `evaluate` is told of the columns that are computed already.
 */
export function* passesInMemory<T>(
  rounds: Rounds<T>,
  frame: Frame,
  evaluate: (nodes: readonly Node[], known: Iterable<readonly [Node, Column]>) => Column[],
  counted?: Uint32Array,
): Generator<undefined, T> {
  // An iterative fit asks about the same terms each round, so the last round's columns are reused.
  let operands = new Map<Node, Operand>();
  const rows = counted?.length ?? frame.rows;
  let turn = rounds.next();
  while (!turn.done) {
    const previous = operands;
    const nodes = [...new Set(turn.value.flatMap((question) => question.args))];
    const kept = [...previous].map(([node, { whole }]) => [node, whole] as const);
    const columns = evaluate(nodes, kept);
    // The operands that are the table's own columns are kept for good: they take no more memory.
    operands = new Map([...previous].filter(([node]) => node.kind === "column"));
    for (const [i, node] of nodes.entries())
      operands.set(node, previous.get(node) ?? new Operand(node, columns[i], counted));
    turn = rounds.next(turn.value.map((question) => answer(question, operands, rows)));
    yield;
  }
  return turn.value;
}

/** A column, with the passes over it that several summaries share. */
class Operand {
  readonly column: Column;
  #extent: Extent | undefined;
  #moments: Moments | undefined;
  #term: Term | undefined;

  constructor(
    readonly node: Node,
    /** Its values in every row of the table. */
    readonly whole: Column,
    private readonly counted?: Uint32Array,
  ) {
    this.column = counted ? Column.take(whole, counted) : whole;
  }

  get values(): Float64Array {
    return (this.column as Column<"number">).values;
  }

  get term(): Term {
    this.#term ??= toTerm(this.values);
    return this.#term;
  }

  get count(): number {
    const { column } = this;
    if (column.type === "string")
      return column.codes.reduce((n, code) => (code >= 0 ? n + 1 : n), 0);
    this.#extent ??= column.entries ? extentOfEntries(column.entries) : extentOf(this.values);
    return this.#extent.count;
  }

  /** Refuses a column that has an infinite value, or none. */
  get extent(): Extent {
    if (this.count === 0) throw nothingToLearn(this.node);
    this.refuseInfinite();
    return this.#extent as Extent;
  }

  refuseInfinite(): void {
    if (this.count === 0) return;
    const { minimum, maximum } = this.#extent as Extent;
    if (Number.isFinite(minimum) && Number.isFinite(maximum)) return;
    const index = this.values.findIndex((x) => Math.abs(x) === Number.POSITIVE_INFINITY);
    throw infiniteValue(this.node, this.counted?.[index] ?? index);
  }

  moment(name: keyof Moments): number {
    this.#moments ??= momentsOf(this.values, this.extent);
    if (Number.isFinite(this.#moments[name])) return this.#moments[name];
    throw overflow(this.node);
  }
}

type Answer<K extends SummaryKind> = (
  args: Operand[],
  question: Question<K>,
  rows: number,
) => unknown;

const ANSWERS: { [K in SummaryKind]: Answer<K> } = {
  rowCount: (_, __, rows) => rows,
  count: ([x]) => x.count,
  mean: ([x]) => x.moment("mean"),
  variance: ([x]) => x.moment("variance"),
  deviation: ([x]) => x.moment("deviation"),
  minimum: ([x]) => x.extent.minimum,
  maximum: ([x]) => x.extent.maximum,
  quantiles([x], { probabilities, single }) {
    const found = quantilesOf(x.values, x.extent, probabilities);
    return single ? found[0] : found;
  },
  levelCounts([x]) {
    if (x.column.type === "number") x.refuseInfinite();
    return levelCountsOf(x.column);
  },
  termCounts: ([x], question) => termCountsOf(x.column as Column<"string">, question),
  groupMeans([group, { values, extent }]) {
    return groupMeansOf(group.column, values, safeScale(Math.max(-extent.minimum, extent.maximum)));
  },
  byGroup([group, x], { inner }) {
    x.refuseInfinite();
    return splitByGroup(group.column, x.values).map(({ level, values }) => {
      const part = new Map([[x.node, new Operand(x.node, { type: "number", values })]]);
      return { level, count: values.length, value: answer(inner, part, values.length) };
    });
  },
  covariances(args, question, rows) {
    const terms = question.weighted ? args.slice(0, -1) : args;
    const columns = terms.map(({ term }) => term);
    const result = covariancesOf(columns, rowWeights(args, question.weighted, rows));
    if (!(result.weight > 0)) {
      const problem = `no row has a value for each of ${showSome(columnsRead(question.args))}.`;
      throw new MungeError("NOTHING_TO_LEARN", problem);
    }
    const huge = terms.find((_, j) => !Number.isFinite(result.matrix[j][j]));
    if (huge) throw overflow(huge.node);
    return result;
  },
};

/** The weight of each row, or NaN where any operand is missing. */
function rowWeights(args: readonly Operand[], weighted: boolean, rows: number): Float64Array {
  const last = args[args.length - 1];
  if (weighted && last.extent.minimum < 0) {
    throw new MungeError("BAD_VALUE", `a weight is negative: ${last.extent.minimum}.`);
  }
  const weights = weighted ? last.values.slice() : new Float64Array(rows).fill(1);
  for (const { values, extent } of args) {
    if (extent.count === rows) continue;
    for (let i = 0; i < rows; i++) if (Number.isNaN(values[i])) weights[i] = Number.NaN;
  }
  return weights;
}

function answer<K extends SummaryKind>(
  question: Question<K>,
  operands: ReadonlyMap<Node, Operand>,
  rows: number,
): unknown {
  const args = question.args.map((node) => operands.get(node) as Operand);
  return ANSWERS[question.kind as K](args, question, rows);
}
