import { Column, showSome, Typed, toTable } from "@munge/base/internal";
import { munge, type Pipeline } from "@munge/munge";
import type { Data, Schema } from "@munge/plan";
import { deserialize, type SaveOptions, serialize } from "@munge/tundra";
import {
  type Difference,
  describeDifference,
  firstDifference,
  type Tolerance,
} from "./difference.ts";
import { type Rows, toRows } from "./rows.ts";
import { planSubject, type Subject } from "./subjects.ts";
import { WAYS } from "./ways.ts";

/** A trained step under test. */
export interface Trial {
  readonly pipeline: Pipeline;
  readonly subject: Subject;
  readonly functions: SaveOptions["functions"];
  /** The training rows, for a step that reads history. */
  readonly history: Data;
}

/** Says how some rows break the law, if they do. */
type Law = (trial: Trial, rows: Rows) => string | undefined;

function describe(difference: Difference | undefined): string | undefined {
  return difference && describeDifference(difference);
}

/** The law that a way of running gives the results of one batch. */
function agreesWithBatch(way: keyof typeof WAYS, tolerance?: Tolerance): Law {
  return ({ subject }, rows) => {
    const expected = subject.batch(rows);
    const found = WAYS[way](subject, rows);
    return describe(firstDifference(expected, found, { unordered: subject.unordered, tolerance }));
  };
}

/** Runs `work` on a table of these rows, and says how it changed that table, if it did. */
export function changeToInput(
  rows: Rows,
  schema: Schema,
  work: (table: Data) => unknown,
): string | undefined {
  const columns = new Map<string, Column>();
  for (const field of schema) {
    const values = rows.map((row) => row[field.name]);
    columns.set(field.name, Column.from(values, Typed.of(field), field.name));
  }
  const frame = { rows: rows.length, columns };
  const before = toRows(frame);
  work(toTable(columns));
  return describe(firstDifference(before, toRows(frame)));
}

export const UNCHANGED = "the input is unchanged";

/** In this order, a fault is blamed on the law that describes it best. */
export const LAWS: Record<string, Law> = {
  "replay changes no state": agreesWithBatch("repeated"),
  [UNCHANGED]: ({ pipeline, history }, rows) =>
    changeToInput(rows, pipeline.schema, (table) => munge(table, pipeline, { history })),
  // A sum over the batch differs in its last digits, but that is for the next law to report.
  "the order of rows and of columns is irrelevant": agreesWithBatch("shuffled", {
    relative: 1e-9,
    absolute: 1e-9,
  }),
  "a row alone equals that row in a batch": agreesWithBatch("alone"),
  "no rows gives the right columns"({ pipeline, history }, rows) {
    const empty = toTable(new Map(pipeline.schema.map(({ name }) => [name, []])));
    const columnsFor = (data: Data) => munge(data, pipeline, { history }).columnNames().sort();
    const withNoRows = columnsFor(empty);
    const withRows = columnsFor(rows);
    if (String(withNoRows) === String(withRows)) return undefined;
    return `no rows give ${showSome(withNoRows)}, but these give ${showSome(withRows)}`;
  },
  "saving and loading changes no answer"({ pipeline, subject, functions, history }, rows) {
    const loaded = deserialize(serialize(pipeline, { functions }), { functions, trustCode: true });
    const reloaded = planSubject(loaded.pipeline.plan, history);
    return describe(firstDifference(subject.batch(rows), reloaded.batch(rows)));
  },
};
