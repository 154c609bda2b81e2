import { within } from "@munge/base/internal";
import { Edits, Graph, Histories, type Node } from "@munge/plan/internal";
import type { Dialect } from "../dialects/dialect.ts";
import { literalSql, numberSql } from "../dialects/literals.ts";
import type { Emitter } from "../translation/emitter.ts";
import { checkModelSize } from "../translation/models.ts";
import { nodeSql, READS_ONCE } from "../translation/nodes.ts";
import { windowsSql } from "../translation/windows.ts";
import { type Fragment, Layers } from "./layers.ts";
import { Relation, type StepRows } from "./relation.ts";
import { readStored } from "./stored.ts";

/** Longer SQL gets a name before it is used, which bounds how deep an expression is. */
const LONGEST_INLINE = 300;
/** A random number is one of this many, each of which a double holds exactly. */
const DRAWS = 2 ** 52;

/** SQL that is made of these parts, and so reads what they read. */
const joined = (sql: string, ...parts: Fragment[]): Fragment => ({
  sql,
  uses: [...new Set(parts.flatMap(({ uses }) => uses))],
});

type Sample = NonNullable<StepRows["edits"]["sample"]>;

/** The same for nodes that put the rows and their history in one order. Ties in a lag go by its value. */
function timelineOf(node: Node<"past">): string {
  const ordering = Histories.sourceOf(node).slice(node.statistic === "lag" ? 0 : 1);
  return [node.statistic === "lag", node.delay, ...ordering.map(Histories.signatureOf)].join();
}

/** A statement, with the checks that can make it fail. */
export interface CheckedSql {
  readonly sql: string;
  readonly checks: readonly Node<"check">[];
}

/** Builds one SELECT over a relation. `roots` are the resolved expressions that will be asked for. */
export class Query {
  private readonly dialect: Dialect;
  private readonly layers: Layers;
  private readonly fragments = new Map<Node, Fragment>();
  /** The values of each node that stands for several. */
  private readonly bundles = new Map<Node, Fragment[]>();
  private readonly pasts: readonly Node<"past">[];
  private readonly recalled = new Map<Node, Fragment>();
  private readonly useCounts = new Map<Node, number>();
  private readonly inputs = new Map<string, Fragment>();
  private readonly storedNames: ReadonlySet<string>;

  constructor(
    private readonly relation: Relation,
    roots: readonly Node[],
    rowEdits = relation.rowEdits,
    prefix = "",
  ) {
    this.dialect = relation.source.dialect;
    this.storedNames = new Set(relation.source.schema.map(({ name }) => name));
    this.layers = new Layers(this.dialect, relation.source.sql, prefix);
    const all = [...roots, ...rowEdits.flatMap(({ edits }) => Edits.rowExpressions(edits))];
    const nodes = Graph.postOrder(all);
    checkModelSize(nodes);
    this.pasts = nodes.filter((node) => node.kind === "past");
    const operands = nodes.flatMap(({ args }) => args);
    for (const node of [...all, ...operands]) {
      this.useCounts.set(node, (this.useCounts.get(node) ?? 0) + 1);
    }
    for (const { step, edits } of rowEdits) {
      if (edits.filter) this.filterRows(edits.filter, step);
      if (edits.sample) this.resampleRows(edits.sample, step);
    }
  }

  /** The SQL of an expression. */
  value(root: Node): Fragment {
    const operandsToVisit = (node: Node) => (this.fragments.has(node) ? [] : node.args);
    for (const node of Graph.postOrder([root], operandsToVisit)) {
      if (this.fragments.has(node)) continue;
      const { step, column } = this.relation.origins.get(node) ?? {};
      const fragment = within({ step }, () => this.translate(node, step));
      this.fragments.set(node, fragment);
      const isShared = this.useCounts.get(node) !== 1;
      const needsName = column !== undefined || isShared || node.kind === "check";
      if (needsName && node.kind !== "literal" && !Graph.isBundle(node)) this.named(node);
    }
    return this.fragments.get(root) as Fragment;
  }

