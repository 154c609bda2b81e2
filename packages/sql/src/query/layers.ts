import { MungeError } from "@munge/plan";
import type { Dialect } from "../dialects/dialect.ts";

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
}

interface Condition extends Fragment {
  readonly level: number;
  readonly step: string | undefined;
}

const LONGEST_WORD = 40;

/** Our own names are plain, so no engine cuts them or takes two for one. */
function plain(words: string): string {
  const word = words.toLowerCase().replace(/[^a-z\d]+/g, "_");
  return word.slice(0, LONGEST_WORD).replace(/^_|_$/g, "");
}

/**
 * The WITH clause of a query. Each expression goes in the first layer that has all it reads, so steps
 * that do not depend on each other share a layer.
 */
export class Layers {
  private readonly bindings: Binding[] = [];
  private readonly conditions: Condition[] = [];
  private readonly repeats: Binding[] = [];
  private readonly taken = new Set<string>();
  /** Nothing new goes before this layer, where it would see rows that have gone. */
  private floor = 2;

  constructor(
    private readonly dialect: Dialect,
    private readonly table: string,
  ) {}

  /** Names an expression over the table's own columns. */
  input(sql: string, hint: string): Fragment {
    return this.add({ sql, uses: [] }, hint, undefined, 1);
  }

  /** Names an expression over earlier layers. */
  bind(fragment: Fragment, hint: string, step: string | undefined): Fragment {
    return this.add(fragment, hint, step, this.levelOf(fragment));
  }

  /** Keeps the rows where `condition` is true, for all that is bound afterwards. */
  filter(condition: Fragment, step: string | undefined): void {
    this.floor = this.levelOf(condition);
    this.conditions.push({ ...condition, step, level: this.floor });
  }

  /** Gives each row `times` times, for all that is bound afterwards. */
  repeat(times: Fragment, step: string | undefined): void {
    const [copy] = this.bind({ ...times, sql: this.dialect.repeat(times.sql) }, "copy", step).uses;
    this.repeats.push(copy);
    this.floor = copy.level + 1;
  }

  /** The WITH clause that `wanted` needs, and the name of its last layer. */
  render(wanted: readonly Fragment[]): { clause: string; last: string } {
    const reached = [...wanted.flatMap(({ uses }) => uses), ...this.conditions, ...this.repeats];
    const top = reached.reduce((highest, { level }) => Math.max(highest, level), 1);
    // The last layer that must give each column. A binding comes after all that it reads.
    const until = new Map<Binding, number>(this.repeats.map((copy) => [copy, copy.level]));
    const need = ({ uses }: Fragment, level: number) => {
      for (const used of uses) until.set(used, Math.max(until.get(used) ?? 0, level));
    };
    for (const fragment of wanted) need(fragment, top);
    for (const condition of this.conditions) need(condition, condition.level - 1);
    for (const binding of this.bindings.toReversed()) {
      if (until.has(binding)) need(binding, binding.level - 1);
    }

    const layers: string[] = [];
    let last = this.table;
    for (let level = 1; level <= top; level++) {
      const live = this.bindings.filter(
        (one) => one.level <= level && level <= (until.get(one) ?? 0),
      );
      const fresh = live.filter((one) => one.level === level);
      const conditions = this.conditions.filter((one) => one.level === level);
      const steps = new Set([...conditions, ...fresh].flatMap(({ step }) => step ?? []));
      const title =
        level === 1 ? "input" : plain([...steps].join(" ").replace(/\b\d+\. /g, "")) || "values";
      const name = `layer${level}_${title}`;
      layers.push(`${name} AS (\n${this.select(live, level, last, conditions)}\n)`);
      last = name;
    }
    return { clause: `WITH ${layers.join(",\n")}`, last };
  }

  private select(live: Binding[], level: number, from: string, conditions: Condition[]): string {
    const { dialect } = this;
    checkWidth(dialect, live.length);
    const carried = live.filter((one) => one.level < level).map(({ name }) => name);
    const items = [
      ...(carried.length > 0 ? [carried.join(", ")] : []),
      ...live.filter((one) => one.level === level).map(({ sql, name }) => `${sql} AS ${name}`),
    ];
    const lines = [`SELECT\n    ${items.join(",\n    ") || "1 AS one"}`, `FROM ${from}`];
    if (conditions.length > 0)
      lines.push(`WHERE ${conditions.map(({ sql }) => sql).join(" AND ")}`);
    if (dialect.fence) lines.push(dialect.fence);
    return `  ${lines.join("\n  ")}`;
  }

  private levelOf({ uses }: Fragment): number {
    return uses.reduce((level, used) => Math.max(level, used.level + 1), this.floor);
  }

  private add(fragment: Fragment, hint: string, step: string | undefined, level: number): Fragment {
    const word = plain(hint).replace(/^(?=\d|$)/, "v");
    // With its number, no name is a keyword.
    let number = level;
    while (this.taken.has(`${word}_${number}`)) number++;
    const binding = { ...fragment, name: `${word}_${number}`, level, step };
    this.taken.add(binding.name);
    this.bindings.push(binding);
    return { sql: binding.name, uses: [binding] };
  }
}

export function checkWidth({ title, mostColumns }: Dialect, columns: number): void {
  if (columns <= mostColumns) return;
  const problem = `${title} takes up to ${mostColumns} columns, and this needs ${columns}. Group rare levels, or drop columns.`;
  throw new MungeError("LIMIT_EXCEEDED", problem);
}
