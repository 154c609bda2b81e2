import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { createAdaptorServer } from "@hono/node-server";
import { warn, wordsOf } from "../failure.ts";
import { type ModelFlags, modelFrom, readModel } from "../models.ts";
import type { ScoreFlags } from "../scores.ts";
import { buildApp } from "../server/app.ts";
import { prepare } from "../server/served.ts";
import { stampOf } from "../watch.ts";

interface Flags extends ModelFlags, ScoreFlags {
  readonly port: number;
  readonly host: string;
  readonly maxBody: number;
}

const POLL = 200;
/** How long requests may take to finish, once the server is told to stop. */
const GRACE = 30_000;

export async function serve(file: string, flags: Flags): Promise<undefined> {
  const load = async () => {
    const text = await readModel(file);
    return prepare(await modelFrom(text, flags), text, flags);
  };
  let stamp = stampOf(file);
  let served = await load();
  let stale = false;
  const token = process.env.MUNGE_TOKEN;
  if (token === "") throw new Error("MUNGE_TOKEN is set, but empty. Give it a value, or unset it.");
  const app = buildApp({
    current: () => served,
    isStale: () => stale,
    token,
    mostBytes: flags.maxBody * 1024,
  });
  const server = createAdaptorServer({ fetch: app.fetch }) as Server;
  await once(server.listen(flags.port, flags.host), "listening").catch(({ code }) => {
    throw new Error(
      `cannot listen on ${flags.host}, port ${flags.port}: ${code === "EADDRINUSE" ? "it is in use. Choose another with --port" : code}.`,
    );
  });
  const { address, port } = server.address() as AddressInfo;
  if (!token && !/^(?:127\.|::1$)/.test(address))
    warn("other machines can reach this server, and it has no token. Set MUNGE_TOKEN.");

  let stopping = false;
  for (const signal of ["SIGTERM", "SIGINT"]) {
    process.once(signal, () => {
      stopping = true;
    });
  }
  console.error(`Serving on http://${address.includes(":") ? `[${address}]` : address}:${port}`);
  while (!stopping) {
    await sleep(POLL);
    if (stampOf(file) === stamp) continue;
    stamp = stampOf(file);
    try {
      [served, stale] = [await load(), false];
      console.error("Switched to the new model.");
    } catch (thrown) {
      stale = true;
      warn(`kept the old model: ${wordsOf(thrown)}`);
    }
  }

  console.error("Finishing requests.");
  // A kept-alive connection would otherwise go on bringing more.
  server.prependListener("request", (_, response) => response.setHeader("connection", "close"));
  const timers = [
    setInterval(() => server.closeIdleConnections(), POLL),
    setTimeout(() => server.closeAllConnections(), GRACE),
  ];
  await once(server.close(), "close");
  timers.forEach(clearTimeout);
}
