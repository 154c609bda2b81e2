import { Scalar } from "@munge/base/internal";
import { MungeError, type Value, type ValueType } from "@munge/plan";
import type { Node } from "@munge/plan/internal";
import { chunks } from "../chunks.ts";
import type { Dialect } from "../dialects/dialect.ts";
import type { Engine } from "../engine.ts";
import { type CheckedSql, Query } from "../query/query.ts";
import type { Relation } from "../query/relation.ts";
import { arraysOf, numberOf, run } from "../tables/reading.ts";

/** In one query. Postgres takes 1,664 columns. */
const MOST_AGGREGATES = 1000;
/** In one query. Spark takes 64 grouping keys. */
const MOST_GROUPINGS = 32;
/** In one query's result, which must fit in this process. */
const MOST_LEVELS = 1_000_000;

/** An aggregate's SQL, given the names of its operands. */
export type Aggregate = (...operands: string[]) => string;

/** The aggregates of one level. */
export interface Group {
  readonly level: Value;
  readonly values: readonly unknown[];
}

interface Request {
  /** What the rows are grouped by. Undefined for a total. */
  readonly by: Node | undefined;
  readonly args: readonly Node[];
  readonly aggregates: readonly Aggregate[];
  /** The same for requests that compute the same aggregates. */
  readonly shape: string;
  /** The same for requests that have the same answer. */
  readonly key: string;
  resolve(groups: Group[]): void;
  reject(reason: unknown): void;
}

/**
 * Computes aggregates of a relation's present columns. All that is asked in one turn of the event
 * loop shares its scans, and nothing is computed twice for the same rows.
 */
export class Scans {
  readonly dialect: Dialect;
  private readonly answers = new Map<string, Promise<Group[]>>();
  private readonly fetched = new Map<string, Promise<unknown[][]>>();
  private waiting: Request[] = [];
  private running: Promise<void> = Promise.resolve();

  constructor(
    private readonly engine: Engine,
    readonly relation: Relation,
    /** Whether quantiles may be the engine's approximate ones. */
    readonly approximate: boolean,
  ) {
    this.dialect = relation.source.dialect;
  }

  /** An aggregate over all rows. */
  async total(args: readonly Node[], aggregate: Aggregate): Promise<unknown> {
    const [{ values }] = await this.groups(undefined, args, [aggregate]);
    return values[0];
  }

  /** Aggregates for each level of `group` that is present, in ascending order. */
  groups(
    group: Node | undefined,
    operands: readonly Node[],
    aggregates: readonly Aggregate[],
  ): Promise<Group[]> {
    const { relation } = this;
    const by = group && relation.resolve(group);
    const args = operands.map((node) => relation.resolve(node));
    const ids = args.map((node) => `#${relation.idOf(node)}`);
    const shape = aggregates.map((aggregate) => aggregate(...ids)).join();
    const filter = relation.countedRows().at(-1)?.edits.filter;
    const rows = `${relation.rowEdits.length} ${filter && relation.idOf(filter)}`;
    const key = `${rows} ${by && relation.idOf(by)} ${shape}`;
    const known = this.answers.get(key);
    if (known) return known;
    if (this.waiting.length === 0) setTimeout(() => this.flush());
    const answer = new Promise<Group[]>((resolve, reject) => {
      this.waiting.push({ by, args, aggregates, shape, key, resolve, reject });
    });
    this.answers.set(key, answer);
    return answer;
  }

  /** The columns that a statement of its own gives. It is run once, in its turn. */
  fetch(statement: CheckedSql): Promise<unknown[][]> {
    const known = this.fetched.get(statement.sql);
    if (known) return known;
    const columns = this.running.then(() => run(this.engine, statement)).then(arraysOf);
    this.running = columns.then(
      () => {},
      () => void this.fetched.delete(statement.sql),
    );
    this.fetched.set(statement.sql, columns);
    return columns;
  }

  private flush(): void {
    const requests = this.waiting;
    this.waiting = [];
    this.running = this.running.then(() => this.settle(requests));
  }

