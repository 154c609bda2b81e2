// The largest contributions of each row, with the values that they come from.
import { Column, Source, Typed } from "@munge/base/internal";
import type { Data, Value } from "@munge/plan";
import { columnNode, Plan, Program } from "@munge/plan/internal";
import type { TundraContainer } from "../container.ts";
import type { ExplainOptions } from "./explainer.ts";

export interface Reason {
  readonly column: string;
  /** The raw value, or for a feature that was made of several columns, its own. `null` if it is missing. */
  readonly value: Value;
  readonly contribution: number;
}

/** For each row, up to `count` reasons, those furthest from 0 first. `null` for a row with no score. */
export function reasonsOf(
  model: TundraContainer,
  data: Data,
  count: number,
  options: ExplainOptions = {},
): (Reason[] | null)[] {
  const columns = new Map<string, ArrayLike<unknown>>();
  function valueAt(column: string, row: number): Value {
    if (!columns.has(column)) columns.set(column, valuesOf(model, data, column, options));
    const value = columns.get(column)?.[row] ?? null;
    return Number.isNaN(value) ? null : (value as Value);
  }
  return model.explain(data, options).map((explanation, row) => {
    if (!explanation) return null;
    const largest = Object.entries(explanation.contributions)
      .filter(([, contribution]) => contribution !== 0)
      .sort(([, a], [, b]) => Math.abs(b) - Math.abs(a))
      .slice(0, count);
    return largest.map(([column, contribution]) => ({
      column,
      value: valueAt(column, row),
      contribution,
    }));
  });
}

/** What each row has in the column that a contribution is named for. */
export function valuesOf(
  model: TundraContainer,
  data: Data,
  reason: string,
  { history, absent }: ExplainOptions = {},
): ArrayLike<unknown> {
  const { plan } = model.pipeline;
  const { column = reason, steps = 0 } = model.explainer().origins.get(reason) ?? {};
  const schema = Plan.schemaAt(plan, steps);
  const field = schema.find(({ name }) => name === column);
  const source = Source.open(data);
  if (!field || (steps === 0 && !source.has(column))) return [];
  // A first step may be there to mend values that do not have their column's type.
  if (steps === 0 && plan.steps[0]?.action.kind === "table")
    return Column.values(source.read(column));
  if (steps === 0) return Column.toArray(Column.from(source.read(column), Typed.of(field), column));
  const part = {
    ...plan,
    steps: plan.steps.slice(0, steps),
    output: schema,
    absent: absent ?? plan.absent,
  };
  const program = new Program(part, [{ name: column, value: columnNode(field) }]);
  const [found] = program.run(data, { keepRows: true, history }).columns.values();
  return Column.values(found);
}
