// The size that a file will have, from a forest's first few trees or from the first of some machines.
import { type Expr, MungeError } from "@munge/plan";
import { Graph, type Node, Packed } from "@munge/plan/internal";
import { hasRoomForCovers, LIMITS } from "./budget.ts";

type Forest = Node<"trees">["forest"];
type Size = Record<"bytes" | "nodes" | "tests" | "numbers", number>;

/** A forecast must pass a limit by this factor, so that its own error raises no alarm. */
const MARGIN = 1.05;

/** The size in a file of the forests and support vectors in these expressions, with `scale` times as many. */
export function forecastSize(sample: readonly Expr[], scale: number): Size {
  const total: Size = { bytes: 0, nodes: 0, tests: 0, numbers: 0 };
  let coverBytes = 0;
  for (const node of Graph.postOrder(sample as readonly Node[])) {
    if (node.kind !== "trees" && node.kind !== "radialSum") continue;
    const size =
      node.kind === "trees" ? sizeOf(node.forest, scale) : sizeOfVectors(node.basis.centers, scale);
    for (const kind of Object.keys(size) as (keyof Size)[]) total[kind] += size[kind];
    if (node.kind === "trees") coverBytes += bytesOfCovers(node.forest, scale);
  }
  if (hasRoomForCovers(total.nodes)) total.bytes += coverBytes;
  return total;
}

/** The error that saving will give, if `trees` trees like the `grown` ones of the sample are too many. */
export function faultOfForecast(
  sample: readonly Expr[],
  grown: number,
  trees: number,
): MungeError | undefined {
  const excess = excessOf(forecastSize(sample, trees / grown));
  if (!excess) return undefined;
  const fitting = Math.floor(trees / excess.factor / MARGIN);
  const fewer = fitting > 0 ? `"trees" of ${fitting} or fewer, ` : "";
  const problem = `the forest will be too large to save: ${excess.words}. Train it with ${fewer}a lower "depth" or a higher "minWeight".`;
  return new MungeError("LIMIT_EXCEEDED", problem);
}

/** The same, for a model of `machines` radial machines like this one. */
export function faultOfMachines(first: Expr, machines: number): MungeError | undefined {
  const excess = excessOf(forecastSize([first], machines));
  if (!excess) return undefined;
  const problem = `the machine will be too large to save: ${excess.words}. Train on fewer rows or columns, or use { kernel: "linear" }.`;
  return new MungeError("LIMIT_EXCEEDED", problem);
}

/** How far a size is past the limit that it passes most, if it passes any. */
function excessOf(size: Size): { factor: number; words: string } | undefined {
  const factorOf = (kind: keyof Size) => size[kind] / LIMITS[kind][0];
  const kinds = Object.keys(size) as (keyof Size)[];
  const worst = kinds.reduce((a, b) => (factorOf(b) > factorOf(a) ? b : a));
  if (factorOf(worst) <= MARGIN) return undefined;
  const [limit, things] = LIMITS[worst];
  const amount = (value: number) =>
    worst === "bytes" ? `${roughly(value / 2 ** 20)} MiB` : `${roughly(value)} ${things}`;
  const words = `it will have about ${amount(size[worst])}, and a model file may have ${amount(limit)}`;
  return { factor: factorOf(worst), words };
}

function roughly(value: number): string {
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

function sizeOf({ tests, shape, leaves }: Forest, scale: number): Size {
  const splits = shape.filter((entry) => entry >= 0);
  const allTests = expectedDistinct(splits, scale);
  const codes = tests.reduce((sum, { among = [] }) => sum + among.length, 0);
  const { length } = Packed.numbers;
  return {
    bytes:
      length(shape.length * scale, 2) +
      length(splits.length * scale, allTests) +
      length(leaves.length * scale, expectedDistinct(leaves, scale)),
    nodes: shape.length * scale,
    tests: allTests,
    numbers: tests.length === 0 ? 0 : (codes * allTests) / tests.length,
  };
}

/** A file has only the covers of the leaves, which are float32. */
function bytesOfCovers({ shape, covers }: Forest, scale: number): number {
  if (!covers) return 0;
  const ofLeaves = covers.filter((_, node) => shape[node] < 0);
  return Packed.numbers.length(ofLeaves.length * scale, expectedDistinct(ofLeaves, scale), 32);
}

/** Each machine's vectors are packed apart from the others'. */
function sizeOfVectors(centers: readonly number[], scale: number): Size {
  const distinct = expectedDistinct(Float64Array.from(centers), 1);
  const bytes = scale * Packed.numbers.length(centers.length, distinct);
  return { bytes, nodes: 0, tests: 0, numbers: scale * centers.length };
}

/**
 * How many distinct values a list `scale` times as long will have. This is Chao's estimate, which errs
 * low: many values that were seen once, against those seen twice, tell of many that are yet unseen.
 */
function expectedDistinct(values: Int32Array | Float64Array, scale: number): number {
  const sorted = values.slice().sort();
  let distinct = 0;
  let once = 0;
  let twice = 0;
  for (let start = 0, end = 1; start < sorted.length; end++) {
    if (sorted[end] === sorted[start]) continue;
    distinct++;
    if (end - start === 1) once++;
    if (end - start === 2) twice++;
    start = end;
  }
  const unseen = (once * (once - 1)) / (2 * (twice + 1));
  return Math.round(distinct + Math.min(unseen, once * (scale - 1)));
}
