import { MungeError } from "@munge/base";
import {
  Column,
  type Frame,
  type RawColumn,
  Role,
  Scalar,
  Source,
  within,
} from "@munge/base/internal";
import { Evaluator, type OpenHistory } from "../evaluator/evaluate.ts";
import { postOrder } from "../expression/graph.ts";
import type { Node } from "../expression/nodes.ts";
import { ONE_RESULT_EACH } from "../expression/returned.ts";
import type { Store } from "../history/store.ts";
import { rowExpressions } from "./edits.ts";
import type { RowWork, Segment, SegmentOutput } from "./link.ts";
import type { Plan } from "./plan.ts";
import { absentKey, guardsOf, workFor } from "./presence.ts";
import { chooseRows } from "./rows.ts";
import { callOnTable } from "./table-call.ts";

export interface ReplayMode {
  /** Row i of the result must come from row i of the data, as in scoring. */
  readonly keepRows?: boolean;
  /** A plain function gets the result, so any trained column may be needed. */
  readonly opaqueReader?: boolean;
  /** It must be there if the segments read history. */
  readonly store?: Store;
}

/** Runs a linked plan on a batch. */
export function replay(
  plan: Plan,
  segments: readonly Segment[],
  data: unknown,
  mode: ReplayMode,
): Frame<RawColumn> {
  let source = Source.open(data);
  let result: Frame<RawColumn> = { rows: 0, columns: new Map() };
  for (const segment of segments) {
    result = runSegment(plan, segment, source, mode);
    if (segment.end) source = callOnTable(segment.end, result, mode.keepRows ?? false);
  }
  return result;
}

function runSegment(
  plan: Plan,
  segment: Segment,
  source: Source,
  mode: ReplayMode,
): Frame<RawColumn> {
  // An empty array of rows names no columns, so it counts as having them all.
  const has = source.rows === 0 && source.names.length === 0 ? () => true : source.has;
  const { outputs, rowEdits } = workFor(segment, has, source.names);
  const opaque = segment.end !== undefined || mode.opaqueReader === true;
  const roles = Role.columns(plan.roles);
  const isNeededInEachRow = (name: string) =>
    segment.required.has(name) || (opaque && plan.absent === "error" && !roles.has(name));

  const read = (name: string): RawColumn => {
    if (!source.has(name)) return new Array(source.rows).fill(null);
    const raw = source.read(name);
    // A row that lacks the key reads as `undefined`, so only then are the rows searched.
    if (Array.isArray(raw) && isNeededInEachRow(name) && raw.includes(undefined)) {
      const row = source.firstGap(name);
      if (row >= 0) throw absentKey(name, row, segment.required.get(name));
    }
    return raw;
  };

  // Every input is checked before any step runs, but for those that a lenient function is to mend.
  const unchecked = ({ value }: SegmentOutput) =>
    segment.end?.call.lenient && value.kind === "column";
  const computed = outputs.filter((output) => !unchecked(output));
  const roots = computed.map(({ value }) => value);
  const inputs = new Map<Node, Column>();
  for (const node of postOrder([
    ...rowEdits.flatMap(({ edits }) => rowExpressions(edits)),
    ...roots,
  ])) {
    if (node.kind !== "column") continue;
    const raw = read(node.name);
    const convert = () => Column.from(raw, node, node.name);
    inputs.set(node, within({ step: source.madeBy }, convert));
  }

  const batch = new Batch(source.rows, inputs, () => mode.store as Store);
  for (const work of rowEdits) batch.edit(work, mode.keepRows ?? false);
  const results = batch.evaluator.evaluateOrDrop(roots);
  const resultOf = new Map(computed.map((output, i) => [output, results[i]]));
  const columns = new Map<string, RawColumn>();
  for (const output of outputs) {
    const input = output.value as Node<"column">;
    const column = unchecked(output)
      ? batch.take(convertWhatFits(read(input.name), input))
      : resultOf.get(output);
    if (column) columns.set(output.name, column);
  }
  for (const input of source.names) {
    const name = segment.passThrough(input);
    if (name !== undefined) columns.set(name, batch.take(source.read(input)));
  }
  return { rows: batch.rows, columns };
}

/** The inputs of a segment, as its row edits narrow and reorder them. */
class Batch {
  evaluator: Evaluator;
  private indices: Uint32Array | undefined;

  constructor(
    public rows: number,
    private readonly inputs: ReadonlyMap<Node, Column>,
    private readonly history: OpenHistory,
  ) {
    this.evaluator = this.newEvaluator();
  }

  take<C extends RawColumn>(column: C): C {
    return this.indices ? Column.take(column, this.indices) : column;
  }

  edit(work: RowWork, keepRows: boolean): void {
    if (keepRows) {
      this.evaluator.evaluate(guardsOf([work]));
      if (!work.edits.sample) return;
      const drawn = chooseRows({ sample: work.edits.sample }, this.rows, this.evaluator);
      if (drawn.length === this.rows && drawn.every((row, i) => row === i)) return;
      const problem = `it samples the rows, ${ONE_RESULT_EACH}`;
      throw new MungeError("ROW_REMOVED", problem, { step: work.step });
    }
    const { indices } = this;
    const chosen = chooseRows(work.edits, this.rows, this.evaluator);
    this.indices = indices ? chosen.map((row) => indices[row]) : chosen;
    this.rows = chosen.length;
    this.evaluator = this.newEvaluator();
  }

  private newEvaluator(): Evaluator {
    return new Evaluator(
      this.rows,
      (node) => this.take(this.inputs.get(node) as Column),
      this.history,
    );
  }
}

/** Converts value by value, and leaves what does not fit as it is. */
function convertWhatFits(raw: RawColumn, input: Node<"column">): RawColumn {
  if (Column.is(raw) && raw.type === input.type) return Column.from(raw, input, input.name);
  return Array.from(Column.values(raw), (value) => {
    const scalar = Scalar.tryFrom(value, input.type);
    return scalar === undefined ? value : Scalar.toValue(scalar, input.type);
  });
}
