import { join } from "node:path";
import { imputer, scaler, winsorizer } from "@munge/mungebits-stdlib";
import { mungeOn } from "@munge/sql";
import { connect as connectDuckdb } from "@munge/sql/duckdb";
import { connect } from "@munge/sql/spark";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { folderWith } from "#testing";
import { saveTable } from "../../packages/sql/src/tables/save-table.ts";
import { agreesWithMemory } from "./parity/suite.ts";
import { freePort } from "./processes.mjs";
import { relayTo } from "./relay.ts";
import { startSpark } from "./spark.mjs";
import { boostsOnCluster } from "./spark-boosting.ts";

let cluster: Awaited<ReturnType<typeof startSpark>>;
let engine: Awaited<ReturnType<typeof connect>>;

beforeAll(async () => {
  cluster = await startSpark({
    // No result may depend on the session's time zone.
    "spark.sql.session.timeZone": "Asia/Kolkata",
    // As the docs advise for the probabilities of an imported SVC.
    "spark.sql.analyzer.maxIterations": 1000,
  });
  engine = await connect(cluster.url);
});
afterAll(async () => {
  await engine?.close();
  await cluster?.stop();
});

async function throughParquet(_, rows) {
  const file = join(folderWith(), "rows.parquet");
  const writer = await connectDuckdb();
  await saveTable(writer, file, rows, "replace");
  await writer.close();
  await engine.query(
    `CREATE OR REPLACE TEMPORARY VIEW from_file USING parquet OPTIONS (path '${file}')`,
  );
  return "from_file";
}

agreesWithMemory(() => engine, throughParquet);

test("a server that is not there is an error that does not show the token", async () => {
  const url = `sc://127.0.0.1:${await freePort()}/;token=hidden-token`;
  await expect(connect(url, { retries: 1 })).toFailWith(
    "ENGINE_FAILED",
    /^(?!.*hidden-token).*connect/s,
  );
});

test("a token is never sent to a server that has no TLS", async () => {
  await expect(connect(`${cluster.url}/;token=hidden-token`, { retries: 0 })).toFailWith(
    "ENGINE_FAILED",
    "connect",
  );
});

const rowsIn = async (table) => (await engine.query(`SELECT * FROM ${table}`)).objects();

test("a struct, a list and a map are JSON text", async () => {
  const result = await engine.query(
    `SELECT named_struct('id', 9007199254740993, 'price', -0.05, 'tags', array('a"', NULL)) AS s,
      array(1.5D, 2) AS list, map(1, DATE '2024-03-10') AS days`,
  );
  expect(result.objects()).toEqual([
    {
      s: '{"id":9007199254740993,"price":-0.05,"tags":["a\\"",null]}',
      list: "[1.5,2]",
      days: '{"1":"2024-03-10T00:00:00.000Z"}',
    },
  ]);
});

describe("a connection that is cut", () => {
  async function cutWhere(cuts) {
    const port = await relayTo(new URL(cluster.url).port, cuts);
    const relayed = await connect(`sc://127.0.0.1:${port}`);
    onTestFinished(relayed.close);
    return relayed;
  }

  test("again and again during a result loses no row, and repeats none", async () => {
    let [passed, cuts] = [0, 0];
    const relayed = await cutWhere(({ length }) => {
      passed += length;
      return passed > 1_500_000 * (cuts + 1) && ++cuts > 0;
    });
    const result = await relayed.query("SELECT id FROM range(0, 600000, 1, 12)");
    expect(cuts).toBeGreaterThan(1);
    expect(result.numRows()).toBe(600_000);
    expect(result.array("id").every((id, i) => id === i)).toBe(true);
  });

  test.each([false, true])("runs an INSERT once, if it had arrived: %s", async (hasArrived) => {
    const table = `once_${hasArrived}`;
    await engine.query(`CREATE TABLE ${table} (x INT)`);
    let state = "waiting";
    const relayed = await cutWhere((bytes, isReply) => {
      if (state === "waiting" && bytes.includes("INSERT")) state = "sent";
      // The headers of the reply are a few bytes, and so is the answer to a ping.
      if (state !== "sent" || (hasArrived && !(isReply && bytes.length > 100))) return false;
      state = "cut";
      return true;
    });
    await relayed.query(`INSERT INTO ${table} VALUES (1)`);
    expect([state, await rowsIn(table)]).toEqual(["cut", [{ x: 1 }]]);
  });
});

