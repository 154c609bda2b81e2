import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { inspect } from "node:util";
import S3rver from "@20minutes/s3rver";
import { expect, onTestFinished, test, vi } from "vitest";
import { folderWith } from "#testing";
import { duckdb, http, s3 } from "../index.ts";

const ROWS = [
  { tree: "it's \\", n: 1.5 },
  { tree: null, n: 2 },
];

/** A server that keeps what it is sent. It first answers with these statuses; 0 is silence. */
async function startServer(statuses = []) {
  const requests = [];
  let kept = Buffer.alloc(0);
  const server = createServer(async (request, response) => {
    requests.push(request);
    const body = Buffer.concat(await request.toArray());
    const status = statuses.shift() ?? 200;
    if (request.method !== "GET") kept = body;
    if (status > 0)
      response
        .writeHead(status, { location: "/elsewhere" })
        .end(status === 200 ? kept : request.url);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}/t.csv`, requests };
}

async function roundTrip(storage, place, textPlace = place) {
  await storage.writeTable(ROWS, place);
  expect((await storage.readTable(place)).objects()).toEqual(ROWS);
  await storage.writeText("a 'model'", textPlace);
  expect(await storage.readText(textPlace)).toBe("a 'model'");
}

test("http keeps tables and texts, and tries again after a passing failure", async () => {
  const { url, requests } = await startServer([503, 0]);
  await roundTrip(http, { url, timeout: 1000 });
  expect(requests.map(({ method }) => method).slice(0, 4)).toEqual(["PUT", "PUT", "PUT", "GET"]);
});

test.each([
  ["POST", 503],
  ["PUT", 403],
  ["PUT", 307],
])(
  "a %s that meets %i is not sent again, and its error holds no secret",
  async (method, status) => {
    const { url, requests } = await startServer([status]);
    const place = {
      url: `${url.replace("//", "//me:secret1@")}?key=secret2`,
      headers: { "x-key": "secret3" },
      method,
    };
    const thrown = await http.writeText("", place).catch((error) => error);
    expect([thrown.code, requests.length, requests[0].headers.authorization]).toEqual([
      "NETWORK_FAILED",
      1,
      `Basic ${btoa("me:secret1")}`,
    ]);
    expect(thrown.message).toContain(String(status));
    expect(inspect(thrown)).not.toContain("secret");
  },
);

test("silence is a time-out", async () => {
  await expect(
    http.readText({ url: (await startServer([0])).url, timeout: 50, retries: 0 }),
  ).toFailWith("NETWORK_FAILED", "50 ms");
});

test("s3 keeps tables and texts, with keys from the environment or the options", async () => {
  const server = new S3rver({
    address: "127.0.0.1",
    port: 0,
    silent: true,
    directory: folderWith(),
    configureBuckets: [{ name: "models" }],
  });
  const endpoint = `http://127.0.0.1:${(await server.run()).port}`;
  onTestFinished(() => server.close());
  const place = { url: "s3://models/a b+(é)/t.parquet", endpoint };
  vi.stubEnv("AWS_ACCESS_KEY_ID", "").stubEnv("AWS_SESSION_TOKEN", "");
  await expect(s3.readText(place)).toFailWith("BAD_ARGUMENT", "AWS_ACCESS_KEY_ID");
  vi.stubEnv("AWS_ACCESS_KEY_ID", "S3RVER").stubEnv("AWS_SECRET_ACCESS_KEY", "S3RVER");
  await roundTrip(s3, place);
  await expect(
    s3.readText({ ...place, accessKeyId: "S3RVER", secretAccessKey: "wrong" }),
  ).toFailWith("NETWORK_FAILED", "403");
  await expect(s3.readText({ endpoint, url: "s3://models/gone" })).toFailWith(
    "NETWORK_FAILED",
    "NoSuchKey",
  );
});

test("duckdb keeps tables and texts, and a failed write changes nothing", async () => {
  const url = join(folderWith(), "d.duckdb");
  await roundTrip(duckdb, { url, table: "trees" }, { url });
  await expect(
    duckdb.writeTable([{ other: 1 }], { url, table: "trees", mode: "append" }),
  ).rejects.toThrow();
  expect((await duckdb.readTable({ url, query: "SELECT count(*) AS n FROM trees" })).get("n")).toBe(
    2,
  );
});
