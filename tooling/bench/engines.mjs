// Trains and scores the standard workload inside DuckDB and Spark.
// Usage: node tooling/bench/engines.mjs [rows] [duckdb|spark]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { mungeOn, toSql } from "@munge/sql";
import { connect as connectDuckdb } from "@munge/sql/duckdb";
import { connect as connectSpark } from "@munge/sql/spark";
import { startSpark } from "../engines/spark.mjs";
import { printTable } from "./tables.mjs";
import { BINNED, NUMERIC, SCALED, STEPS, TEXT } from "./workload.mjs";

const ROWS = Number(process.argv[2] ?? 10_000_000);
const ONLY = process.argv[3];
const ROUNDS = 3;
const LEVELS = ["ash", "beech", "cedar", "elm", "fir", "larch", "oak", "pine"];

/** The standard workload, made in the engine. `random(k)` is the SQL of a number in [0, 1). */
function workloadSql(random, range) {
  const numbers = NUMERIC.map((name, j) => {
    const [gap, ...parts] = [0, 1, 2, 3].map((k) => random(4 * j + k));
    return `CASE WHEN ${gap} >= 0.1 THEN (${parts.join(" + ")}) * ${10 * (j + 1)} END AS ${name}`;
  });
  const arms = LEVELS.map((level, i) => `WHEN ${i} THEN '${level}'`).join(" ");
  const texts = TEXT.map((name, j) => `CASE floor(${random(100 + j)} * 8) ${arms} END AS ${name}`);
  return `SELECT ${[...numbers, ...texts].join(", ")} FROM ${range}`;
}

/** The same steps, as one would write them for DuckDB: three scans, and then one SELECT. */
async function trainByHand(engine, table) {
  const row = async (items) =>
    (await engine.query(`SELECT ${items.join(", ")} FROM ${table}`)).object(0);
  const medians = await row(NUMERIC.map((x) => `median(${x}) AS ${x}`));
  const filled = (x) => `coalesce(${x}, ${medians[x]}::DOUBLE)`;
  const learned = await row([
    ...SCALED.map((x) => `avg(${filled(x)}) AS ${x}_mean, stddev(${filled(x)}) AS ${x}_sd`),
    ...BINNED.map((x) => `quantile_cont(${filled(x)}, [0.25, 0.5, 0.75])::VARCHAR AS ${x}`),
  ]);
  const levels = await row(TEXT.map((c) => `string_agg(DISTINCT ${c}) AS ${c}`));
  const items = [
    ...SCALED.map(
      (x) =>
        `(${filled(x)} - ${learned[`${x}_mean`]}::DOUBLE) / ${learned[`${x}_sd`]}::DOUBLE AS ${x}`,
    ),
    ...BINNED.map((x) => {
      const arms = JSON.parse(learned[x]).map((cut, i) => `WHEN ${filled(x)} < ${cut}e0 THEN ${i}`);
      return `CASE ${arms.join(" ")} ELSE 3 END::DOUBLE AS ${x}`;
    }),
    ...TEXT.flatMap((c) =>
      levels[c].split(",").map((level) => `(${c} = '${level}')::DOUBLE AS ${c}_${level}`),
    ),
  ];
  return `SELECT ${items.join(", ")} FROM ${table}`;
}

/** Sums each munged column, so that all are computed and none is written. */
async function sums(engine, sql, { plan }) {
  const items = plan.output.map(({ name }) => `sum(${name}) AS ${name}`);
  return Object.values(
    (await engine.query(`SELECT ${items.join(", ")} FROM (${sql}) AS munged`)).object(0),
  );
}

/** Gives the result, the seconds, and the peak of this process's memory in MB. */
async function measured(work) {
  const peak = { heap: 0, resident: 0 };
  function look() {
    const { heapTotal, external, rss } = process.memoryUsage();
    peak.heap = Math.max(peak.heap, (heapTotal + external) / 1e6);
    peak.resident = Math.max(peak.resident, rss / 1e6);
  }
  const watcher = setInterval(look, 50);
  const start = performance.now();
  const result = await work().finally(() => clearInterval(watcher));
  look();
  return { result, seconds: (performance.now() - start) / 1000, ...peak };
}

