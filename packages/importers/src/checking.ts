// The rows whose results in Python are known, and what an import learns from them.
import { type Frame, Source, toTable } from "@munge/base/internal";
import type { Pipeline } from "@munge/munge";
import { type Field, MungeError } from "@munge/plan";
import { columnNode, Graph, Program } from "@munge/plan/internal";
import type { TundraContainer } from "@munge/tundra";
import { Explanations } from "@munge/tundra/internal";
import type { ImportOptions } from "./options.ts";
import { type Candidate, expectedOfRecord, expectedOfRows, prove } from "./proof.ts";
import type { PythonModel, Recorded } from "./python-model.ts";

interface Built {
  readonly fields: readonly Field[];
  readonly pipeline: Pipeline;
  readonly earlier: Pipeline | undefined;
}

/** The imported steps alone, which take rows as Python had them. */
function ownPlan({ pipeline: { plan }, earlier }: Built) {
  return { ...plan, steps: plan.steps.slice(earlier?.pieces.length) };
}

function recordedTable({ values }: Recorded, fields: readonly Field[]) {
  return toTable(new Map(fields.map(({ name }, i) => [name, values[i]])));
}

/** A linear model is explained from the means of its terms. The recorded rows stand for the training rows. */
export function keepMeans(model: TundraContainer, { recorded }: PythonModel, built: Built): void {
  if (!recorded) return;
  const table = recordedTable(recorded, built.fields);
  const { expression } = model.output;
  const read = new Set(Graph.columnsRead(expression.margins));
  const wanted = built.pipeline.plan.output
    .filter(({ name }) => read.has(name))
    .map((field) => ({ name: field.name, value: columnNode(field) }));
  const frame = new Program(ownPlan(built), wanted).run(table, { keepRows: true }) as Frame;
  model.state().trained.means = Explanations.meansIn(expression, frame);
}

const RECORD_ADVICE =
  "Look for a column that has more than one of NaN, None and empty text, which are all missing in Munge; or for one that a transformer has flattened to its last bits, on which trees then split.";
const CHECK_ADVICE =
  "Write the file with every digit, and give what the model's file lacks: { missing }, { iterations }, { categories } or { features }.";

/** Proves the model on the rows that its file has recorded, and on those that the caller gave. */
export function check(
  python: PythonModel,
  candidate: Candidate,
  built: Built,
  { check: data }: ImportOptions,
): { checkedRows?: number; largestDifference?: number } {
  const { fields, earlier } = built;
  const own = ownPlan(built);
  const proofs: { rows: number; difference: number | undefined }[] = [];
  const { recorded } = python;
  if (recorded) {
    const inFile = { ...candidate, labels: python.labels };
    const expected = expectedOfRecord(recorded, inFile);
    const table = recordedTable(recorded, fields);
    proofs.push({
      rows: expected.rows,
      difference: prove(inFile, own, table, expected, RECORD_ADVICE),
    });
  }
  if (data !== undefined) {
    const expected = expectedOfRows(data, candidate);
    const { plan } = built.pipeline;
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
