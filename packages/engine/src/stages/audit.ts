import { audit, type Finding } from "@munge/audit";
import { Column, counted, quote, Source, toTable } from "@munge/base/internal";
import { type Data, type History, MungeError } from "@munge/plan";
import { Histories } from "@munge/plan/internal";
import type { TundraContainer } from "@munge/tundra";
import { signatureOf } from "@munge/tundra/internal";
import type { ModelContext } from "../context.ts";
import type { Project } from "../project.ts";
import { placesIn } from "./places.ts";
import { reachesAudit } from "./safekeeping.ts";

const MOST_ROWS = 200;
const NOT_EXPORTED = "Nothing was exported: scores would not be the same in production.";

/** What an audit found, on so many of the training rows. */
interface Result {
  readonly rows: number;
  readonly findings: readonly Finding[];
}

/** Refuses to export a model that answers differently for a row alone, shuffled or reloaded. */
export async function auditBeforeExport(
  model: TundraContainer,
  context: ModelContext,
  project: Project,
): Promise<string> {
  const { rows, findings } = await auditOnRaw(model, context, project);
  if (findings.length > 0) throw skewError(findings, NOT_EXPORTED);
  if (rows > 0) return counted(rows, "row");
  context.warn(
    "the model was not audited, since it can score none of the training rows as they were imported. Try munge audit on rows that it is meant for.",
  );
  return "skipped";
}

/** Stops a run before its evaluation if the export would refuse the model. With no export to come, it warns. */
export async function auditBeforeEvaluation(
  model: TundraContainer,
  context: ModelContext,
  project: Project,
): Promise<void> {
  if (skipsAudit(context.definition.export || [])) return;
  const { findings } = await auditOnRaw(model, context, project);
  if (findings.length === 0) return;
  if (reachesAudit(context)) throw skewError(findings, NOT_EXPORTED);
  context.warn(skewError(findings, "The evaluation may not hold in production.").message);
}

/** Whether the `export` of a model file has `audit: false`. */
export function skipsAudit(given: unknown): boolean {
  return placesIn(given, "export").some(([key, value]) => key === "audit" && value === false);
}

/** The finding's row is left out: it counts the rows of the sample, which the user never sees. */
function skewError(findings: readonly Finding[], consequence: string): MungeError {
  const [{ problem, column, step }] = findings;
  const others = new Set(
    findings.flatMap((other) => (other.step === step ? [] : (other.step ?? []))),
  );
  const skew = step === undefined ? `The model: ${problem}` : problem;
  const also =
    others.size > 0 ? ` Also at fault: ${[...others].map((name) => quote(name)).join(", ")}.` : "";
  return new MungeError("SKEW", `${skew}${also} ${consequence}`, { step, column });
}

async function auditOnRaw(
  model: TundraContainer,
  { raw }: ModelContext,
  project: Project,
): Promise<Result> {
  const source = Source.open(raw);
  const columns = source.names.map((name) => [name, source.read(name)] as const);
  const rowsAt = (indices: number[]) =>
    toTable(new Map(columns.map(([name, column]) => [name, Column.take(column, indices)])));

  const history = Histories.indexed(model.pipeline.plan, raw);
  let indices = evenlySpread(MOST_ROWS, source.rows);
  // Steps that run only in training may have removed rows which the later steps refuse.
  if (!canScore(model, rowsAt(indices), history))
    indices = indices.filter((i) => canScore(model, rowsAt([i]), history));
  if (indices.length === 0) return { rows: 0, findings: [] };
  return audit(model, rowsAt(indices), { history: raw, reloaded: await reload(model, project) });
}

/** The indices of up to `most` rows, spread evenly. */
function evenlySpread(most: number, rows: number): number[] {
  const length = Math.min(most, rows);
  return Array.from({ length }, (_, i) => Math.floor((i * rows) / length));
}

/** A plain predict function is not called: the audit finds out what type of result it gives. */
function canScore(model: TundraContainer, data: Data, history: History | undefined): boolean {
  const { expression, classes } = signatureOf(model);
  try {
    if (!expression) model.munge(data, undefined, { history });
    else if (classes) model.predict(data, { type: "class", history });
    else model.predict(data, { history });
    return true;
  } catch {
    return false;
  }
}

/** A model that cannot be saved may still go to memory. Any adapter that saves it will say why not. */
async function reload(model: TundraContainer, project: Project): Promise<TundraContainer> {
  try {
    return await project.deserialize(project.serialize(model), { trustCode: true });
  } catch (thrown) {
    const code = thrown instanceof MungeError && thrown.code;
    if (code === "NOT_SAVEABLE" || code === "LIMIT_EXCEEDED") return model;
    throw thrown;
  }
}
