import { checkOptionNames, quote, Source } from "@munge/base/internal";
import { mungepieces, type PipelineSource } from "@munge/munge";
import { checkOption, type Data, type History, MungeError } from "@munge/plan";
import { deserialize, type SaveOptions, serialize, type TundraContainer } from "@munge/tundra";
import { blame, type Compare, type Fault } from "./blame.ts";
import { describeDifference, firstDifference, type Tolerance, usualSize } from "./difference.ts";
import { type Audited, type Part, partsOf } from "./parts.ts";
import { type Rows, type Sample, sampleOf, sampleOfBatches } from "./rows.ts";
import { WAYS } from "./ways.ts";

/** How to audit. */
export interface AuditOptions extends SaveOptions {
  /** How many rows to try, spread evenly over the data. Default: 2,000, or fewer past 200 columns. */
  rows?: number;
  /** The same model after saving and loading, where you do that in your own way. */
  reloaded?: TundraContainer | PipelineSource;
  /** The past rows, for steps such as `lag`. By default, the rows that are tried. */
  history?: History;
}

/** A place where two ways of running a model disagree. */
export interface Finding {
  /** The way that disagrees with one table: again, each row alone, in another order, or from its file. */
  readonly way: "repeated" | "alone" | "shuffled" | "reloaded";
  /** The step at fault. There is none if that is the classifier. */
  readonly step: string | undefined;
  readonly column: string | undefined;
  /** Counted from 1. */
  readonly row: number | undefined;
  /** The message, without the step and the row. */
  readonly problem: string;
  readonly message: string;
}

/** What an audit found. */
export interface AuditReport {
  readonly ok: boolean;
  readonly findings: readonly Finding[];
  /** How many rows were tried. */
  readonly rows: number;
}

type Way = Finding["way"];

// The default size of the sample.
const USUAL_ROWS = 2000;
const USUAL_CELLS = 400_000;
const LEAST_ROWS = 20;

/** What adding up in another order can change. */
const ROUNDING: Tolerance = { relative: 1e-12, absolute: 0 };

const PHRASES: Record<Way, string> = {
  repeated: "run again",
  alone: "for a row alone",
  shuffled: "with the rows shuffled",
  reloaded: "after saving and loading",
};

/**
 * Runs a trained model or pipeline on a table, again, on single rows, shuffled and reloaded, and names
 * each step whose answers differ, with a column. Data that it cannot score at all is an error.
 *
 * @example
 * ```ts
 * const rows = [{ x: 1 }, { x: 5 }];
 * const lessFirst = columnTransformation((column) => column.map((x) => x - column[0]));
 * const { findings } = audit(munge(rows, { Shift: [lessFirst, "x"] }), rows);
 * findings[0].message; // → 'Step "Shift": for a row alone, column "x" is 0 instead of 4 (row 2).'
 * ```
 */
export function audit(
  source: TundraContainer | PipelineSource,
  data: Data,
  options?: AuditOptions,
): AuditReport;
/** The same for rows that come in batches, of which it holds one at a time, and a sample. */
export function audit(
  source: TundraContainer | PipelineSource,
  batches: AsyncIterable<Data>,
  options?: AuditOptions,
): Promise<AuditReport>;
export function audit(
  source: Audited,
  data: Data | AsyncIterable<Data>,
  options: AuditOptions = {},
): AuditReport | Promise<AuditReport> {
  checkOptionNames(options, ["rows", "functions", "reloaded", "history"]);
  const { rows: most = usualRows(source) } = options;
  checkOption("rows", most, most >= 1, "1 or more");
  const report = (sample: Sample) => auditSample(source, sample, options);
  return Source.isStream(data)
    ? sampleOfBatches(data, most).then(report)
    : report(sampleOf(data, most));
}

