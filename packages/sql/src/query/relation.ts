import { Typed } from "@munge/base/internal";
import type { Roles, Schema } from "@munge/plan";
import { columnNode, Edits, Graph, Histories, type Node, Plan } from "@munge/plan/internal";
import type { Dialect } from "../dialects/dialect.ts";

/** A table on an engine. */
export interface Source {
  readonly dialect: Dialect;
  /** Its name, quoted. */
  readonly sql: string;
  /** Its columns. One that is read and is not here is missing in every row. */
  readonly schema: Schema;
  /** Whether no engine was asked for the types, so that the query has to check them. */
  readonly isAssumed?: boolean;
  /** The column that tells its rows apart, if there is one. */
  readonly id?: string;
  /** The table of the raw rows that are its history. By default, itself. */
  readonly history?: Source;
}

/** The step that an expression comes from, and the column that it became, if it did. */
export interface Origin {
  readonly step: string | undefined;
  readonly column?: string;
}

/** What one step does to the rows. */
export interface StepRows {
  readonly step: string | undefined;
  readonly edits: NonNullable<Edits["rows"]>;
}

/** A table after some steps. It holds each column as an expression over the source, and no rows. */
export class Relation {
  readonly rowEdits: StepRows[] = [];
  readonly origins = new Map<Node, Origin>();
  private columns: Map<string, Node>;
  /** Resolved nodes by their structure. Equal expressions become one node, and are computed once. */
  private readonly interned = new Map<string, Node>();
  /** The values of `interned`. They are over the source already, so a new expression may be built on them. */
  private readonly overSource = new Set<Node>();
  private readonly ids = new Map<object, number>();
  /** What `resolve` has found, which holds only while the columns and the step stay the same. */
  private resolved = new WeakMap<Node, Node>();

  /** The group or the time of each row, from when that column first was there. */
  key: Node | undefined;

  /** `roles` are given in training, where they say which rows count and how rows are split. */
  constructor(
    readonly source: Source,
    readonly roles?: Roles,
  ) {
    this.columns = new Map(
      source.schema.map((field) => [field.name, this.intern(columnNode(field))]),
    );
    this.takeKey();
  }

  get schema(): Schema {
    return Object.freeze(
      [...this.columns].map(([name, { type, levels }]) => Typed.toField(name, { type, levels })),
    );
  }

  /** Rewrites an expression over the present columns as one over the source. */
  resolve(root: Node, step?: string): Node {
    const resolvedOf = (node: Node) => this.resolved.get(node) as Node;
    if (this.resolved.has(root)) return resolvedOf(root);
    for (const node of Graph.postOrder([root])) {
      const result = this.resolved.get(node) ?? this.rewrite(node, node.args.map(resolvedOf), step);
      this.resolved.set(node, result);
      if (step !== undefined && !this.origins.has(result)) this.origins.set(result, { step });
    }
    return resolvedOf(root);
  }

  /** The same number for resolved expressions that are equal. Any other object has a number of its own. */
  idOf(node: object): number {
    if (!this.ids.has(node)) this.ids.set(node, this.ids.size);
    return this.ids.get(node) as number;
  }

  /** Makes this the relation after one more step. */
  apply(edits: Edits, step: string | undefined): void {
    this.resolved = new WeakMap();
    const resolve = (node: Node) => this.resolve(node, step);
    const values = edits.set.map(({ name: column, value }) => {
      const node = resolve(value);
      if (!this.origins.get(node)?.column) this.origins.set(node, { step, column });
      return node;
    });
    if (edits.rows) this.rowEdits.push({ step, edits: Edits.mapRows(edits.rows, resolve) });
    // A column that is renamed and is absent is carried along, as missing text.
    for (const { from: name } of edits.rename) {
      if (!this.columns.has(name)) this.columns.set(name, columnNode({ name, type: "string" }));
    }
    this.columns = Edits.editColumns(this.columns, edits, values);
    this.takeKey();
    this.resolved = new WeakMap();
  }

  /** The row edits that leave the rows to learn from: those of the steps, and no row of weight 0. */
  countedRows(): StepRows[] {
    const name = this.roles?.weights;
    const weights = name === undefined ? undefined : this.columns.get(name);
    const counts = weights && Plan.hasWeight(weights);
    if (!counts) return this.rowEdits;
    return [...this.rowEdits, { step: undefined, edits: { filter: this.resolve(counts) } }];
  }

  private takeKey(): void {
    const name = this.roles?.group ?? this.roles?.time;
    if (name !== undefined) this.key ??= this.columns.get(name);
  }

  private rewrite(node: Node, args: Node[], step: string | undefined): Node {
    if (this.overSource.has(node)) return node;
    if (node.kind === "call") return { ...node, args, step };
    if (node.kind === "check") return this.intern({ ...node, args, step });
    if (node.kind !== "column") return this.intern(Graph.withTermSums({ ...node, args }));
    const bound = this.columns.get(node.name) ?? node;
    // An input takes its type from what reads it: a step that ran only in training may have changed it.
    return bound.kind === "column" ? this.intern({ ...node, name: bound.name }) : bound;
  }

  private intern(node: Node): Node {
    const operandIds = node.args.map((arg) => this.idOf(arg));
    const parts = { ...node, ...this.largeParts(node), args: operandIds };
    const key = JSON.stringify(parts, keepNonFinite);
    const known = this.interned.get(key);
    if (known) return known;
    this.interned.set(key, node);
    this.overSource.add(node);
    return node;
  }

  /** These may be millions of values, so they are told apart by their identity. */
  private largeParts(node: Node): object {
    if (node.kind === "trees") return { forest: this.idOf(node.forest) };
    if (node.kind === "past") return { source: node.source?.map(Histories.signatureOf) };
    if (node.kind === "join") return { table: this.idOf(node.table) };
    if (node.kind === "terms") return { vocabulary: this.idOf(node.vocabulary) };
    return node.kind === "radialSum" ? { basis: this.idOf(node.basis) } : {};
  }
}

/** JSON would write NaN and both infinities alike, as null. */
function keepNonFinite(_key: string, value: unknown): unknown {
  return typeof value === "number" && !Number.isFinite(value) ? [String(value)] : value;
}
