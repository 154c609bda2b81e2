import { randomUUID } from "node:crypto";
import { arrowColumns } from "./connections/arrow.ts";
import { engineFailure } from "./connections/failure.ts";
import {
  CONNECT_TIMEOUT,
  checkConnectOptions,
  loadDriver,
  withRetries,
} from "./connections/opening.ts";
import { field, readField } from "./connections/protobuf.ts";
import { resultTable } from "./connections/results.ts";
import { readSparkUrl } from "./connections/spark-url.ts";
import type { Connection, ConnectOptions } from "./engine.ts";

const SERVICE = "/spark.connect.SparkConnectService";

/** Field numbers, from Spark's base.proto and relations.proto. */
const REQUEST = { session: 1, user: 2, plan: 3, client: 4 };
const [USER_ID, PLAN_ROOT, RELATION_SQL, SQL_QUERY] = [1, 1, 10, 1];
const [RESPONSE_BATCH, BATCH_DATA] = [2, 2];
const ANALYZE_VERSION = 10;

const asBytes = (bytes: Buffer) => bytes;

/**
 * Connects to a Spark Connect server, version 4 or later. `sc://host:443/;use_ssl=true` uses TLS,
 * and `;token=…` also sends a bearer token.
 */
export async function connect(
  url = "sc://localhost:15002",
  options: ConnectOptions = {},
): Promise<Connection> {
  checkConnectOptions(options);
  const { timeout, retries } = options;
  const { address, secure, user, agent, session, headers, secrets } = readSparkUrl(url);
  const [grpc, flechette] = await loadDriver("@grpc/grpc-js @uwdata/flechette", () =>
    Promise.all([import("@grpc/grpc-js"), import("@uwdata/flechette")]),
  );
  const caller = [
    field(REQUEST.session, session ?? randomUUID()),
    field(REQUEST.user, field(USER_ID, user)),
  ];
  const credentials = secure ? grpc.credentials.createSsl() : grpc.credentials.createInsecure();
  const client = new grpc.Client(address, credentials, {
    "grpc.max_receive_message_length": -1,
    "grpc.initial_reconnect_backoff_ms": 100,
  });

  /** On the wire, a single reply is a stream of one. */
  async function call(method: string, fields: Buffer[], limit: number | undefined) {
    const replies: Buffer[] = [];
    const stream = client.makeServerStreamRequest(
      `${SERVICE}/${method}`,
      asBytes,
      asBytes,
      Buffer.concat([...caller, ...fields]),
      metadata(),
      limit === undefined ? {} : { deadline: Date.now() + limit },
    );
    for await (const reply of stream) replies.push(reply);
    return replies;
  }

  function metadata() {
    const entries = new grpc.Metadata();
    for (const [name, value] of Object.entries(headers)) entries.set(name, value);
    return entries;
  }

  const greet = () => call("AnalyzePlan", [field(ANALYZE_VERSION)], timeout ?? CONNECT_TIMEOUT);
  const passing: unknown[] = [grpc.status.UNAVAILABLE, grpc.status.DEADLINE_EXCEEDED];
  const mayPass = (thrown: unknown) => passing.includes((thrown as { code?: number }).code);
  await withRetries(greet, mayPass, retries).catch((thrown) => {
    client.close();
    throw engineFailure(`could not connect to Spark at ${address}`, thrown, secrets);
  });

  return {
    dialect: "spark",
    async query(sql) {
      const plan = field(
        REQUEST.plan,
        field(PLAN_ROOT, field(RELATION_SQL, field(SQL_QUERY, sql))),
      );
      const request = [plan, field(REQUEST.client, agent)];
      const replies = await call("ExecutePlan", request, timeout).catch((thrown) => {
        const late = thrown.code === grpc.status.DEADLINE_EXCEEDED;
        throw engineFailure(
          "Spark failed",
          late ? `timeout after ${timeout} ms.` : thrown,
          secrets,
        );
      });
      const streams = replies.flatMap((reply) => {
        const batch = readField(reply, RESPONSE_BATCH);
        const data = batch && readField(batch, BATCH_DATA);
        return data ? [data] : [];
      });
      return resultTable(arrowColumns(flechette, streams));
    },
    async close() {
      // A session that the URL names is someone else's to end. A server that is gone has ended ours.
      if (!session) await call("ReleaseSession", [], CONNECT_TIMEOUT).catch(() => undefined);
      client.close();
    },
  };
}