/** A row of thousands of columns is too wide to compile, and so is slow to run alone. */
function usualRows(source: Audited): number {
  const { schema, plan } = mungepieces(source);
  const columns = Math.max(schema.length, plan.output.length);
  return Math.min(USUAL_ROWS, Math.max(LEAST_ROWS, Math.floor(USUAL_CELLS / columns)));
}

function auditSample(
  source: Audited,
  { rows, indices }: Sample,
  options: AuditOptions,
): AuditReport {
  if (rows.length === 0) throw new MungeError("BAD_ARGUMENT", "there are no rows to audit with.");
  const parts = partsOf(source, options.history ?? rows);
  // A failure on the plain batch is the caller's error, and not a finding.
  const batches = parts.wholes.map((whole) => whole(source).batch(rows));

  function faultsBy(differ: Differ, overallCounts: boolean): Fault[] {
    const overall = parts.wholes.map((whole, i) => differ(whole, rows, batches[i])).find(Boolean);
    if (!overall) return [];
    const compare: Compare = (part, input) => differ(part, input, part(source).batch(input));
    const faults = blame(source, parts, rows, compare);
    return faults.length === 0 && overallCounts ? [overall] : faults;
  }

  const findings: Finding[] = [];
  for (const way of Object.keys(PHRASES) as Way[]) {
    // What uses its batch is likely to add it up, and so to round differently when that is shuffled.
    const expectsNoise = way === "shuffled" && findings.length > 0;
    let faults: Fault[];
    try {
      const other = way === "reloaded" ? reload(source, options) : source;
      faults = faultsBy(comparer(way, other, expectsNoise), !expectsNoise);
    } catch (thrown) {
      faults = [faultOf(thrown)];
    }
    findings.push(...faults.map((fault) => toFinding(way, fault, indices)));
  }
  return { ok: findings.length === 0, findings, rows: rows.length };
}

/** Compares a part's `expected` results, from one batch, with those of another way. */
type Differ = (part: Part, rows: Rows, expected: Rows) => Fault | undefined;

function comparer(way: Way, source: Audited, expectsNoise: boolean): Differ {
  return (part, rows, expected) => {
    try {
      const subject = part(source);
      const found = way === "reloaded" ? subject.batch(rows) : WAYS[way](subject, rows);
      const rounding = expectsNoise ? roundingOfSums(rows) : ROUNDING;
      const tolerance = way === "alone" || way === "shuffled" ? rounding : undefined;
      const { unordered } = subject;
      const difference = firstDifference(expected, found, { unordered, tolerance });
      return difference && { ...difference, description: describeDifference(difference) };
    } catch (thrown) {
      return faultOf(thrown);
    }
  };
}

/** A sum's rounding is on the scale of its terms, however small a result it leads to. */
function roundingOfSums(input: Rows): Tolerance {
  const sizes = Object.keys(input[0] ?? {}).map((column) => usualSize(input, column));
  return { relative: 1e-8, absolute: 1e-13 * sizes.reduce((a, b) => Math.max(a, b), 0) };
}

function reload(source: Audited, { reloaded, functions }: AuditOptions): Audited {
  return reloaded ?? deserialize(serialize(source, { functions }), { functions, trustCode: true });
}

function faultOf(thrown: unknown): Fault {
  if (!(thrown instanceof MungeError)) throw thrown;
  return { step: thrown.step, column: thrown.column, description: thrown.problem };
}

/** `indices` says where in the data each sampled row comes from. */
function toFinding(
  way: Way,
  { step, column, index, description }: Fault,
  indices: readonly number[],
): Finding {
  const culprit = step === undefined ? "The model" : `Step ${quote(step)}`;
  const what = `${PHRASES[way]}, ${description}`;
  if (index === undefined || index >= indices.length) {
    return { way, step, column, row: undefined, problem: what, message: `${culprit}: ${what}` };
  }
  const row = indices[index] + 1;
  return {
    way,
    step,
    column,
    row,
    problem: `${what}.`,
    message: `${culprit}: ${what} (row ${row}).`,
  };
}
