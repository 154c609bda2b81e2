// A quick look, in training, for a plain function of the table that gives a row different results in
// different company. The audit is the thorough one.
import {
  Column,
  type Frame,
  quote,
  type RawColumn,
  Scalar,
  Source,
  show,
  toTable,
} from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import { Plan, Program } from "@munge/plan/internal";

type Batch = Frame<RawColumn>;

/** The batch has up to this many rows from the start of the data, and as many from all over the rest. */
const HALF_BATCH = 100;
/** About this many rows are tried alone, and up to as many more that have a missing value. */
const ROWS_ALONE = 8;
const ROUNDING = 1e-9;

const REMEDY =
  "Learn what the step needs in training, or compute it before the data comes to the model. An audit shows more.";

/** A warning for each step on the whole table that gives some raw row another result when it is alone. */
export function batchDependence(plan: Plan, raw: unknown): string[] {
  const indices = [...plan.steps.keys()];
  const suspects = indices.filter((i) => plan.steps[i].action.kind === "table");
  if (suspects.length === 0) return [];
  let batch = sampleOf(Source.open(raw));
  const history = toTable(batch.columns);
  const replayOf = (start: number, end: number) => {
    const part = Plan.select(plan, indices.slice(start, end));
    const program = new Program({ ...part, absent: "missing" });
    return ({ columns }: Batch) => program.run(toTable(columns), { history });
  };

  const warnings: string[] = [];
  let done = 0;
  for (const i of suspects) {
    const input = done < i ? replayMost(replayOf(done, i), batch) : batch;
    const replay = replayOf(i, i + 1);
    const output = input && attempt(() => replay(input));
    if (!input || !output) break;
    const fault = faultAlone(replay, input, output);
    if (fault) warnings.push(`Step ${quote(plan.steps[i].name ?? "")}: ${fault}. ${REMEDY}`);
    batch = output;
    done = i + 1;
  }
  return warnings;
}

/** Neighbours are there for a step that works within groups. */
function sampleOf(source: Source): Batch {
  const length = Math.min(source.rows, 2 * HALF_BATCH);
  const stride = (source.rows - HALF_BATCH) / (length - HALF_BATCH);
  const indices = Array.from({ length }, (_, i) =>
    i < HALF_BATCH ? i : HALF_BATCH + Math.floor((i - HALF_BATCH) * stride),
  );
  const columns = new Map(source.names.map((name) => [name, source.read(name)]));
  return take({ rows: source.rows, columns }, indices);
}

/** Steps that run only in training may have removed rows which the later ones refuse. */
function replayMost(replay: (batch: Batch) => Batch, batch: Batch): Batch | undefined {
  const isAccepted = (row: number) => attempt(() => replay(take(batch, [row])));
  return (
    attempt(() => replay(batch)) ??
    attempt(() => replay(take(batch, rowsOf(batch).filter(isAccepted))))
  );
}

/** It quotes no values, so that each fold of a validation gives the same warning. */
function faultAlone(replay: (batch: Batch) => Batch, input: Batch, output: Batch) {
  const inBatch = cellsOf(output);
  for (const row of rowsToTry(input)) {
    const result = attempt(() => replay(take(input, [row])));
    if (!result) return "it fails on a row alone";
    if (result.rows !== 1) continue;
    const alone = cellsOf(result);
    const differingColumn = (place: number) =>
      [...alone].find(([name, [value]]) => !agree(inBatch.get(name)?.[place], value))?.[0];
    // A step may sort or drop rows, so the row's result may be anywhere.
    if (!rowsOf(output).every((place) => differingColumn(place) !== undefined)) continue;
    const column = output.rows === input.rows ? differingColumn(row) : undefined;
    const what = column === undefined ? "result" : quote(column);
    return `a row's ${what} depends on the other rows, so its score can change with its batch`;
  }
  return undefined;
}

/** Some rows from all over, and some with a gap, which a step may fill from other rows. */
function rowsToTry(batch: Batch): Set<number> {
  const stride = Math.ceil(batch.rows / ROWS_ALONE);
  const spread = rowsOf(batch).filter((row) => (batch.rows - 1 - row) % stride === 0);
  const gaps = [...cellsOf(batch).values()]
    .map((values) => rowsOf(batch).findLast((row) => Scalar.isMissing(values[row])))
    .filter((row) => row !== undefined);
  return new Set([...spread, ...[...new Set(gaps)].slice(0, ROWS_ALONE)]);
}

function agree(a: unknown, b: unknown): boolean {
  if (a === b || (Scalar.isMissing(a) && Scalar.isMissing(b))) return true;
  if (typeof a === "number" && typeof b === "number") {
    return Math.abs(a - b) <= ROUNDING * Math.min(Math.abs(a), Math.abs(b));
  }
  return typeof a === "object" && show(a) === show(b);
}

/** What cannot be replayed is an error for whoever scores it, and no reason to stop training. */
function attempt(work: () => Batch): Batch | undefined {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof MungeError) return undefined;
    throw thrown;
  }
}

function take({ columns }: Batch, rows: readonly number[]): Batch {
  const taken = [...columns].map(([name, column]) => [name, Column.take(column, rows)] as const);
  return { rows: rows.length, columns: new Map(taken) };
}

function cellsOf({ columns }: Batch): Map<string, unknown[]> {
  return new Map([...columns].map(([name, column]) => [name, Array.from(Column.values(column))]));
}

function rowsOf({ rows }: Batch): number[] {
  return Array.from({ length: rows }, (_, row) => row);
}
