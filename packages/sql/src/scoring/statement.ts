import { showSome, Typed } from "@munge/base/internal";
import { mungepieces, type PipelineSource } from "@munge/munge";
import { checkOption, type Field, MungeError, type Schema } from "@munge/plan";
import { columnNode, Edits, Graph, Histories, type Node, Program } from "@munge/plan/internal";
import type { PredictOptions } from "@munge/tundra";
import type { Dialect } from "../dialects/dialect.ts";
import { tableSql } from "../dialects/dialects.ts";
import { storedSql } from "../dialects/literals.ts";
import { checkWidth, type Fragment } from "../query/layers.ts";
import { type CheckedSql, Query } from "../query/query.ts";
import { Relation, type Source, type StepRows } from "../query/relation.ts";
import { plainFunction } from "../translation/refusal.ts";
import { type Output, predictionsOf } from "./predictions.ts";

/** The SELECT of a model or a pipeline. */
export interface Statement extends CheckedSql {
  /** The table, as the statement reads it. */
  readonly source: Source;
  /** The names that it gives. */
  readonly columns: readonly string[];
  /** The columns that it computes with, and the types that it expects of them. */
  readonly inputs: readonly Field[];
}

/** An item of the select list. */
interface Item extends Fragment {
  readonly name: string;
}

type Plan = ReturnType<typeof mungepieces>["plan"];

/** The columns of the source that resolved expressions read. */
export function inputsOf(roots: readonly Node[]): Schema {
  return Graph.postOrder(roots).flatMap((node) =>
    node.kind === "column" ? Typed.toField(node.name, node) : [],
  );
}

/**
 * The SELECT over the table `from`. Where that is a file whose types the engine would guess, what was
 * text in training is read as text: else Yes would become true, and 1.50 would become 1.5.
 */
export function statementOver(
  trained: PipelineSource,
  from: string,
  guessed: Source,
  type: PredictOptions["type"],
): Statement {
  const statement = statementOf(trained, guessed, type);
  const { schema, roles } = mungepieces(trained);
  const read = [...statement.inputs, ...schema.filter(({ name }) => name === roles.idVar)];
  const source = withTexts(from, guessed, read);
  return source === guessed ? statement : statementOf(trained, source, type);
}

/** The table `from`, in which a file's columns are read as text where these fields are. */
export function withTexts(from: string, guessed: Source, fields: readonly Field[]): Source {
  const wasText = new Set(
    fields.filter((field) => Typed.of(field).type === "string").map(({ name }) => name),
  );
  const textColumns = guessed.schema.map(({ name }) => name).filter((name) => wasText.has(name));
  const sql = tableSql(guessed.dialect.name, from, textColumns);
  if (sql === guessed.sql) return guessed;
  const schema = guessed.schema.map(
    (field): Field => (wasText.has(field.name) ? { name: field.name, type: "string" } : field),
  );
  return { ...guessed, sql, schema };
}

/** The columns that the steps read of their history. Refuses a `history` that is needed and not named. */
export function historyInputs(trained: PipelineSource, history: unknown): Field[] {
  const nodes = Histories.nodesOf(mungepieces(trained).plan);
  const inputs = Histories.inputsOf(nodes);
  checkOption(
    "history",
    history,
    ["string", "undefined"].includes(typeof history),
    "a table's name",
  );
  if (history !== undefined || inputs.length === 0) return inputs;
  const problem = `it needs history. Pass { history }: the name of a table of earlier rows, with ${showSome(inputs.map(({ name }) => name))}. It may be the table that is scored.`;
  throw new MungeError("BAD_ARGUMENT", problem, { step: nodes[0].step, option: "history" });
}

