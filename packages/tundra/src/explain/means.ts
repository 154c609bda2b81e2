// A linear model's contributions are measured from the means of its terms, which training keeps.
import { type Column, Frame, Typed } from "@munge/base/internal";
import { type Expr, mean, multiply, type Schema, summarize, toNumber } from "@munge/plan";
import { columnNode, MemoryTable, type Node } from "@munge/plan/internal";
import type { ModelExpression } from "../scoring/scorer.ts";
import type { TermMeans } from "../trained.ts";
import { additiveMargins } from "./margins.ts";

/** More columns than this at once are slower, for the memory that they hold. */
const TERMS_AT_ONCE = 100;

/** The distinct terms of a model's margins, and the way from their means to what is kept. */
function termsOf(expression: ModelExpression) {
  const margins = additiveMargins(expression) ?? [];
  const all = margins.flatMap(({ terms }) => terms);
  const nodes = [...new Set(all.map(({ node }) => node))];
  function keep(found: readonly number[]): TermMeans | undefined {
    const meanOf = new Map(nodes.map((node, i) => [node, found[i]]));
    const columns = [...new Set(all.map(({ column }) => column))];
    const values = margins.map(({ terms }) => {
      const sums = new Map(columns.map((column) => [column, 0]));
      for (const { node, weight, column } of terms) {
        sums.set(column, (sums.get(column) as number) + weight * (meanOf.get(node) as number));
      }
      return [...sums.values()];
    });
    const areKnown = columns.length > 0 && values.every((list) => list.every(Number.isFinite));
    return areKnown ? { columns, values } : undefined;
  }
  return { nodes, keep };
}

function weightIn(schema: Schema, weights: string | undefined): Expr<"number"> | undefined {
  const field = schema.find(({ name }) => name === weights);
  if (!field) return undefined;
  const column = columnNode(field) as Expr;
  return Typed.of(field).type === "number" ? (column as Expr<"number">) : toNumber(column);
}

/** The means over munged rows. */
export function meansIn(expression: ModelExpression, frame: Frame, weights?: string) {
  const { nodes, keep } = termsOf(expression);
  const table = new MemoryTable(frame);
  const weight = nodes.length > 0 && weightIn(Frame.schema(frame), weights);
  const shares = weight
    ? (table.evaluate([weight as Node])[0] as Column<"number">).values
    : new Float64Array(frame.rows).fill(1);
  const total = shares.reduce((sum, share) => sum + share, 0);
  const found: number[] = [];
  for (let start = 0; start < nodes.length; start += TERMS_AT_ONCE) {
    const some = nodes.slice(start, start + TERMS_AT_ONCE);
    const stored = some.map((node) =>
      node.kind === "column" ? frame.columns.get(node.name) : undefined,
    );
    const computed = table.evaluate(some.filter((_, i) => !stored[i])).reverse();
    for (const column of stored) {
      found.push(meanOfColumn((column ?? computed.pop()) as Column<"number">, shares, total));
    }
  }
  return keep(found);
}

/** A term of a text is read without its zeros. */
function meanOfColumn(column: Column<"number">, weights: Float64Array, total: number): number {
  const { entries } = column;
  const values = (entries ?? column).values;
  let sum = 0;
  for (let i = 0; i < values.length; i++) {
    sum += (weights[entries ? entries.rows[i] : i] / total) * values[i];
  }
  return total > 0 ? sum : Number.NaN;
}

/** The same from summaries, for rows that are not in memory. */
export function* learnMeans(expression: ModelExpression, schema: Schema, weights?: string) {
  const { nodes, keep } = termsOf(expression);
  if (nodes.length === 0) return undefined;
  const weight = weightIn(schema, weights);
  const terms = nodes as Expr[] as Expr<"number">[];
  if (!weight) return keep(yield* summarize(terms.map((term) => mean(term))));
  const weighted = terms.map((term) => mean(multiply(term, weight)));
  const [total, ...sums] = yield* summarize([mean(weight), ...weighted]);
  return keep(sums.map((sum) => sum / total));
}
