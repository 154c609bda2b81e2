// The parts of a classifier that may have millions of numbers. A file holds them packed.
import { type Node, Packed } from "@munge/plan/internal";
import * as v from "valibot";
import type { Budget } from "./budget.ts";
import { type Codec, codec } from "./codec.ts";
import { FINITE } from "./numbers.ts";

type Forest = Node<"trees">["forest"];
type PackedForest = ReturnType<typeof Packed.forest.pack>;

const FEWER_NODES = 'Train it with fewer "trees", a lower "depth" or a higher "minWeight".';
const FEWER_VECTORS = 'Train it on fewer rows or columns, or with kernel: "linear".';

const PACKED_FOREST = v.strictObject({
  base: FINITE,
  operands: v.string(),
  flags: v.string(),
  cuts: v.string(),
  codeCounts: v.string(),
  codes: v.string(),
  isSplit: v.string(),
  splits: v.string(),
  leaves: v.string(),
  covers: v.optional(v.strictObject({ precision: v.picklist([32, 64]), values: v.string() })),
} satisfies Record<keyof PackedForest, v.GenericSchema>);

export const FOREST: Codec<Forest> = codec(
  PACKED_FOREST,
  (forest, { budget }) => {
    const packed = Packed.forest.pack(forest);
    spendOnForest(packed, budget, FEWER_NODES);
    return packed;
  },
  (packed, { budget }) => {
    spendOnForest(packed, budget);
    return Packed.forest.unpack(packed);
  },
);

function spendOnForest(packed: PackedForest, budget: Budget, remedy?: string): void {
  const { nodes, tests, codes } = Packed.forest.counts(packed);
  const { covers, ...others } = packed;
  const parts = [...Object.values(others), covers?.values ?? ""];
  const length = parts.reduce<number>((sum, part) => sum + String(part).length, 0);
  budget.spend(nodes, "nodes", remedy);
  if (covers) budget.spend(nodes, "covers", remedy);
  budget.spend(tests, "tests", remedy);
  budget.spend(codes, "numbers", remedy);
  budget.spend(length, "bytes", remedy);
}

export const SUPPORT_VECTORS: Codec<readonly number[]> = codec(
  v.string(),
  (values, { budget }) => {
    budget.spend(values.length, "numbers", FEWER_VECTORS);
    const packed = Packed.numbers.pack(values);
    budget.spend(packed.length, "bytes", FEWER_VECTORS);
    return packed;
  },
  (packed, { budget }) => {
    budget.spend(Packed.numbers.count(packed), "numbers");
    return Array.from(Packed.numbers.unpack(packed, Float64Array));
  },
);
