import type { Schema } from "@munge/base";
import { Role } from "@munge/base/internal";
import { columnsRead, foldNodes, neededOperands } from "../expression/graph.ts";
import type { Node } from "../expression/nodes.ts";
import { withSources } from "../history/sources.ts";
import { Bindings } from "./bindings.ts";
import { type Assignment, type RowEdits, rowExpressions } from "./edits.ts";
import { type Plan, schemaAt } from "./plan.ts";
import type { TableCall } from "./step.ts";

/** Something that replay computes. */
export interface Work {
  /** It is skipped unless the data has these inputs. Empty for work that is always done. */
  readonly onlyWith: readonly string[];
}

/** A column of a segment's output. */
export interface SegmentOutput extends Assignment, Work {}

/** One step's edits to the rows. */
export interface RowWork extends Work {
  readonly step: string | undefined;
  readonly edits: RowEdits;
}

/** A run of edits, fused into expressions over the run's input. */
export interface Segment {
  readonly outputs: readonly SegmentOutput[];
  readonly rowEdits: readonly RowWork[];
  /** The inputs that must be there, each with the first step that reads it. */
  readonly required: ReadonlyMap<string, string | undefined>;
  /** Under what name an input that training never saw passes through, if it does. */
  passThrough(input: string): string | undefined;
  /** The function of the whole table that ends the run, and the columns that it gave in training. */
  readonly end?: { readonly step?: string; readonly call: TableCall; readonly output: Schema };
}

/**
 * Fuses a plan's steps, so that nothing is computed or required that does not reach the output.
 * `wanted`, over the plan's output, replaces that output.
 */
export function link(plan: Plan, wanted?: readonly Assignment[]): Segment[] {
  const segments: Segment[] = [];
  let builder = new SegmentBuilder(plan, schemaAt(plan, 0));
  withSources(plan.steps).forEach(({ name: step, schema, action }, i) => {
    if (action.kind === "edits") {
      const edits = builder.bindings.apply(action, step);
      if (edits) builder.rowEdits.push({ step, edits });
      return;
    }
    const output = schemaAt(plan, i + 1);
    segments.push({ ...builder.finishWithColumns(schema), end: { step, call: action, output } });
    builder = new SegmentBuilder(plan, output);
  });
  return [
    ...segments,
    wanted ? builder.finishWithExpressions(wanted) : builder.finishWithColumns(plan.output),
  ];
}

/** Work before its inputs are listed. Optional work is skipped where they are absent. */
interface Candidate {
  readonly roots: readonly Node[];
  readonly optional: boolean;
}

/** Bit flags for the kinds of column that an expression reads. */
const ROLE = 1;
const OTHER = 2;

class SegmentBuilder {
  readonly bindings: Bindings;
  readonly rowEdits: Omit<RowWork, "onlyWith">[] = [];
  private readonly roles: ReadonlySet<string>;

  constructor(
    private readonly plan: Plan,
    schema: Schema,
  ) {
    this.bindings = new Bindings(schema);
    this.roles = Role.columns(plan.roles);
  }

  /** The segment that gives the columns of `schema`, in order, and then any others that it made. */
  finishWithColumns(schema: Schema): Segment {
    const { bindings, roles } = this;
    const fields = new Map(schema.map((field) => [field.name, field]));
    const untyped = new Map<string, string>();
    const values = new Map<string, Node>();
    for (const name of new Set([...fields.keys(), ...bindings.changed.keys()])) {
      const binding = bindings.get(name);
      if (typeof binding === "string") {
        const field = bindings.fieldOf(binding) ?? fields.get(name);
        if (field) values.set(name, bindings.input({ ...field, name: binding }));
        else untyped.set(binding, name);
      } else if (binding) {
        values.set(name, binding);
      }
    }
    const onlyRoles = this.readsOnlyRoles([...values.values()]);
    const outputs = [...values].map(([name, value]) => {
      // Where absent columns are taken as missing, even an untouched one is always given.
      const filled = this.plan.absent === "missing" && bindings.fieldOf(name) !== undefined;
      const untouched = !bindings.changed.has(name) && !filled;
      const optional = untouched || roles.has(name) || onlyRoles([value]);
      return { name, value, roots: [value], optional };
    });
    return this.finish(outputs, (input) => {
      const known = bindings.changed.has(input) || fields.has(input);
      return untyped.get(input) ?? (known ? undefined : input);
    });
  }

  /** The segment that gives these expressions alone. */
  finishWithExpressions(wanted: readonly Assignment[]): Segment {
    const roots = wanted.map(({ value }) => value);
    const resolved = roots.map(this.bindings.resolve(roots, undefined));
    const outputs = wanted.map(({ name }, i) => {
      return { name, value: resolved[i], roots: [resolved[i]], optional: false };
    });
    return this.finish(outputs, () => undefined);
  }

  private finish(
    outputs: (Assignment & Candidate)[],
    passThrough: Segment["passThrough"],
  ): Segment {
    const onlyRoles = this.readsOnlyRoles(
      this.rowEdits.flatMap(({ edits }) => rowExpressions(edits)),
    );
    const rowEdits = this.rowEdits.map((work) => {
      const roots = rowExpressions(work.edits);
      return { ...work, roots, optional: onlyRoles(roots) };
    });
    const always = [...rowEdits, ...outputs].flatMap((work) => (work.optional ? [] : work.roots));
    const error = this.bindings.errorFor(always);
    if (error) throw error;
    const required = this.plan.absent === "error" ? columnsRead(always, neededOperands) : [];
    return {
      outputs: this.withInputs(outputs),
      rowEdits: this.withInputs(rowEdits),
      required: new Map(required.map((name) => [name, this.bindings.readers.get(name)])),
      passThrough,
    };
  }

  /** Lists the inputs that optional work depends on, and leaves out any that can never be done. */
  private withInputs<T extends Candidate>(candidates: readonly T[]): (T & Work)[] {
    return candidates
      .filter(({ optional, roots }) => !optional || !this.bindings.errorFor(roots))
      .map((work) => ({
        ...work,
        onlyWith: work.optional ? columnsRead(work.roots, neededOperands) : [],
      }));
  }

  /** A test, for expressions among `all`, of whether they read a column with a role and no other. */
  private readsOnlyRoles(all: readonly Node[]): (roots: readonly Node[]) => boolean {
    const reads = foldNodes<number>(all, (node, args) => {
      if (node.kind === "column") return this.roles.has(node.name) ? ROLE : OTHER;
      if (node.kind === "past") return OTHER;
      const needed = (i: number) => node.kind !== "call" || node.fn.inputs[i].needed;
      return args.reduce((found, arg, i) => (needed(i) ? found | arg : found), 0);
    });
    return (roots) => roots.reduce((found, root) => found | reads(root), 0) === ROLE;
  }
}