test("a late statement is interrupted, which frees the workers", async () => {
  const hurried = await connect(cluster.url, { timeout: 5000 });
  onTestFinished(hurried.close);
  const endless = "SELECT max(xxhash64(id)) FROM range(0, 1000000000000000, 1, 2)";
  await expect(hurried.query(endless)).toFailWith("ENGINE_FAILED", "timeout after 5000");
  // It had both cores, so this would otherwise never start.
  expect(await rowsIn("(SELECT count(*) AS n FROM range(0, 10, 1, 2) WHERE id > 2)")).toEqual([
    { n: 7 },
  ]);
});

describe("replacing a table", () => {
  /** An engine on which the renames with these numbers fail. */
  function failingAt(...failures) {
    let renames = 0;
    const fails = (sql) => sql.includes("RENAME") && failures.includes(++renames);
    const query = (sql) =>
      fails(sql) ? Promise.reject(new Error("no rename")) : engine.query(sql);
    return { dialect: "spark", query };
  }

  beforeAll(() => engine.query("CREATE SCHEMA bank"));

  test.each(["bank.two", "spark_catalog.bank.three"])("works for %s", async (name) => {
    const namesake = name.split(".").at(-1);
    await saveTable(engine, namesake, [{ x: 0 }], "replace");
    for (const x of [1, 2]) await saveTable(engine, name, [{ x }], "replace");
    expect([await rowsIn(name), await rowsIn(namesake)]).toEqual([[{ x: 2 }], [{ x: 0 }]]);
  });

  test.each([1, 2])("leaves the old one, and nothing else, if rename %i fails", async (failure) => {
    await saveTable(engine, "bank.kept", [{ x: 1 }], "replace");
    const replacing = saveTable(failingAt(failure), "bank.kept", [{ x: 2 }], "replace");
    await expect(replacing).rejects.toThrow("no rename");
    expect(await rowsIn("bank.kept")).toEqual([{ x: 1 }]);
    expect((await engine.query("SHOW TABLES IN bank LIKE 'munge*'")).numRows()).toBe(0);
  });

  test("says where the old rows are, if they cannot be put back", async () => {
    await saveTable(engine, "moved", [{ x: 1 }], "replace");
    const { message } = await saveTable(failingAt(2, 3), "moved", [{ x: 2 }], "replace").catch(
      (thrown) => thrown,
    );
    expect(await rowsIn(/munge_\w+/.exec(message)[0])).toEqual([{ x: 1 }]);
  });
});

// This needs both workers, so it comes before the test that stops one.
boostsOnCluster(() => ({ cluster, engine }));

test("quantiles of many rows are exact, though a worker stops during the job", async () => {
  // The numbers below a prime, in another order.
  await engine.query(
    "CREATE TEMPORARY VIEW many AS SELECT id * 7919 % 1000003 AS x FROM range(0, 1000003, 1, 16)",
  );
  let queries = 0;
  let stopped: Promise<void> | undefined;
  const failing = {
    dialect: engine.dialect,
    query(sql) {
      if (++queries === 3)
        stopped = new Promise((done) => setTimeout(done, 300)).then(cluster.stopOneWorker);
      return engine.query(sql);
    },
  };
  const { pieces } = await mungeOn(failing, "many", [
    imputer("x"),
    winsorizer("x", { tail: 0.1 }),
    scaler("x"),
  ]);
  await stopped;
  const [median, tails, moments] = pieces.map(({ bit }) => bit.input.x);
  expect(median).toEqual({ fill: 500_001 });
  expect(tails).toBeNear({ low: 100_000.2, high: 900_001.8 }, 1e-14);
  expect(moments.center).toBeNear(500_001);
});
