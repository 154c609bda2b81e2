import { MungeError } from "@munge/plan";
import type { Dialect } from "../dialects/dialect.ts";
import type { Extension } from "../translation/emitter.ts";

/** Some SQL, and the columns of earlier layers that it reads. */
export interface Fragment {
  readonly sql: string;
  readonly uses: readonly Binding[];
}

/** A column that one layer computes. */
interface Binding extends Fragment {
  readonly name: string;
  readonly level: number;
  readonly step: string | undefined;
  /** What adds it to the rows that enter its layer, where it is no expression. */
  readonly addedBy?: { readonly select: Extension; readonly names: string[] };
}

/** A filter on the rows that enter one layer. */
interface Condition extends Fragment {
  readonly level: number;
  readonly step: string | undefined;
}

/** One SELECT of the WITH clause. */
interface Layer {
  readonly level: number;
  /** The columns of the layer before. */
  readonly given: readonly Binding[];
  /** The columns that it passes on from the layer before. */
  readonly carried: readonly Binding[];
  readonly computed: readonly Binding[];
  readonly conditions: readonly Condition[];
}

const LONGEST_WORD = 40;

/** Words as a short name in lower-case ASCII, which no engine cuts or takes for another. */
function slug(words: string): string {
  const word = words.toLowerCase().replace(/[^a-z\d]+/g, "_");
  return word.slice(0, LONGEST_WORD).replace(/^_|_$/g, "");
}

/** A layer is named for its steps, without the numbers that they have in a list. */
function nameOf({ level, conditions, computed }: Layer): string {
  if (level === 1) return "layer1_input";
  const steps = new Set([...conditions, ...computed].flatMap(({ step }) => step ?? []));
  const title = slug([...steps].join(" ").replace(/\b\d+\. /g, ""));
  return `layer${level}_${title || "values"}`;
}

/** The layer before, with the columns that joins and windows add for this one. */
function extended({ given, computed }: Layer, before: string): string {
  const columns = given.map(({ name }) => name);
  let from = before;
  for (const { select, names } of new Set(computed.flatMap(({ addedBy }) => addedBy ?? []))) {
    from = `(${select({ from, columns: [...columns], names })})`;
    columns.push(...names);
  }
  return from === before ? from : `${from} AS extended`;
}

/**
 * The WITH clause of a query. Each expression goes in the first layer that has all it reads, so steps
 * that do not depend on each other share a layer.
 */
export class Layers {
  private readonly bindings: Binding[] = [];
  private readonly conditions: Condition[] = [];
  private readonly repeats: Binding[] = [];
  private readonly usedNames = new Set<string>();
  /** Where the search for a free name goes on, by the name that it starts at. */
  private readonly nextNumbers = new Map<string, number>();
  /** The first layer that a new binding may go in. In an earlier one, it would see rows that a step removes. */
  private firstOpen = 2;

  constructor(
    private readonly dialect: Dialect,
    private readonly table: string,
    /** Sets its names apart from those of a query that it is within. */
    private readonly prefix = "",
  ) {}

  /** Names an expression over the table's own columns. */
  input(sql: string, hint: string): Fragment {
    return this.add({ sql, uses: [] }, hint, undefined, 1);
  }

  /** Names an expression over earlier layers. */
  bind(fragment: Fragment, hint: string, step: string | undefined): Fragment {
    return this.add(fragment, hint, step, this.levelOf(fragment));
  }

  /** Names `count` columns that a SELECT adds to the layer which has all that it `uses`. */
  extend(
    uses: Fragment["uses"],
    count: number,
    select: Extension,
    step: string | undefined,
  ): Fragment[] {
    const addedBy = { select, names: [] as string[] };
    const source = { sql: "", uses, addedBy };
    const added = Array.from({ length: count }, () => this.bind(source, "added", step));
    addedBy.names.push(...added.map(({ sql }) => sql));
    return added;
  }

  /** Keeps the rows where `condition` is true, for all that is bound afterwards. */
  filter(condition: Fragment, step: string | undefined): void {
    this.firstOpen = this.levelOf(condition);
    this.conditions.push({ ...condition, step, level: this.firstOpen });
  }