  /** The name of a column that holds an expression. */
  named(node: Node): Fragment {
    const fragment = this.value(node);
    const isName = fragment.sql === fragment.uses[0]?.name;
    if (isName) return fragment;
    const { step, column = node.kind } = this.relation.origins.get(node) ?? {};
    const name = this.layers.bind(fragment, column, step);
    if (node.kind !== "literal") this.fragments.set(node, name);
    return name;
  }

  /** A column that `write` computes from an expression. */
  derived(node: Node, write: (x: string, emit: Emitter) => string): Fragment {
    const parts = [this.named(node)];
    const sql = write(parts[0].sql, this.emitter(node, parts, undefined));
    return this.layers.bind(joined(sql, ...parts), "derived", undefined);
  }

  /** A column of the table as it is stored. */
  stored(name: string): Fragment {
    return this.input(this.dialect.identifier(name), name);
  }

  /** A number in [0, 1) for each row, the same in every scan however the rows are read. */
  draw(seed: number): Fragment {
    const { dialect } = this;
    const { schema, id } = this.relation.source;
    const names = id === undefined ? schema.map(({ name }) => name) : [id];
    const content = dialect.hash(names.map(dialect.identifier));
    const parts = [this.input(content, "row_hash")];
    // Equal rows are numbered, so that they do not all fall together.
    if (id === undefined) {
      const amongEquals = `row_number() OVER (PARTITION BY ${content} ORDER BY ${content})`;
      parts.push(this.input(amongEquals, "twin"));
    }
    return this.drawBy(parts, seed);
  }

  /** A number in [0, 1) that the values of `parts` and the seed alone decide. */
  private drawBy(parts: readonly Fragment[], seed: number): Fragment {
    const { dialect } = this;
    const hash = dialect.hash([...parts.map(({ sql }) => sql), dialect.text(String(seed))]);
    const bits = `CAST(${hash} & ${DRAWS - 1} AS ${dialect.types.number})`;
    return joined(`(${bits} / ${numberSql(dialect, DRAWS)})`, ...parts);
  }

  /** The whole statement. `rest` gives what follows FROM, given the name of the last layer. */
  select(
    items: readonly string[],
    reads: readonly Fragment[],
    rest?: (last: string) => string,
  ): CheckedSql {
    const { clause, last } = this.layers.render(reads);
    const sql = `${clause}\nSELECT\n  ${items.join(",\n  ")}\nFROM ${last}${rest?.(last) ?? ""}`;
    const checks = [...this.fragments.keys()].filter((node) => node.kind === "check");
    return { sql, checks };
  }

  private input(sql: string, hint: string): Fragment {
    if (!this.inputs.has(sql)) this.inputs.set(sql, this.layers.input(sql, hint));
    return this.inputs.get(sql) as Fragment;
  }

  private read({ name, type }: Node<"column">): Fragment {
    const { dialect } = this;
    if (this.storedNames.has(name)) {
      return this.input(readStored(this.relation.source, name, type), name);
    }
    const missing = type === "string" ? null : Number.NaN;
    return this.input(literalSql(dialect, missing, type), name);
  }

  private translate(node: Node, step: string | undefined): Fragment {
    const parts = node.args.map((arg) => {
      const fragment = this.value(arg);
      const canInline = READS_ONCE.has(node.kind) && fragment.sql.length <= LONGEST_INLINE;
      return canInline || arg.kind === "literal" || Graph.isBundle(arg)
        ? fragment
        : this.named(arg);
    });
    const operands = parts.map(({ sql }) => sql);
    const sql = nodeSql(node, operands, this.emitter(node, parts, step));
    return Graph.isBundle(node) ? joined(sql) : joined(sql, ...parts);
  }

