// Which rows an import is proved on.
import { Source, toTable } from "@munge/base/internal";
import type { Pipeline } from "@munge/munge";
import { type Field, MungeError } from "@munge/plan";
import type { ImportOptions } from "./options.ts";
import { type Candidate, expectedOfRecord, expectedOfRows, prove } from "./proof.ts";
import type { PythonModel } from "./python-model.ts";

interface Built {
  readonly fields: readonly Field[];
  readonly pipeline: Pipeline;
  readonly earlier: Pipeline | undefined;
}

const RECORD_ADVICE =
  "Look for a column that has more than one of NaN, None and empty text, which are all missing in Munge; or for one that a transformer has flattened to its last bits, on which trees then split.";
const CHECK_ADVICE =
  "Write the file with every digit, and give what the model's file lacks: { missing }, { iterations }, { categories } or { features }.";

/** Proves the model on the rows that its file has recorded, and on those that the caller gave. */
export function check(
  python: PythonModel,
  candidate: Candidate,
  { fields, pipeline: { plan }, earlier }: Built,
  { check: data }: ImportOptions,
): { checkedRows?: number; largestDifference?: number } {
  const own = { ...plan, steps: plan.steps.slice(earlier?.pieces.length) };
  const proofs: { rows: number; difference: number | undefined }[] = [];
  const { recorded } = python;
  if (recorded) {
    const inFile = { ...candidate, labels: python.labels };
    const expected = expectedOfRecord(recorded, inFile);
    const table = toTable(new Map(fields.map(({ name }, i) => [name, recorded.values[i]])));
    proofs.push({
      rows: expected.rows,
      difference: prove(inFile, own, table, expected, RECORD_ADVICE),
    });
  }
  if (data !== undefined) {
    const expected = expectedOfRows(data, candidate);
    const source = Source.open(data);
    // After steps, the rows may be raw or as Python had them, and the names may not tell which.
    const mayBeMunged = earlier && fields.every(({ name }) => source.has(name));
    const difference = firstToPass(mayBeMunged ? [own, plan] : [plan], (each) =>
      prove(candidate, each, data, expected, CHECK_ADVICE),
    );
    proofs.push({ rows: expected.rows, difference: expected.classes ? undefined : difference });
  }
  if (proofs.length === 0) return {};
  const differences = proofs.flatMap(({ difference }) => difference ?? []);
  return {
    checkedRows: proofs.reduce((sum, { rows }) => sum + rows, 0),
    ...(differences.length > 0 && { largestDifference: Math.max(...differences) }),
  };
}

/** Where all fail, the first failure is thrown. */
function firstToPass<T, Result>([first, ...others]: T[], attempt: (item: T) => Result): Result {
  try {
    return attempt(first);
  } catch (thrown) {
    if (!(thrown instanceof MungeError) || others.length === 0) throw thrown;
    try {
      return firstToPass(others, attempt);
    } catch {
      throw thrown;
    }
  }
}
