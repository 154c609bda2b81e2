import { Column, type Frame, toTable } from "@munge/base/internal";
import { checkOption, type Expr, equal } from "@munge/plan";
import { columnNode, Edits, Graph, MemoryTable, makeNode, type Node } from "@munge/plan/internal";
import type { ColumnTable } from "arquero";
import { storedSql } from "../dialects/literals.ts";
import type { Engine } from "../engine.ts";
import { Query } from "../query/query.ts";
import { Relation } from "../query/relation.ts";
import { arraysOf, openTable, run } from "../tables/reading.ts";

/** Added to the seed, so that a sample is independent of folds that have the same one. */
const SEED_OFFSET = 0.5;

export function checkSample(rows: number, seed: number): void {
  const isCount = Number.isInteger(rows) && rows > 0 && rows < 2 ** 31;
  checkOption("sample", rows, isCount, "a number of rows");
  checkOption("seed", seed, Number.isInteger(seed), "a whole number");
}

/** Up to `rows` rows of a relation, in an order that they and the seed alone decide. */
export async function sampleOf(
  engine: Engine,
  relation: Relation,
  rows: number,
  seed: number,
): Promise<Frame> {
  const { schema, source, key } = relation;
  const wanted = schema.map((field) => relation.resolve(columnNode(field)));
  // Terms are many and nearly all 0, so their text is fetched, and they are found here.
  const fetchedFor = (node: Node) => (node.kind === "term" ? node.args[0].args[0] : node);
  const roots = [...new Set([...wanted.map(fetchedFor), ...(key ? [key] : [])])];
  const query = new Query(relation, roots, relation.countedRows());
  const values = roots.map((node) => query.value(node));
  const draw = query.draw(seed + SEED_OFFSET);
  const statement = query.select(
    [
      ...values.map(
        (value, j) => `${storedSql(source.dialect, value.sql, roots[j].type)} AS c${j}`,
      ),
      `${draw.sql} AS draw`,
    ],
    [...values, draw],
    () => `\nORDER BY ${draw.sql}\nLIMIT ${rows}`,
  );
  const arrays = arraysOf(await run(engine, statement));
  const fetched = new Map(
    roots.map((node, j) => [
      node,
      Column.from(arrays[j] ?? [], { type: node.type, levels: node.levels }, `c${j}`),
    ]),
  );
  const found = { rows: arrays[0]?.length ?? 0, columns: new Map() };
  const computed = new MemoryTable(found, fetched).evaluate(wanted);
  const keys: Record<string, Column> = {};
  if (key) {
    const name = relation.roles?.group ?? relation.roles?.time ?? "";
    keys[`column ${name}`] = fetched.get(key) as Column;
  }
  // The copies that a step makes of a row share its draw.
  if (relation.rowEdits.some(({ edits }) => edits.sample)) {
    keys.origin = Column.from(arrays[roots.length] ?? [], { type: "number" }, "origin");
  }
  return { ...found, columns: new Map(schema.map(({ name }, j) => [name, computed[j]])), keys };
}

/** A seeded sample of a table's raw rows. */
export async function sampleOn(
  engine: Engine,
  table: string,
  rows: number,
  seed = 1,
): Promise<ColumnTable> {
  checkSample(rows, seed);
  const relation = new Relation(await openTable(engine, table));
  return toTable((await sampleOf(engine, relation, rows, seed)).columns);
}

/** How large a sample of whole entities should be, and may be. */
export interface SampleSize {
  readonly usual: number;
  readonly most: number;
}

/**
 * A table's raw rows, or if they are too many, all the rows of a seeded sample of the values of `entity`.
 * It gives nothing where there is no `entity`, or the entities are too large to sample.
 */
export async function sampleEntitiesOn(
  engine: Engine,
  table: string,
  entity: Node | undefined,
  { usual, most }: SampleSize,
): Promise<ColumnTable | undefined> {
  const relation = new Relation(await openTable(engine, table));
  const [counts] = arraysOf(await engine.query(`SELECT count(*) AS n FROM ${relation.source.sql}`));
  const total = Number(counts[0]);
  if (total > most) {
    if (!entity) return undefined;
    const part = makeNode({ kind: "fold", count: Math.round(total / usual), seed: 1 }, [entity]);
    const filter = Graph.toNode(equal(part as Expr<"number">, 0));
    relation.apply({ ...Edits.NONE, rows: { filter } }, undefined);
  }
  const { rows, columns } = await sampleOf(engine, relation, most + 1, 1);
  return rows > 0 && rows <= most ? toTable(columns) : undefined;
}
