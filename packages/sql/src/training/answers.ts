import { MungeError, type Value } from "@munge/plan";
import type { Node, Rounds } from "@munge/plan/internal";
import type { Dialect } from "../dialects/dialect.ts";
import { numberSql } from "../dialects/literals.ts";
import { covariancesOf } from "./covariances.ts";
import { type Extent, extentOf, refuseInfinite, refuseOverflow } from "./extent.ts";
import { listAsText, quantilesOf, readList } from "./quantiles.ts";
import type { Question, SummaryKind } from "./question.ts";
import type { Aggregate, Scans } from "./scans.ts";
import { termCountsOf } from "./terms.ts";

function aggregateNamed(name: string): Aggregate {
  return (x) => `${name}(${x})`;
}

/** It skips infinite values, on which DuckDB would fail before the extremes can say which column has one. */
function varianceAggregate(dialect: Dialect): Aggregate {
  const largest = numberSql(dialect, Number.MAX_VALUE);
  return (x) => `var_samp(CASE WHEN abs(${x}) <= ${largest} THEN ${x} END)`;
}

/** A mean or a variance. Those of a constant column are exact, whatever the engine's rounding. */
async function moment(x: Node, name: "mean" | "variance", scans: Scans): Promise<number> {
  const aggregate = name === "mean" ? aggregateNamed("avg") : varianceAggregate(scans.dialect);
  const [{ minimum, maximum }, value] = await Promise.all([
    extentOf(x, scans),
    scans.total([x], aggregate),
  ]);
  if (minimum === maximum) return name === "mean" ? minimum : 0;
  return refuseOverflow(x, Number(value));
}

/** The extent of a number within one level, and one more aggregate of it as the engine gave that. */
interface LevelStatistics extends Extent {
  readonly level: Value;
  readonly value: unknown;
}

/** The statistics of `x` for each level of `group` in which it has a value. */
async function perLevel(
  group: Node,
  x: Node,
  aggregate: Aggregate | undefined,
  scans: Scans,
): Promise<LevelStatistics[]> {
  const aggregates = ["count", "min", "max"].map(aggregateNamed);
  if (aggregate) aggregates.push(aggregate);
  const groups = await scans.groups(group, [x], aggregates);
  return groups.flatMap(({ level, values: [present, low, high, value] }) => {
    refuseInfinite(x, [low, high]);
    const [count, minimum, maximum] = [present, low, high].map(Number);
    return count > 0 ? [{ level, count, minimum, maximum, value }] : [];
  });
}

type GroupSummary = Question<"byGroup">["inner"];

/** The aggregate that a summary by group needs, beside the count and the extremes. */
function groupAggregate(summary: GroupSummary, scans: Scans): Aggregate | undefined {
  const { dialect } = scans;
  switch (summary.kind) {
    case "mean":
      return aggregateNamed("avg");
    case "variance":
    case "deviation":
      return varianceAggregate(dialect);
    case "quantiles": {
      const { continuous, approximate } = dialect.quantiles;
      const quantile = scans.approximate && approximate ? approximate : continuous;
      const probability = numberSql(dialect, summary.probabilities[0]);
      return (x) => listAsText(dialect, quantile(x, [probability]));
    }
    default:
      return undefined;
  }
}

function groupValue({ kind }: GroupSummary, x: Node, statistics: LevelStatistics): number {
  if (kind === "count" || kind === "minimum" || kind === "maximum") return statistics[kind];
  const { minimum, maximum, value } = statistics;
  if (minimum === maximum) return kind === "variance" || kind === "deviation" ? 0 : minimum;
  const number = kind === "quantiles" ? readList(value)[0] : Number(value);
  refuseOverflow(x, number);
  return kind === "deviation" ? Math.sqrt(number) : number;
}

async function byGroup({ args: [group, x], inner }: Question<"byGroup">, scans: Scans) {
  const levels = await perLevel(group, x, groupAggregate(inner, scans), scans);
  return levels.map((statistics) => ({
    level: statistics.level,
    count: statistics.count,
    value: groupValue(inner, x, statistics),
  }));
}

type Answer<K extends SummaryKind> = (question: Question<K>, scans: Scans) => Promise<unknown>;

/** How each kind of summary is answered by aggregates. */
const ANSWERS: { [K in SummaryKind]: Answer<K> } = {
  rowCount: async (_, scans) => Number(await scans.total([], () => "count(*)")),
  count: async ({ args }, scans) => Number(await scans.total(args, aggregateNamed("count"))),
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
    const levels = groups.map(({ level }) => level);
    refuseInfinite(x, levels);
    return groups.map(({ level, values }) => ({ level, count: Number(values[0]) }));
  },
  async groupMeans({ args: [group, x] }, scans) {
    // The extent is asked for so that a column with no values is refused.
    const [groups] = await Promise.all([
      perLevel(group, x, aggregateNamed("avg"), scans),
      extentOf(x, scans),
    ]);
    return groups.map(({ level, count, value }) => ({
      level,
      count,
      mean: refuseOverflow(x, Number(value)),
    }));
  },
  termCounts: termCountsOf,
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
    [...questions, ...ahead].map((question) => answer(question, scans)),
  );
  const own = settled.slice(0, questions.length);
  const failure = own.find((result) => result.status === "rejected");
  if (!failure) return own.map((result) => (result as PromiseFulfilledResult<unknown>).value);
  // A failure of the whole scan may be due to a question asked ahead, so it is run again without those.
  const { reason } = failure;
  const namesColumn = reason instanceof MungeError && reason.column !== undefined;
  if (ahead.length > 0 && !namesColumn) return answerRound(questions, [], scans);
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