  /** What the translation of a node asks for joins its `parts`, so that the result is known to read it. */
  private emitter(node: Node, parts: Fragment[], step: string | undefined): Emitter {
    const { dialect, layers, bundles } = this;
    const use = (fragment: Fragment) => {
      parts.push(fragment);
      return fragment.sql;
    };
    const usedSoFar = () => joined("", ...parts).uses;
    return {
      dialect,
      number: (value) => numberSql(dialect, value),
      share(...expressions) {
        const uses = usedSoFar();
        return expressions.map((sql) => use(layers.bind({ sql, uses }, "part", step)));
      },
      extend: (count, select) => layers.extend(usedSoFar(), count, select, step).map(use),
      provide(...names) {
        bundles.set(
          node,
          names.map((name) => parts.find(({ sql }) => sql === name) as Fragment),
        );
        return "";
      },
      part: (index) => use((bundles.get(node.args[0]) as Fragment[])[index]),
      recall: (past, operands) =>
        use(this.recalled.get(past) ?? this.recall(past, operands, usedSoFar(), step)),
      read: (column) => use(this.read(column)),
      draw: (seed, key) =>
        use(key === undefined ? this.draw(seed) : this.drawBy([{ sql: key, uses: [] }], seed)),
    };
  }

  /** Adds the column of a node that reads history, and those of the others that can share its windows. */
  private recall(
    node: Node<"past">,
    operands: readonly string[],
    uses: Fragment["uses"],
    step: string | undefined,
  ): Fragment {
    const nodes = this.pasts.filter((other) => timelineOf(other) === timelineOf(node));
    const { source } = this.relation;
    const history = new Relation(source.history ?? source);
    const resolved = (past: Node<"past">) =>
      Histories.sourceOf(past).map((x) => history.resolve(x));
    const [, time, ...by] = resolved(node);
    const own = nodes.map((past) => resolved(past)[0]);
    const distinct = [...new Set(own)];
    const names = [
      "h_time",
      ...by.map((_, k) => `h_key${k}`),
      ...distinct.map((_, j) => `h_value${j}`),
    ];
    const roots = [time, ...by, ...distinct];
    const query = new Query(history, roots, [], "history_");
    const items = roots.map((root) => query.value(root));
    const { sql: past } = query.select(
      items.map(({ sql }, j) => `${sql} AS ${names[j]}`),
      items,
    );

    const values = own.map((value) => distinct.indexOf(value));
    const select = windowsSql({ nodes, operands, past, values }, this.dialect);
    const added = this.layers.extend(uses, nodes.length, select, step);
    for (const [i, each] of nodes.entries()) this.recalled.set(each, added[i]);
    return added[nodes.indexOf(node)];
  }

  private filterRows(filter: Node, step: string | undefined): void {
    const { pinned } = this.dialect;
    let condition = this.value(filter);
    if (pinned)
      condition = this.layers.bind(joined(pinned(condition.sql), condition), "keep", step);
    this.layers.filter(condition, step);
  }

  /** Leaves `size` rows of each level: it shuffles them, cuts a long level, and cycles through a short one. */
  private resampleRows(sample: Sample, step: string | undefined): void {
    const { dialect, layers } = this;
    const { size, seed } = sample;
    const level = this.named(sample.by);
    const draw = this.draw(seed);
    const window = `PARTITION BY ${level.sql}`;
    const ranking = joined(`row_number() OVER (${window} ORDER BY ${draw.sql})`, level, draw);
    const rank = layers.bind(ranking, "place", step);
    const levelSize = layers.bind(joined(`count(*) OVER (${window})`, level), "level_rows", step);
    layers.filter(joined(`${rank.sql} <= ${size}`, rank), step);
    const extraCopies = `floor(CAST(${size} - ${rank.sql} AS ${dialect.types.number}) / ${levelSize.sql})`;
    layers.repeat(joined(`CAST(${extraCopies} AS INTEGER) + 1`, rank, levelSize), step);
  }
}