  private async settle(requests: readonly Request[]): Promise<void> {
    try {
      const results = new Map<Request, Group[]>();
      for (const batch of batchesOf(requests)) {
        const found = await (batch[0].by ? this.scanGroups(batch) : this.scanTotals(batch));
        for (const [i, request] of batch.entries()) results.set(request, found[i]);
      }
      // All are answered at once, so that the questions which follow share their scans too.
      for (const [request, groups] of results) request.resolve(groups);
    } catch (thrown) {
      for (const { key, reject } of requests) {
        this.answers.delete(key);
        reject(thrown);
      }
    }
  }

  private async scanTotals(batch: readonly Request[]): Promise<Group[][]> {
    const roots = batch.flatMap(({ args }) => args);
    const query = new Query(this.relation, roots, this.relation.countedRows());
    const items = batch.flatMap((request) => aggregatesOf(request, query));
    const columns = await this.read(query, items, roots);
    return columns.map(([value]) => [{ level: null, values: [value] }]);
  }

  private async scanGroups(batch: readonly Request[]): Promise<Group[][]> {
    const keys = batch.map(({ by }) => by as Node);
    const roots = [...keys, ...batch[0].args];
    const query = new Query(this.relation, roots, this.relation.countedRows());
    const names = keys.map((key) => query.named(key).sql);
    const sets = [...new Set(names)].map((name) => `(${name})`);
    const grouping = `\nGROUP BY GROUPING SETS (${sets.join(", ")})\nLIMIT ${MOST_LEVELS + 1}`;
    const items = [...names, ...aggregatesOf(batch[0], query)];
    const columns = await this.read(query, items, roots, grouping);
    if (columns[0].length > MOST_LEVELS) {
      const problem = `it would learn from over ${MOST_LEVELS} distinct values. If a column is an id, name it as idVar or drop it.`;
      throw new MungeError("LIMIT_EXCEEDED", problem);
    }
    const aggregates = columns.slice(keys.length);
    return keys.map(({ type }, j) => groupsOf(columns[j], type, aggregates));
  }

  private async read(query: Query, items: readonly string[], roots: readonly Node[], rest = "") {
    const statement = query.select(
      items.map((item, j) => `${item} AS a${j}`),
      [...new Set(roots)].map((node) => query.named(node)),
      () => rest,
    );
    const columns = arraysOf(await run(this.engine, statement));
    return items.map((_, j) => columns[j] ?? []);
  }
}

/** One key's groups in a result of several grouping sets, in ascending order. */
function groupsOf(
  keyColumn: readonly unknown[],
  type: ValueType,
  aggregates: readonly unknown[][],
): Group[] {
  const found: { key: Scalar; row: number }[] = [];
  for (const [row, cell] of keyColumn.entries()) {
    // A key is null in the rows of the other keys' groups.
    if (cell === null || cell === undefined || Number.isNaN(cell)) continue;
    found.push({ key: type === "string" ? String(cell) : numberOf(cell), row });
  }
  found.sort(({ key: a }, { key: b }) =>
    type === "string" ? Scalar.compareText(String(a), String(b)) : Number(a) - Number(b),
  );
  return found.map(({ key, row }) => ({
    level: Scalar.toValue(key, type),
    values: aggregates.map((column) => column[row]),
  }));
}

function aggregatesOf({ args, aggregates }: Request, query: Query): string[] {
  const names = args.map((node) => query.named(node).sql);
  return aggregates.map((aggregate) => aggregate(...names));
}

/** Totals share a query, and so do groupings that compute the same aggregates. */
function batchesOf(requests: readonly Request[]): Request[][] {
  const totalsKey = "";
  const compatible = new Map<string, Request[]>();
  for (const request of requests) {
    const key = request.by ? request.shape : totalsKey;
    const batch = compatible.get(key) ?? [];
    batch.push(request);
    compatible.set(key, batch);
  }
  return [...compatible].flatMap(([key, batch]) =>
    chunks(batch, key === totalsKey ? MOST_AGGREGATES : MOST_GROUPINGS),
  );
}
