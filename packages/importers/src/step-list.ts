// The steps of an import, with the columns as each leaves them.
import { counted, Typed } from "@munge/base/internal";
import { defineMungebit, type Mungepiece } from "@munge/mungebit";
import {
  type ColumnExpr,
  type Expr,
  ensure,
  type Field,
  hasType,
  isMissing,
  not,
  or,
  type Schema,
  toNumber,
} from "@munge/plan";
import { columnNode } from "@munge/plan/internal";
import type { Label } from "@munge/tundra";
import type { Numeric } from "./estimate.ts";
import { insist } from "./refusals.ts";

/** A value as Python holds it. NaN and `null`, which is `None`, are not the same there. */
export type PythonValue = Label | null;

/** What is known of a column beside its values. */
interface Traits {
  /** What Python holds where this column is missing. By default, NaN. */
  readonly missingAs?: PythonValue;
  /** It came through a logarithm or a long sum, so its last bits may differ from Python's. */
  readonly isRounded?: boolean;
}

/** A column of the array that Python passes from one step to the next. */
export interface Feature extends Traits {
  readonly column: ColumnExpr;
}

/** A column that a step makes. It gets another name if this one is taken. */
export interface Output extends Traits {
  readonly name: string;
  readonly value: Expr;
}

/** What a step gives, in order, and what `inspect` says of it. A feature goes through as it is. */
export interface StepResult {
  readonly outputs: readonly (Output | Feature)[];
  readonly lines: readonly string[];
}

const MOST_LINES = 100;
/** Each step holds the names of all its columns, and a model file holds this many in all. */
const MOST_ENTRIES = 20_000_000;

/** A feature as Python's arithmetic takes it. Text must be a number. */
export function numberOf({ column }: Feature): Numeric {
  if (hasType(column, "number")) return column;
  if (!hasType(column, "string")) return toNumber(column);
  const isNumber = or(isMissing(column), not(isMissing(toNumber(column))));
  return toNumber(ensure(column, isNumber, "is not a number."));
}

/**
 * Python passes arrays along, and a plan edits one table. So each column counts those who have yet to
 * read it: the last may drop it or write over it.
 */
export class StepList {
  readonly pieces = new Map<string, Mungepiece>();
  private readonly readers = new Map<string, number>();
  private entries = 0;

  /** `takenSteps` are the names of the steps that come before. */
  constructor(
    schema: Schema,
    private readonly takenSteps: readonly string[],
  ) {
    for (const { name } of schema) this.readers.set(name, 0);
  }

  /** Gives each of these one more reader. */
  hold(features: readonly Feature[]): readonly Feature[] {
    for (const { column } of features) {
      this.readers.set(column.name, (this.readers.get(column.name) ?? 0) + 1);
    }
    return features;
  }

  /** Adds a step that reads `inputs`, unless it would change nothing. Gives its outputs, each held. */
  add(name: string, type: string, inputs: readonly Feature[], result: StepResult): Feature[] {
    this.hold(result.outputs.filter((output) => "column" in output));
    const freed = this.release(inputs);
    const set = new Map<string, Expr>();
    const features = result.outputs.map((output): Feature => {
      if ("column" in output) return output;
      const { name: wanted, value, ...traits } = output;
      const own = this.readers.has(wanted)
        ? unusedName(`${name}__${wanted}`, this.readers)
        : wanted;
      this.readers.set(own, 1);
      set.set(own, value);
      return { column: columnNode(Typed.toField(own, value)), ...traits };
    });
    if (set.size === 0 && freed.length === 0) return features;

    this.entries += this.readers.size;
    insist(this.entries <= MOST_ENTRIES, "its steps have too many columns");
    const drop = freed.filter((column) => !set.has(column));
    const description = describe(type, result.lines);
    const bit = defineMungebit({
      name: "imported",
      apply: () => ({ set, drop }),
      describe: () => description,
    });
    const taken = new Set([...this.takenSteps, ...this.pieces.keys()]);
    this.pieces.set(unusedName(name, taken), bit(freed));
    return features;
  }

  /** Takes a reader from each of these. Gives the names of those that have none left. */
  private release(features: readonly Feature[]): string[] {
    const freed: string[] = [];
    for (const { column } of features) {
      const left = (this.readers.get(column.name) as number) - 1;
      this.readers.set(column.name, left);
      if (left > 0) continue;
      this.readers.delete(column.name);
      freed.push(column.name);
    }
    return freed;
  }
}

export function featureOf(field: Field, missingAs?: PythonValue): Feature {
  return { column: columnNode(field), missingAs };
}

/** `name`, or that with the first number which makes it new. */
export function unusedName(name: string, taken: { has(name: string): boolean }): string {
  let candidate = name;
  for (let n = 2; taken.has(candidate); n++) candidate = `${name}_${n}`;
  return candidate;
}

function describe(type: string, lines: readonly string[]): string {
  const rest = lines.length - MOST_LINES;
  const shown = [...lines.slice(0, MOST_LINES), ...(rest > 0 ? [`and ${rest} more`] : [])];
  return [type, ...shown].join("\n");
}

/** Such as `3 columns: a, b, c`. */
export function listed(names: readonly unknown[], noun: string): string {
  const rest = names.length > 10 ? ", …" : "";
  return `${counted(names.length, noun)}: ${names.slice(0, 10).join(", ")}${rest}`;
}
