import { Source } from "@munge/base/internal";
import { Pipeline } from "@munge/munge/internal";
import { type Data, type History, MungeError } from "@munge/plan";
import { type Plan, Program } from "@munge/plan/internal";
import type { TundraContainer } from "@munge/tundra";
import { signatureOf } from "@munge/tundra/internal";
import { type Rows, toRows } from "./rows.ts";

/** Something that can be run on a table and on one row. */
export interface Subject {
  batch(rows: Rows): Rows;
  /** Runs each row by itself. A row has no result if a step removes it. */
  alone(rows: Rows): Rows;
  /** Whether it may drop or sort rows. */
  readonly unordered: boolean;
}

/** A table of one row is slow to set up, so where rows are compiled too, this many cells get one. */
const MOST_CELLS_IN_TABLES_OF_ONE = 10_000;

/** The steps of a plan. */
export function planSubject(plan: Plan, history?: History): Subject {
  const program = new Program(plan);
  const compiled = program.forRow();
  const batch = (rows: Rows) => toRows(program.run(rows, { history }));
  const unordered = plan.steps.some(
    ({ action }) => action.kind === "table" || action.rows !== undefined,
  );
  // A compiled row has the trained columns only. Where it differs, its value is the one to show.
  const withCompiled = (row: Rows[number], results: Rows) =>
    results.length === 1 ? [{ ...results[0], ...compiled(row, history) }] : results;

  function alone(rows: Rows): Rows {
    // A function of the table is never compiled.
    if (program.segments.length > 1) return rows.flatMap((row) => batch([row]));
    if (unordered) return rows.flatMap((row) => withCompiled(row, batch([row])));
    const together = batch(rows);
    const asTables = MOST_CELLS_IN_TABLES_OF_ONE / plan.output.length;
    return rows.flatMap((row, i) => withCompiled(row, i < asTables ? batch([row]) : [together[i]]));
  }
  return { batch, alone, unordered };
}

/** A whole model. Each result is a row with the column `prediction`, and any `class` or `interval` that it decides. */
export function modelSubject(
  model: TundraContainer,
  history?: History,
  asData = (rows: Rows): Data => rows,
): Subject {
  let type: "class" | "probabilities" | undefined = signatureOf(model).usualType
    ? "probabilities"
    : undefined;
  // The overloads of `predict` need a type that is known when compiling.
  const options = () =>
    ({ ...(type && { type }), ...(history && { history }) }) as { type?: undefined };
  const asRow = (result: unknown) => ({ prediction: Number.isNaN(result) ? null : result });
  const predict = (rows: Rows) => {
    try {
      return model.predict(asData(rows), options());
    } catch (thrown) {
      // A plain predict function may give labels, which only calling it can show.
      const needsType = thrown instanceof MungeError && thrown.option === "type";
      if (!needsType) throw thrown;
      type = "class";
      return model.predict(asData(rows), options());
    }
  };
  const decisionType = decisionTypeOf(model);
  const deciding = { type: decisionType, ...(history && { history }) } as { type?: undefined };
  return {
    batch(rows) {
      const results = Array.from(predict(rows), asRow);
      if (!decisionType) return results;
      const decisions = model.predict(asData(rows), deciding);
      return results.map((result, i) => ({ ...result, [decisionType]: decisions[i] }));
    },
    alone: (rows) =>
      rows.map((row) => ({
        ...asRow(model.predictRow(row, options())),
        ...(decisionType && { [decisionType]: model.predictRow(row, deciding) }),
      })),
    unordered: false,
  };
}

/** The type of prediction that depends on more than the scores, if the model has one. */
function decisionTypeOf(model: TundraContainer): "class" | "interval" | undefined {
  const { threshold, interval } = model.decision;
  if (threshold !== undefined) return "class";
  return interval === undefined ? undefined : "interval";
}

/** A model without its steps. */
export function classifierSubject(model: TundraContainer): Subject {
  const { batch } = modelSubject(model, undefined, (rows) => {
    const { names, read } = Source.open(rows);
    const columns = new Map(names.map((name) => [name, read(name)]));
    return Pipeline.attach({ rows: rows.length, columns }, model.pipeline);
  });
  return { batch, alone: (rows) => rows.flatMap((row) => batch([row])), unordered: false };
}
