import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { createAdaptorServer } from "@hono/node-server";
import { InvalidArgumentError } from "commander";
import type { BackgroundFlags } from "../background.ts";
import { warn } from "../failure.ts";
import type { ModelFlags } from "../models.ts";
import type { ScoreFlags } from "../score-table.ts";
import { buildApp } from "../server/app.ts";
import { HistorySource, type SourceFlags } from "../server/history-source.ts";
import { WatchedModel } from "../server/watched-model.ts";

interface Flags extends ModelFlags, ScoreFlags, SourceFlags, BackgroundFlags {
  readonly port: number;
  readonly host: string;
  readonly maxBody: number;
}

/** How often to look at the model's file, in milliseconds. */
const POLL_INTERVAL = 200;
/** How long requests may take to finish, once the server is told to stop. */
const GRACE_PERIOD = 30_000;

/** `munge serve`. It switches to each new version of the model's file, and ends on a signal. */
export async function serve(file: string, flags: Flags): Promise<undefined> {
  // A table is queried for the entities of one request, which are not those of the background.
  if (flags.background !== undefined && flags.historyTable !== undefined)
    throw new InvalidArgumentError("--background needs the history in a file, and not in a table.");
  const history = new HistorySource(flags);
  try {
    await serveUntilStopped(await WatchedModel.open(file, flags, history), flags);
  } finally {
    await history.close();
  }
}

async function serveUntilStopped(model: WatchedModel, flags: Flags): Promise<void> {
  const token = process.env.MUNGE_TOKEN;
  if (token === "") throw new Error("MUNGE_TOKEN is set, but empty. Give it a value, or unset it.");
  const app = buildApp({
    current: () => model.current,
    isStale: () => model.isStale,
    token,
    mostBytes: flags.maxBody * 1024,
  });
  const server = createAdaptorServer({ fetch: app.fetch }) as Server;
  const { address, port } = await listen(server, flags);
  const isLoopback = address.startsWith("127.") || address === "::1";
  if (!token && !isLoopback)
    warn("other machines can reach this server, and it has no token. Set MUNGE_TOKEN.");

  const stop = new AbortController();
  for (const signal of ["SIGTERM", "SIGINT"]) process.once(signal, () => stop.abort());
  const host = address.includes(":") ? `[${address}]` : address;
  console.error(`Serving on http://${host}:${port}`);
  while (!stop.signal.aborted) {
    await sleep(POLL_INTERVAL);
    await model.reloadIfChanged();
  }
  console.error("Finishing requests.");
  await shutDown(server);
}

async function listen(server: Server, { host, port }: Flags): Promise<AddressInfo> {
  await once(server.listen(port, host), "listening").catch(({ code }) => {
    const reason = code === "EADDRINUSE" ? "it is in use. Choose another with --port" : code;
    throw new Error(`cannot listen on ${host}, port ${port}: ${reason}.`);
  });
  return server.address() as AddressInfo;
}

/** Takes no new connections, and waits for the requests that are under way. */
async function shutDown(server: Server): Promise<void> {
  // A kept-alive connection would otherwise go on bringing requests.
  server.prependListener("request", (_, response) => response.setHeader("connection", "close"));
  const closingIdle = setInterval(() => server.closeIdleConnections(), POLL_INTERVAL);
  const deadline = setTimeout(() => server.closeAllConnections(), GRACE_PERIOD);
  await once(server.close(), "close");
  clearInterval(closingIdle);
  clearTimeout(deadline);
}
