import { munge } from "@munge/munge";
import { scaler } from "@munge/mungebits-stdlib";
import { scoreOn } from "@munge/sql";
import { connect } from "@munge/sql/postgres";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { saveTable } from "../../packages/sql/src/tables/save-table.ts";
import { loadText, saveText } from "../../packages/sql/src/tables/texts.ts";
import { expectServedFromTable } from "../testing/served-history.ts";
import { agreesWithMemory } from "./parity/suite.ts";
import { startPostgres } from "./postgres.ts";
import { freePort } from "./processes.mjs";

let server: Awaited<ReturnType<typeof startPostgres>>;
let engine: Awaited<ReturnType<typeof connect>>;

beforeAll(async () => {
  server = await startPostgres();
  engine = await connect(server.url);
  // No result may depend on the session's time zone.
  await engine.query("SET TimeZone = 'Asia/Kolkata'");
});
afterAll(async () => {
  await engine?.close();
  await server?.stop();
});

agreesWithMemory(() => engine);

test("a wrong password is refused, and not shown", async () => {
  const url = Object.assign(new URL(server.url), { password: "wrong-secret" });
  await expect(connect(url.href)).toFailWith(
    "ENGINE_FAILED",
    /^(?!.*wrong-secret).*authentication/,
  );
});

test("a server that is not there is an error, after retries", async () => {
  const url = `postgres://munge:secret@127.0.0.1:${await freePort()}/postgres`;
  await expect(connect(url, { retries: 1 })).toFailWith("ENGINE_FAILED", "ECONNREFUSED");
});

test("a late statement is cancelled, and the connection lives on", async () => {
  const hurried = await connect(server.url, { timeout: 2000 });
  onTestFinished(hurried.close);
  await expect(hurried.query("SELECT pg_sleep(200)")).toFailWith("ENGINE_FAILED", "timeout");
  expect((await hurried.query("SELECT 1.5::numeric AS x")).objects()).toEqual([{ x: 1.5 }]);
});

test("a write that fails leaves the table as it was", async () => {
  await engine.query("CREATE TABLE positive (x float8 CHECK (x > 0))");
  await saveTable(engine, "public.positive", [{ x: 1 }], "append");
  await expect(saveTable(engine, "positive", [{ x: 2 }, { x: -1 }], "append")).toFailWith(
    "ENGINE_FAILED",
  );
  expect((await engine.query("SELECT * FROM positive")).objects()).toEqual([{ x: 1 }]);
});

test("text is kept under its key", async () => {
  await saveText(engine, "models", "it's", "old");
  await saveText(engine, "models", "it's", '{"a":"\\n\'"}');
  expect(await loadText(engine, "models", "it's")).toBe('{"a":"\\n\'"}');
});

const rowsIn = async (table) => (await engine.query(`SELECT * FROM ${table}`)).objects();

test("rows are appended to columns of any type, and nothing is cut to fit", async () => {
  await engine.query(`CREATE TYPE mood AS ENUM ('good');
    CREATE TABLE typed (id uuid, mood mood, doc jsonb, n bigint, exact numeric, day date, gap inet, code varchar(2))`);
  const row = {
    id: "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11",
    mood: "good",
    doc: '{"a": 1}',
    n: 2 ** 53 - 1,
    exact: 0.1 + 0.2,
    day: new Date("2024-03-10T12:00Z"),
    gap: null,
    code: "NY",
  };
  await saveTable(engine, "typed", [row], "append");
  await expect(saveTable(engine, "typed", [{ code: "NYC" }], "append")).toFailWith(
    "ENGINE_FAILED",
    "too long",
  );
  expect(await rowsIn("typed")).toEqual([{ ...row, day: new Date("2024-03-10") }]);
});

test("a role that may create nothing can append, and keep a text", async () => {
  await saveText(engine, "shelf", "a", "first");
  await engine.query(`CREATE TABLE log (x float8); CREATE ROLE writer LOGIN PASSWORD 'writer-secret';
    REVOKE TEMPORARY ON DATABASE postgres FROM PUBLIC; REVOKE CREATE ON SCHEMA public FROM PUBLIC;
    GRANT INSERT ON log TO writer; GRANT SELECT, INSERT, UPDATE ON shelf TO writer`);
  const url = Object.assign(new URL(server.url), { username: "writer", password: "writer-secret" });
  const writer = await connect(url.href);
  onTestFinished(writer.close);
  await saveTable(writer, "log", [{ x: 1 }], "append");
  await saveText(writer, "shelf", "a", "second");
  expect([await rowsIn("log"), await loadText(engine, "shelf", "a")]).toEqual([
    [{ x: 1 }],
    "second",
  ]);
});

test("a table under a view is replaced in place, even from that view", async () => {
  await engine.query(`CREATE TABLE viewed AS SELECT 1::float8 AS x;
    CREATE VIEW doubled AS SELECT 2 * x AS x FROM viewed`);
  await saveTable(engine, "viewed", [{ x: 4 }], "replace");
  expect(await rowsIn("doubled")).toEqual([{ x: 8 }]);
  const munged = munge([{ x: 2 }, { x: 4 }, { x: 6 }], [scaler("x")]);
  await scoreOn(engine, munged, { from: "doubled", into: "viewed" });
  await expect(saveTable(engine, "viewed", [{ y: 1 }], "replace")).toFailWith(
    "ABSENT_COLUMN",
    /a view reads it.*"y"/,
  );
  expect(await rowsIn("viewed")).toEqual([{ x: 2 }]);
});

test("servers query a table of history by entity, and outlast the loss of their connections", async () => {
  const { expectScores } = await expectServedFromTable(server.url, () => connect(server.url));
  await engine.query(
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid <> pg_backend_pid() AND query LIKE '%\"events\"%'",
  );
  await expectScores();
});
