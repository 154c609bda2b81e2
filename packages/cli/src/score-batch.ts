import type { Batch } from "@munge/adapters/internal";
import { Column, type RawColumn, toTable } from "@munge/base/internal";
import { type Data, type History, MungeError } from "@munge/plan";
import type { TundraContainer } from "@munge/tundra";
import { signatureOf } from "@munge/tundra/internal";
import { type ScoreOptions, scoreTable } from "./score-table.ts";

/** Why a row has no result. */
type Fault = Parameters<Batch["error"]>[1];
type Columns = Map<string, RawColumn>;

/** What came of a batch. Both lists are in the order of the rows. */
export interface ScoredBatch {
  readonly results: readonly Data[];
  readonly faults: readonly (readonly [row: number, fault: Fault])[];
}

/** Scores what it can of a batch. With `stopsAtFirst`, it looks no further than the first row refused. */
export function scoreBatch(
  model: TundraContainer,
  batch: Batch,
  options: ScoreOptions,
  stopsAtFirst: boolean,
  history?: History,
): ScoredBatch {
  const faults = new Map(batch.faults);
  const absent = options.absent ?? model.pipeline.plan.absent;
  if (batch.keyed && absent === "error") addAbsentKeys(faults, model, batch);
  const columns = columnsToScore(model, batch);
  const results: Data[] = [];

  // One bad row fails its whole table, so the rows are halved until each bad one stands alone.
  function score(rows: readonly number[]): void {
    try {
      const chosen = rows.length === batch.rows ? columns : takeRows(columns, rows);
      // A table with no columns has no rows either.
      const data = chosen.size > 0 ? toTable(chosen) : rows.map(() => ({}));
      results.push(scoreTable(model, data, options, history));
    } catch (thrown) {
      if (rows.length === 0 || !mayBlameRow(thrown)) throw thrown;
      if (rows.length === 1) {
        const problem = MungeError.messageFor(thrown, { row: "known" });
        faults.set(rows[0], { column: thrown.column, problem, code: "BAD_VALUE" });
        return;
      }
      const middle = Math.floor(rows.length / 2);
      const faultsBefore = faults.size;
      score(rows.slice(0, middle));
      if (!stopsAtFirst || faults.size === faultsBefore) score(rows.slice(middle));
    }
  }

  score(rowsOf(batch).filter((row) => !faults.has(row)));
  return { results, faults: [...faults].sort(([a], [b]) => a - b) };
}

/** A column that the whole file lacks, or a type that the model does not give, is no row's fault. */
function mayBlameRow(thrown: unknown): thrown is MungeError {
  if (!(thrown instanceof MungeError)) return false;
  return thrown.row !== undefined || !["ABSENT_COLUMN", "BAD_ARGUMENT"].includes(thrown.code);
}

/** Where each row has its own keys, as in JSON, a row that lacks an input is a bad row. */
function addAbsentKeys(faults: Map<number, Fault>, model: TundraContainer, batch: Batch): void {
  const problem = 'the row has no such key. Give null, or pass { absent: "missing" }.';
  for (const { name: column } of signatureOf(model).inputs) {
    for (const row of batch.gaps.get(column) ?? rowsOf(batch)) {
      if (!faults.has(row)) faults.set(row, { column, code: "ABSENT_COLUMN", problem });
    }
  }
}

function columnsToScore(model: TundraContainer, batch: Batch): Columns {
  const { inputs, id, scores } = signatureOf(model);
  const { idVar } = model.pipeline.roles;
  const columns: Columns = new Map(batch.columns);
  if (batch.keyed) {
    // A later row may have an id where these have none, and the output's columns are settled at once.
    const names = [...inputs.map(({ name }) => name), scores ? idVar : id?.name];
    for (const name of names) {
      if (name !== undefined && !columns.has(name))
        columns.set(name, new Array(batch.rows).fill(null));
    }
  }
  const ids = scores && idVar !== undefined ? columns.get(idVar) : undefined;
  if (ids && id?.type === "number")
    columns.set(id.name, Array.from(Column.values(ids), numberIfExact));
  return columns;
}

/** An id such as "007" stays text, since as a number it would be written back otherwise. */
function numberIfExact(text: unknown): unknown {
  return String(Number(text)) === text ? Number(text) : text;
}

function takeRows(columns: Columns, rows: readonly number[]): Columns {
  return new Map([...columns].map(([name, column]) => [name, Column.take(column, rows)]));
}

function rowsOf({ rows }: Batch): number[] {
  return Array.from({ length: rows }, (_, row) => row);
}