  /** Gives each row `times` times, for all that is bound afterwards. */
  repeat(times: Fragment, step: string | undefined): void {
    const [copy] = this.bind({ ...times, sql: this.dialect.repeat(times.sql) }, "copy", step).uses;
    this.repeats.push(copy);
    this.firstOpen = copy.level + 1;
  }

  /** The WITH clause that `wanted` needs, and the name of its last layer. */
  render(wanted: readonly Fragment[]): { clause: string; last: string } {
    const reached = [...wanted.flatMap(({ uses }) => uses), ...this.conditions, ...this.repeats];
    const top = reached.reduce((highest, { level }) => Math.max(highest, level), 1);
    const lastLevels = this.lastLevels(wanted, top);

    const definitions: string[] = [];
    let last = this.table;
    let given: Binding[] = [];
    for (let level = 1; level <= top; level++) {
      const live = this.bindings.filter((binding) => level <= (lastLevels.get(binding) ?? 0));
      const layer: Layer = {
        level,
        given,
        carried: live.filter((binding) => binding.level < level),
        computed: live.filter((binding) => binding.level === level),
        conditions: this.conditions.filter((condition) => condition.level === level),
      };
      const name = this.prefix + nameOf(layer);
      definitions.push(`${name} AS (\n${this.select(layer, last)}\n)`);
      last = name;
      given = [...layer.carried, ...layer.computed];
    }
    return { clause: `WITH ${definitions.join(",\n")}`, last };
  }

  /** For each binding that is needed, the last layer that must give it. */
  private lastLevels(wanted: readonly Fragment[], top: number): Map<Binding, number> {
    const levels = new Map<Binding, number>(this.repeats.map((copy) => [copy, copy.level]));
    const need = ({ uses }: Fragment, level: number) => {
      for (const used of uses) levels.set(used, Math.max(levels.get(used) ?? 0, level));
    };
    for (const fragment of wanted) need(fragment, top);
    for (const condition of this.conditions) need(condition, condition.level - 1);
    // A binding comes after all that it reads, so one pass backwards finds every need.
    for (const binding of this.bindings.toReversed()) {
      if (levels.has(binding)) need(binding, binding.level - 1);
    }
    return levels;
  }

  private select(layer: Layer, from: string): string {
    const { dialect } = this;
    const { carried, computed, conditions } = layer;
    checkWidth(dialect, carried.length + computed.length);
    const items = computed.map(({ sql, name, addedBy }) => (addedBy ? name : `${sql} AS ${name}`));
    if (carried.length > 0) items.unshift(carried.map(({ name }) => name).join(", "));
    if (items.length === 0) items.push("1 AS one");
    const lines = [`SELECT\n    ${items.join(",\n    ")}`, `FROM ${extended(layer, from)}`];
    if (conditions.length > 0) {
      lines.push(`WHERE ${conditions.map(({ sql }) => sql).join(" AND ")}`);
    }
    if (dialect.fence) lines.push(dialect.fence);
    return `  ${lines.join("\n  ")}`;
  }

  private levelOf({ uses }: Fragment): number {
    return uses.reduce((level, used) => Math.max(level, used.level + 1), this.firstOpen);
  }

  private add(fragment: Fragment, hint: string, step: string | undefined, level: number): Fragment {
    const stem = slug(hint);
    const word = /^[a-z_]/.test(stem) ? stem : `v${stem}`;
    // With its number, no name is a keyword.
    const start = `${word}_${level}`;
    let number = this.nextNumbers.get(start) ?? level;
    while (this.usedNames.has(`${word}_${number}`)) number++;
    this.nextNumbers.set(start, number + 1);
    const binding = { ...fragment, name: `${word}_${number}`, level, step };
    this.usedNames.add(binding.name);
    this.bindings.push(binding);
    return { sql: binding.name, uses: [binding] };
  }
}

/** Refuses more columns than the engine can select. */
export function checkWidth({ title, mostColumns }: Dialect, columns: number): void {
  if (columns <= mostColumns) return;
  const problem = `${title} takes up to ${mostColumns} columns, and this needs ${columns}. Group rare levels, or drop columns.`;
  throw new MungeError("LIMIT_EXCEEDED", problem);
}