const furthest = (a, b) => Math.max(...a.map((sum, j) => Math.abs(sum - b[j]) / ROWS));
const seconds = (run) => `${run.seconds.toFixed(1)} s`;
const middle = (runs) => runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1];

async function onDuckdb(folder) {
  const engine = await connectDuckdb();
  const file = join(folder, "workload.parquet");
  const random = (k) => `(hash(range * 128 + ${k}) >> 11) / ${2 ** 53}`;
  await engine.query(`COPY (${workloadSql(random, `range(${ROWS})`)}) TO '${file}'`);
  const runs = { train: [[], []], score: [[], []] };
  for (let round = 0; round < ROUNDS; round++) {
    const trained = [
      await measured(() => mungeOn(engine, file, STEPS)),
      await measured(() => trainByHand(engine, `'${file}'`)),
    ];
    const pipeline = trained[0].result;
    const statements = [toSql(pipeline, { dialect: "duckdb", from: file }), trained[1].result];
    for (const side of [0, 1]) {
      runs.train[side].push(trained[side]);
      runs.score[side].push(await measured(() => sums(engine, statements[side], pipeline)));
    }
  }
  await engine.close();
  const lines = Object.entries(runs).map(([job, sides]) => {
    const [ours, theirs] = sides.map(middle);
    const ratio = ours.seconds / theirs.seconds;
    const reach = `≤ 1.5× ${ratio <= 1.5 ? "met" : "MISSED"}`;
    const memory = [ours.heap, ours.resident].map((size) => `${size.toFixed(0)} MB`);
    return [job, seconds(ours), seconds(theirs), `${ratio.toFixed(2)}×`, reach, ...memory];
  });
  printTable(`DuckDB, ${ROWS} rows of Parquet, median of ${ROUNDS}`, [
    ["job", "Munge", "by hand", "ratio", "reach", "JavaScript", "with DuckDB"],
    ...lines,
  ]);
  console.log(
    `\nThe columns' means differ by at most ${furthest(...runs.score.map(([run]) => run.result))}.`,
  );
}

async function onSpark() {
  const cluster = await startSpark();
  try {
    const engine = await connectSpark(cluster.url);
    const workload = workloadSql((k) => `rand(${1000 * k})`, `range(0, ${ROWS}, 1, 8)`);
    await engine.query(`CREATE TABLE workload USING parquet AS ${workload}`);
    const trained = await measured(() => mungeOn(engine, "workload", STEPS));
    const sql = toSql(trained.result, { dialect: "spark", from: "workload" });
    const score = () => measured(() => sums(engine, sql, trained.result));
    const whole = await score();
    const stopping = new Promise((done) => setTimeout(done, whole.seconds * 250)).then(
      cluster.stopOneWorker,
    );
    const [maimed] = await Promise.all([score(), stopping]);
    await engine.close();
    const jobs = { train: trained, score: whole, "score, stopping a worker": maimed };
    printTable(`Spark, ${ROWS} rows of Parquet, two workers of one core, one run`, [
      ["job", "time", "Node, resident"],
      ...Object.entries(jobs).map(([job, run]) => [
        job,
        seconds(run),
        `${run.resident.toFixed(0)} MB`,
      ]),
    ]);
    console.log(
      `\nStopping a worker changed the columns' means by at most ${furthest(whole.result, maimed.result)}.`,
    );
  } finally {
    await cluster.stop();
  }
}

const folder = mkdtempSync(join(tmpdir(), "munge-bench-"));
try {
  // Spark goes first, since this process keeps some of the memory that DuckDB took.
  if (ONLY !== "duckdb") await onSpark();
  if (ONLY !== "spark") await onDuckdb(folder);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
