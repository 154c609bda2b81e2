// rolling and lag beside DuckDB's own window functions, and a live row from a store.
import { writeTable } from "@munge/adapters";
import { lm } from "@munge/classifiers";
import { munge } from "@munge/munge";
import { imputer, lag, rolling, selectVariables, sinceLast } from "@munge/mungebits-stdlib";
import { connect } from "@munge/sql/duckdb";
import { historyStore, tundraContainer } from "@munge/tundra";
import { table } from "arquero";
import { OUT } from "./python.mjs";
import { Results, timed } from "./rounds.mjs";
import { makePayments } from "./workload.mjs";

const ROWS = 1_000_000;
const DAY = 86_400;

const stepsFor = (window) => [
  rolling("amount", {
    by: "card",
    time: "at",
    window,
    statistics: ["count", "sum", "mean", "maximum"],
  }),
  lag("amount", { by: "card", time: "at" }),
];

/** The same columns, as one would write them by hand. Only their sums are fetched. */
function sqlFor(window) {
  const frame = `PARTITION BY card ORDER BY "at" RANGE BETWEEN ${window} PRECEDING AND 1 PRECEDING`;
  const columns = ["count", "sum", "avg", "max"].map(
    (name, k) => `${name}(amount) OVER (${frame}) AS c${k}`,
  );
  const sums = [0, 1, 2, 3, 4].map((k) => `sum(c${k})::DOUBLE AS c${k}`);
  return `SELECT ${sums.join()} FROM (SELECT ${columns.join()}, lag(amount) OVER (PARTITION BY card ORDER BY "at") AS c4 FROM payments)`;
}

function checkSame(munged, sums) {
  for (const [k, name] of munged.columnNames().slice(3).entries()) {
    const sum = munged.array(name).reduce((total, x) => total + (x || 0), 0);
    if (Math.abs(sum / sums.get(`c${k}`, 0) - 1) > 1e-9)
      throw new Error(`${name} differs from DuckDB's.`);
  }
}

async function liveRow(payments) {
  const rows = payments.objects();
  const mungeProcedure = [
    ...stepsFor(30 * DAY),
    sinceLast("at", { by: "card" }),
    selectVariables(/_/),
    imputer(/_/),
  ];
  const model = await tundraContainer({ ...lm, mungeProcedure }).train(rows.slice(0, 50_000), {
    target: "amount",
  });
  const live = rows.splice(-50_000);
  return async () => {
    const history = historyStore(model).add(payments.slice(0, rows.length));
    const scoreAndAdd = () => {
      for (const row of live) {
        model.predictRow(row, { history });
        history.add([row]);
      }
    };
    return timed(scoreAndAdd, live.length)();
  };
}

export async function history() {
  const engine = await connect();
  const results = new Results();
  for (const cards of [10, 1000, 100_000]) {
    const payments = table(makePayments(ROWS, cards));
    await writeTable(`${OUT}/payments.parquet`, payments);
    await engine.query(`CREATE OR REPLACE TABLE payments AS FROM '${OUT}/payments.parquet'`);
    for (const days of [1, 300]) {
      const steps = stepsFor(days * DAY);
      checkSame(munge(payments, steps), await engine.query(sqlFor(days * DAY)));
      const theirs = timed(() => engine.query(sqlFor(days * DAY)));
      const job = `${cards.toLocaleString("en")} cards, ${days} day${days > 1 ? "s" : ""}`;
      await results.add(
        job,
        timed(() => munge(payments, steps)),
        { DuckDB: [theirs, 2] },
        3,
      );
    }
  }
  await engine.close();

  const [tenth, whole] = [ROWS / 10, ROWS].map((rows) => table(makePayments(rows, 10)));
  const train = (payments) => timed(() => munge(payments, stepsFor(300 * DAY)));
  await results.add("10 cards, 300 days", train(whole), { "a tenth": [train(tenth), 12] }, 5);
  const budget = async () => 0.02;
  await results.add(
    "score and add a live row",
    await liveRow(table(makePayments(ROWS, 1000))),
    { "20 µs": [budget, 1] },
    5,
  );
  results.print("History, 1,000,000 rows");
}