function statementOf(
  trained: PipelineSource,
  source: Source,
  type: PredictOptions["type"],
): Statement {
  const { plan } = mungepieces(trained);
  const { idVar } = plan.roles;
  const { dialect } = source;
  const relation = relationAfter(plan, source);
  const predictions = predictionsOf(trained, type);
  const { outputs, rowEdits } = workOver(relation, plan, predictions);

  // The id is passed on as it is stored, since a double could not hold every integer.
  const storedIdOf = ({ name, value }: Output) =>
    name === idVar && value.kind === "column" ? value.name : undefined;
  const roots = outputs
    .filter((output) => storedIdOf(output) === undefined)
    .map(({ value }) => value);
  const query = new Query(relation, roots, rowEdits);
  const items = outputs.map((output): Item => {
    const { name, value } = output;
    const storedId = storedIdOf(output);
    if (storedId !== undefined) return { ...query.stored(storedId), name };
    const { sql, uses } = query.value(value);
    return { sql: storedSql(dialect, sql, value.type), uses, name };
  });
  if (predictions && idVar !== undefined && hasColumn(source, idVar)) {
    items.unshift({ ...query.stored(idVar), name: idVar });
  }

  return {
    ...selectInOrder(query, items, rowEdits, dialect),
    source,
    columns: items.map(({ name }) => name),
    inputs: inputsOf([...roots, ...rowEdits.flatMap(({ edits }) => Edits.rowExpressions(edits))]),
  };
}

function hasColumn({ schema }: Source, name: string): boolean {
  return schema.some((field) => field.name === name);
}

/** The relation after trained steps. Refuses a function of the whole table, whose result is unknown. */
function relationAfter({ steps }: Plan, source: Source): Relation {
  const relation = new Relation(source);
  for (const { name, action } of Histories.withSources(steps)) {
    if (action.kind === "table") throw plainFunction(name);
    relation.apply(action, name);
  }
  return relation;
}

/** The resolved outputs and row edits, without those that need a column which the table may lack, and does. */
function workOver(
  relation: Relation,
  plan: Plan,
  predictions: Output[] | undefined,
): { outputs: Output[]; rowEdits: StepRows[] } {
  const [segment] = new Program(plan, predictions).segments;
  const isPossible = ({ onlyWith }: { onlyWith: readonly string[] }) =>
    onlyWith.every((name) => hasColumn(relation.source, name));
  const possibleSteps = new Set(segment.rowEdits.filter(isPossible).map(({ step }) => step));
  const rowEdits = relation.rowEdits.filter(({ step }) => possibleSteps.has(step));

  if (predictions) {
    const outputs = predictions.map(({ name, value }) => ({
      name,
      value: relation.resolve(value, "model"),
    }));
    return { outputs, rowEdits: rowEdits.map(keepingEveryRow) };
  }
  const outputs = segment.outputs.filter(isPossible).map(({ name, value }) => ({
    name,
    value: relation.resolve(columnNode(Typed.toField(name, value))),
  }));
  return { outputs, rowEdits };
}

/** A model gives each row a result: so its filters are checks, and it neither samples nor sorts. */
function keepingEveryRow({ step, edits }: StepRows): StepRows {
  const [guard] = Program.guardsOf([{ step, edits, onlyWith: [] }]);
  return { step, edits: guard ? { filter: guard } : {} };
}

/** Selects the items, sorted as the steps sort. A later step's keys come before an earlier one's. */
function selectInOrder(
  query: Query,
  items: readonly Item[],
  rowEdits: readonly StepRows[],
  dialect: Dialect,
): CheckedSql {
  if (items.length === 0) {
    throw new MungeError("NOT_TRANSLATABLE", "the steps leave no column to select.");
  }
  checkWidth(dialect, items.length);
  const keys = rowEdits
    .toReversed()
    .flatMap(({ edits }) => edits.order ?? [])
    .map(({ by, descending }) => ({ ...query.named(by), direction: descending ? "DESC" : "ASC" }));
  function orderBy(layer: string): string {
    if (keys.length === 0) return "";
    const terms = keys.map(({ sql, direction }) => `${layer}.${sql} ${direction} NULLS LAST`);
    return `\nORDER BY ${terms.join(", ")}`;
  }
  const list = items.map(({ sql, name }) => `${sql} AS ${dialect.identifier(name)}`);
  return query.select(list, [...items, ...keys], orderBy);
}
