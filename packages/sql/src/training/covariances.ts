import { type Covariances, MungeError, subtract, weightedSum } from "@munge/plan";
import { columnsRead, makeNode, type Node, showSome, typed } from "@munge/plan/internal";
import { extentOf, refuseOverflow } from "./extent.ts";
import type { Question } from "./question.ts";
import type { Aggregate, Scans } from "./scans.ts";

/** In two passes: the means, and then the products of the distances from them, which keeps the digits. */
export async function covariancesOf(
  { args, weighted }: Question<"covariances">,
  scans: Scans,
): Promise<Covariances> {
  const terms = weighted ? args.slice(0, -1) : args;
  // 1 where every term is present, and else missing.
  const complete = weightedSum(
    terms.map(typed<"number">),
    terms.map(() => 0),
    1,
  ) as Node;
  const rowWeight = weighted
    ? makeNode({ kind: "multiply" }, [args[args.length - 1], complete])
    : complete;
  const total = async (operands: Node[], aggregate: Aggregate) =>
    Number(await scans.total([rowWeight, ...operands], aggregate));
  const sumOf = (...operands: Node[]) => total(operands, (...names) => `sum(${names.join(" * ")})`);

  const [extents, count, weight, sums] = await Promise.all([
    Promise.all(args.map((x) => extentOf(x, scans))),
    total([], (w) => `count(${w})`),
    sumOf(),
    Promise.all(terms.map((x) => sumOf(x))),
  ]);
  const lightest = weighted ? extents[args.length - 1].minimum : 0;
  if (lightest < 0) throw new MungeError("BAD_VALUE", `a weight is negative: ${lightest}.`);
  if (!(weight > 0)) {
    throw new MungeError(
      "NOTHING_TO_LEARN",
      `no row has a value for each of ${showSome(columnsRead(args))}.`,
    );
  }

  const guesses = sums.map((sum, j) =>
    extents[j].minimum === extents[j].maximum
      ? extents[j].minimum
      : refuseOverflow(terms[j], sum / weight),
  );
  const distances = terms.map((x, j) => subtract(typed<"number">(x), guesses[j]) as Node);
  const [offsets, products] = await Promise.all([
    Promise.all(distances.map(async (x) => (await sumOf(x)) / weight)),
    Promise.all(
      distances.map((x, a) => Promise.all(distances.slice(0, a + 1).map((y) => sumOf(x, y)))),
    ),
  ]);
  const covariance = (a: number, b: number) =>
    refuseOverflow(
      terms[a],
      products[Math.max(a, b)][Math.min(a, b)] / weight - offsets[a] * offsets[b],
    );
  return {
    count,
    weight,
    means: guesses.map((guess, j) => guess + offsets[j]),
    matrix: terms.map((_, a) => terms.map((_, b) => covariance(a, b))),
  };
}
