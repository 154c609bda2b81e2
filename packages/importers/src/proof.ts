// An import is proved by scoring rows for which Python's own results are known.
import { Column, counted, Scalar, Source, show, showSome } from "@munge/base/internal";
import { type Data, MungeError, type ValueType } from "@munge/plan";
import { type Node, type Plan, Program } from "@munge/plan/internal";
import type { Label } from "@munge/tundra";
import type { Estimate, Numeric } from "./estimate.ts";
import { optionError } from "./options.ts";
import type { Recorded } from "./python-model.ts";
import { insist } from "./refusals.ts";

/** An imported model, with its classes in Python's order. */
export interface Candidate {
  readonly estimate: Estimate;
  readonly labels: readonly Label[] | undefined;
  readonly positive: number;
  readonly tolerance: number;
}

/** What Python gave for some rows. */
export interface Expected {
  readonly rows: number;
  readonly numbers: readonly { readonly of: Numeric; readonly values: ArrayLike<number> }[];
  /** The index of each row's class. */
  readonly classes?: readonly number[];
}

export function expectedOfRecord(recorded: Recorded, { estimate, labels }: Candidate): Expected {
  const rows = recorded.values[0]?.length ?? 0;
  const [ours = [], theirs = []] = recorded.scores
    ? [estimate.scores, recorded.scores]
    : [estimate.margins, recorded.margins];
  const lists = [...recorded.values, ...theirs, ...(recorded.classes ? [recorded.classes] : [])];
  const isWhole = ours.length === theirs.length && lists.every(({ length }) => length === rows);
  insist(isWhole && rows > 0 && theirs.length > 0, "its recorded rows do not fit its model");
  return {
    rows,
    numbers: ours.map((of, i) => ({ of, values: theirs[i] })),
    classes: recorded.classes?.map((label) => labels?.indexOf(label) ?? -1),
  };
}

const COLUMN = "prediction";

/** Reads the column `prediction`: numbers, classes, or lists of probabilities. */
export function expectedOfRows(data: Data, { estimate, labels, positive }: Candidate): Expected {
  const source = Source.open(data);
  const { rows } = source;
  if (rows === 0 || !source.has(COLUMN)) {
    throw optionError("check", `the data to check on needs rows, and a column "${COLUMN}".`);
  }
  const given = Array.from(Column.values(source.read(COLUMN)));
  const numbers = (values: unknown[]) =>
    values.map((value, row) => Scalar.from(value, "number", COLUMN, row) as number);
  const { scores } = estimate;
  if (!labels) return { rows, numbers: [{ of: scores[0], values: numbers(given) }] };
  if (given.every(Array.isArray)) {
    const byClass = scores.map((of, k) => ({ of, values: numbers(given.map((list) => list[k])) }));
    return { rows, numbers: byClass };
  }
  const classes = classesIn(given, labels) ?? classesIn(given, [...labels.keys()]);
  if (classes) return { rows, numbers: [], classes };
  const named = given.find((value) => Scalar.tryFrom(value, "number") === undefined);
  if (named !== undefined) {
    const problem = `"${COLUMN}" has ${show(named)}, which is not among the classes ${showSome(labels)}. Name those in { labels }.`;
    throw optionError("labels", problem);
  }
  if (labels.length === 2) {
    return { rows, numbers: [{ of: scores[positive], values: numbers(given) }] };
  }
  const problem = `with ${labels.length} classes, "${COLUMN}" must hold each row's class, or the list of its probabilities.`;
  throw optionError("check", problem);
}

function classesIn(values: readonly unknown[], labels: readonly Label[]): number[] | undefined {
  const type = typeof labels[0] as ValueType;
  const keys = labels.map((label) => Scalar.tryFrom(label, type));
  const classes = values.map((value) => keys.indexOf(Scalar.tryFrom(value, type)));
  return classes.includes(-1) ? undefined : classes;
}

/** Gives the largest difference from Python's results, or refuses the model. `advice` ends that error. */
export function prove(
  { estimate, labels = [], tolerance }: Candidate,
  plan: Plan,
  data: Data,
  { rows, numbers, classes }: Expected,
  advice: string,
): number {
  const roots = [...numbers.map(({ of }) => of), ...(classes ? estimate.scores : [])];
  const wanted = roots.map((value, i) => ({ name: `p${i}`, value: value as Node }));
  const { columns } = new Program(plan, wanted).run(data, { keepRows: true, history: data });
  const found = [...columns.values()].map((column) => (column as Column<"number">).values);

  const wrong = new Map<number, string>();
  let largest = 0;
  for (const [i, { values }] of numbers.entries()) {
    // A sum near 0 is as exact as its terms are, so the usual size of a score counts too.
    const usual = labels.length > 0 ? 1 : meanSize(values);
    for (let row = 0; row < rows; row++) {
      const [ours, theirs] = [found[i][row], values[row]];
      const difference = Object.is(ours, theirs) ? 0 : Math.abs(ours - theirs);
      const size = Number.isFinite(theirs) ? Math.max(usual, Math.abs(theirs)) : 0;
      if (difference <= tolerance * size) largest = Math.max(largest, difference);
      else wrong.set(row, `gives ${ours} where Python gave ${theirs}`);
    }
  }
  for (const [row, theirs] of classes?.entries() ?? []) {
    const scores = found.slice(numbers.length).map((values) => values[row]);
    const best = Math.max(...scores);
    if (scores[theirs] >= best - tolerance) continue;
    const ours = labels[scores.indexOf(best)] ?? null;
    wrong.set(row, `gives ${show(ours)} where Python gave ${show(labels[theirs])}`);
  }
  if (wrong.size === 0) return largest;
  const row = [...wrong.keys()].reduce((a, b) => Math.min(a, b));
  const problem = `the imported model disagrees with Python on ${wrong.size.toLocaleString("en")} of ${counted(rows, "row")}. In row ${row + 1} it ${wrong.get(row)}. ${advice}`;
  throw new MungeError("SKEW", problem, { row: row + 1 });
}

function meanSize(values: ArrayLike<number>): number {
  const finite = Array.from(values).filter(Number.isFinite);
  return finite.reduce((sum, value) => sum + Math.abs(value) / finite.length, 0);
}
