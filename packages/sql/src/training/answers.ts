import { MungeError } from "@munge/plan";
import type { Node, Rounds } from "@munge/plan/internal";
import type { Dialect } from "../dialects/dialect.ts";
import { numberSql } from "../dialects/literals.ts";
import { covariancesOf } from "./covariances.ts";
import { extentOf, refuseInfinite, refuseOverflow } from "./extent.ts";
import { asText, quantilesOf, readList } from "./quantiles.ts";
import type { Question, SummaryKind } from "./question.ts";
import type { Aggregate, Scans } from "./scans.ts";

const named =
  (name: string): Aggregate =>
  (x) =>
    `${name}(${x})`;

// DuckDB's variance fails on an infinite value, before the extremes can say which column has it.
const varianceSql =
  (dialect: Dialect): Aggregate =>
  (x) =>
    `var_samp(CASE WHEN abs(${x}) <= ${numberSql(dialect, Number.MAX_VALUE)} THEN ${x} END)`;

/** That of a constant is exact. */
async function moment(x: Node, name: "mean" | "variance", scans: Scans): Promise<number> {
  const aggregate = name === "mean" ? named("avg") : varianceSql(scans.dialect);
  const [{ minimum, maximum }, value] = await Promise.all([
    extentOf(x, scans),
    scans.total([x], aggregate),
  ]);
  if (minimum === maximum) return name === "mean" ? minimum : 0;
  return refuseOverflow(x, Number(value));
}

/** For each level that has a value of `x`: the count, and these aggregates. */
async function perLevel(group: Node, x: Node, aggregates: Aggregate[], scans: Scans) {
  const groups = await scans.groups(
    group,
    [x],
    [...["count", "min", "max"].map(named), ...aggregates],
  );
  return groups.flatMap(({ level, values: [present, low, high, value] }) => {
    refuseInfinite(x, [low, high]);
    const [count, minimum, maximum] = [present, low, high].map(Number);
    return count > 0 ? [{ level, count, minimum, maximum, value }] : [];
  });
}

async function byGroup({ args: [group, x], inner }: Question<"byGroup">, scans: Scans) {
  const { dialect } = scans;
  const { kind } = inner;
  const spread = kind === "variance" || kind === "deviation";
  const aggregates = spread ? [varianceSql(dialect)] : kind === "mean" ? [named("avg")] : [];
  if (kind === "quantiles") {
    const { continuous, approximate } = dialect.quantiles;
    const quantile = (scans.approximate && approximate) || continuous;
    aggregates.push((v) =>
      asText(dialect, quantile(v, [numberSql(dialect, inner.probabilities[0])])),
    );
  }
  return (await perLevel(group, x, aggregates, scans)).map((found) => {
    const { level, count, minimum, maximum } = found;
    if (kind === "count" || kind === "minimum" || kind === "maximum")
      return { level, count, value: found[kind] };
    if (minimum === maximum) return { level, count, value: spread ? 0 : minimum };
    const value = refuseOverflow(
      x,
      kind === "quantiles" ? readList(found.value)[0] : Number(found.value),
    );
    return { level, count, value: kind === "deviation" ? Math.sqrt(value) : value };
  });
}

type Answer<K extends SummaryKind> = (question: Question<K>, scans: Scans) => Promise<unknown>;

/** How each kind of summary is answered by aggregates. */
const ANSWERS: { [K in SummaryKind]: Answer<K> } = {
  rowCount: async (_, scans) => Number(await scans.total([], () => "count(*)")),
  count: async ({ args }, scans) => Number(await scans.total(args, named("count"))),
  mean: ({ args: [x] }, scans) => moment(x, "mean", scans),
  variance: ({ args: [x] }, scans) => moment(x, "variance", scans),
  deviation: async ({ args: [x] }, scans) => Math.sqrt(await moment(x, "variance", scans)),
  minimum: async ({ args: [x] }, scans) => (await extentOf(x, scans)).minimum,
  maximum: async ({ args: [x] }, scans) => (await extentOf(x, scans)).maximum,
  async quantiles({ args: [x], probabilities, single }, scans) {
    const found = await quantilesOf(x, probabilities, scans);
    return single ? found[0] : found;
  },
  async levelCounts({ args: [x] }, scans) {
    const groups = await scans.groups(x, [], [() => "count(*)"]);
    refuseInfinite(
      x,
      groups.map(({ level }) => level),
    );
    return groups.map(({ level, values }) => ({ level, count: Number(values[0]) }));
  },
  async groupMeans({ args: [group, x] }, scans) {
    const [groups] = await Promise.all([
      perLevel(group, x, [named("avg")], scans),
      extentOf(x, scans),
    ]);
    return groups.map(({ level, count, value }) => ({
      level,
      count,
      mean: refuseOverflow(x, Number(value)),
    }));
  },
  byGroup,
  covariances: covariancesOf,
};

function answer<K extends SummaryKind>(question: Question<K>, scans: Scans): Promise<unknown> {
  return (ANSWERS[question.kind] as Answer<K>)(question, scans);
}

/** Answers one round. What is asked `ahead` shares its scans, and is then known when its turn comes. */
async function answerRound(
  questions: readonly Question[],
  ahead: readonly Question[],
  scans: Scans,
): Promise<unknown[]> {
  const settled = await Promise.allSettled(
    [...questions, ...ahead].map((one) => answer(one, scans)),
  );
  const own = settled.slice(0, questions.length);
  const failure = own.find((one) => one.status === "rejected");
  if (!failure) return own.map((one) => (one as PromiseFulfilledResult<unknown>).value);
  // The fault may lie in what was asked ahead, and then belongs to a later step, or to none.
  const { reason } = failure;
  const isOwn = reason instanceof MungeError && reason.column !== undefined;
  if (ahead.length > 0 && !isOwn) return answerRound(questions, [], scans);
  throw reason;
}

/** Drives learning to its end. `lookAhead` is given the first round, and says what else to ask with it. */
export async function learnOn<T>(
  rounds: Rounds<T>,
  scans: Scans,
  lookAhead?: (first: readonly Question[]) => readonly Question[],
  signal?: AbortSignal,
): Promise<T> {
  let turn = rounds.next();
  for (let round = 0; !turn.done; round++) {
    if (signal?.aborted)
      throw new MungeError("ABORTED", "training was cancelled.", { cause: signal.reason });
    const ahead = round === 0 && lookAhead ? lookAhead(turn.value) : [];
    turn = rounds.next(await answerRound(turn.value, ahead, scans));
  }
  return turn.value;
}
