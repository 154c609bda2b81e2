import { Column, Frame, Source, Typed } from "@munge/base/internal";
import {
  abs,
  type ColumnExpr,
  count,
  type Expr,
  type Field,
  hasType,
  ifElse,
  less,
  levelCounts,
  lookup,
  quantiles,
  rowCount,
  type Schema,
  summarize,
  toNumber,
  type ValueType,
} from "@munge/plan";
import { columnNode, Edits, Graph, MemoryTable, type Node, Rounds } from "@munge/plan/internal";
import { type Bounds, binOf, coarsen, countBins, emptyBins } from "./profile-bins.ts";
import { cutsFrom, PROBABILITIES } from "./profile-cuts.ts";
import { signatureOf } from "./signature.ts";
import type { DataProfile, FeatureProfile, TrainedModel } from "./trained.ts";

export type Profile = DataProfile;

/** Learns how a model's raw training data was spread, and compares new data with that. */
export const Profile = {
  learn: learnProfile,
  keep: keepProfile,
  countBins,
  coarsen,
  knownLevels,
  textIn,
};

/** The bins of a column, before its rows are counted. */
interface Binning {
  readonly name: string;
  readonly type: ValueType;
  /** What rows are counted into. */
  readonly finest: Bounds;
  /** For numbers: those of the cuts that are near the deciles. */
  readonly cuts?: readonly number[];
}

/** Summaries of more columns than this at once are slower, for the memory that they hold. */
const COLUMNS_AT_ONCE = 100;

/** Profiles the columns that a trained model reads, and keeps that in the model. */
function keepProfile(model: TrainedModel, raw: unknown): void {
  const source = Source.open(raw);
  const fields = signatureOf(model).inputs.filter(({ name }) => source.has(name));
  const { weights } = model.state().trained.pipeline.roles;
  const counted = weights === undefined ? undefined : countedRows(source, weights);
  const rows = counted?.length ?? source.rows;
  const texts = textIn(model);
  const features: FeatureProfile[] = [];
  for (let start = 0; start < fields.length; start += COLUMNS_AT_ONCE) {
    const columns = new Map<string, Column>();
    for (const field of fields.slice(start, start + COLUMNS_AT_ONCE)) {
      const column = typedColumn(source, field);
      if (column) columns.set(field.name, counted ? Column.take(column, counted) : column);
    }
    features.push(...profileColumns({ rows, columns }, texts));
  }
  model.state().trained.profile = { rows, features };
}

function typedColumn(source: Source, field: Field): Column | undefined {
  try {
    return Column.from(source.read(field.name), Typed.of(field), field.name);
  } catch {
    // A step mends this column before it has that type.
    return undefined;
  }
}

function profileColumns(frame: Frame, texts: readonly string[]): FeatureProfile[] {
  const columns = [...frame.columns.values()];
  const nodes = Frame.schema(frame).map(columnNode);
  // The guard against infinities costs more than the quantiles do, and few columns need it.
  const values = nodes.map((x, j) => (hasInfinity(columns[j]) ? finite(x) : comparable(x)));
  const binnings = new MemoryTable(frame).learn(Rounds.from(chooseBins(nodes, values, texts)));
  return binnings.map((binning, j) => toFeature(binning, countBins(columns[j], binning.finest)));
}

function hasInfinity(column: Column): boolean {
  if (column.type !== "number") return false;
  return column.values.includes(Infinity) || column.values.includes(-Infinity);
}

/** The raw rows that have a weight, where the raw data says so. A step may make the weights instead. */
function countedRows(source: Source, weights: string): Uint32Array | undefined {
  if (!source.has(weights)) return undefined;
  const columns = new Map([[weights, Column.infer(source.read(weights), weights)]]);
  return Frame.countedRows({ rows: source.rows, columns }, { weights });
}

/** Learns the same profile from summaries alone, for data that is not in memory. */
function* learnProfile(model: TrainedModel, schema: Schema): Generator<unknown, Profile, unknown> {
  const nodes = schema.map(columnNode);
  const binnings = yield* chooseBins(nodes, nodes.map(finite), textIn(model));
  const { rows, found } = yield* summarize({
    rows: rowCount(),
    found: binnings.map(({ finest }, j) => levelCounts(binOf(comparable(nodes[j]), finest))),
  });
  const features = binnings.map((binning, j) => {
    const counts = emptyBins(binning.finest);
    for (const { level, count } of found[j]) counts[level] = count;
    return toFeature(binning, counts);
  });
  return { rows, features };
}

/** `values` has each column as text or as finite numbers. Of its levels, only those in `texts` get a bin. */
function* chooseBins(
  columns: readonly ColumnExpr[],
  values: readonly Expr[],
  texts: readonly string[],
): Generator<unknown, Binning[], unknown> {
  const present = yield* summarize(values.map(count));
  const held = values.some((x) => x.type === "string") ? texts.map((t) => [t, t] as const) : [];
  const spreads = yield* summarize(
    values.map((x, j) => {
      if (hasType(x, "string")) return { known: levelCounts(lookup(x, held)) };
      return { spread: present[j] > 0 ? quantiles(x as Expr<"number">, PROBABILITIES) : [] };
    }),
  );
  return columns.map(({ name, type }, j) => {
    const { known, spread = [] } = spreads[j];
    if (known) return { name, type, finest: { levels: known.map(({ level }) => level) } };
    const { cuts, fineCuts } = cutsFrom(spread, present[j]);
    return { name, type, cuts, finest: { cuts: fineCuts } };
  });
}

function toFeature({ name, type, finest, cuts }: Binning, counts: number[]): FeatureProfile {
  if (!cuts) return { name, type, levels: finest.levels, counts };
  const fine = { cuts: finest.cuts ?? [], counts };
  return { name, type, cuts, counts: coarsen(fine, cuts), fine };
}

/** Text as it is, and anything else as a number. */
function comparable(x: Expr): Expr {
  return hasType(x, "boolean") || hasType(x, "date") ? toNumber(x) : x;
}

function finite(column: Expr): Expr {
  const x = comparable(column);
  return hasType(x, "number") ? ifElse(less(abs(x), Number.POSITIVE_INFINITY), x, null) : x;
}

/** The levels of a raw column that a model knows by name. With no profile, any that it knows. */
function knownLevels(model: TrainedModel, column: string): readonly string[] {
  const { profile } = model.state().trained;
  if (!profile) return textIn(model);
  return profile.features.find(({ name }) => name === column)?.levels ?? [];
}

/** Each text that the model compares or looks up. */
function textIn(model: TrainedModel): string[] {
  const roots = model
    .state()
    .trained.pipeline.plan.steps.flatMap(({ action }) =>
      action.kind === "edits" ? Edits.expressions(action) : [],
    );
  const scores = (signatureOf(model).expression?.scores ?? []) as Node[];
  const values = Graph.postOrder([...roots, ...scores]).flatMap((node): readonly unknown[] => {
    if (node.kind === "lookup") return node.keys;
    if (node.kind === "join") return node.table.keys.flatMap((key) => key.values);
    return node.kind === "literal" ? [node.value] : [];
  });
  return [...new Set(values)].filter((value) => typeof value === "string");
}
