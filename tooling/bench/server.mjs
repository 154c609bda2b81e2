// munge serve under load, beside a bare hono handler that echoes the same JSON.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { fileURLToPath } from "node:url";
import { BIN, savedModel } from "./files.mjs";
import { OUT } from "./python.mjs";
import { Results } from "./rounds.mjs";

const CONNECTIONS = 32;
const BARE = `import { serve } from "@hono/node-server"; import { Hono } from "hono";
  const app = new Hono().post("/predict", async (context) => context.json(await context.req.json()));
  serve({ fetch: app.fetch, hostname: "127.0.0.1", port: 0 }, ({ port }) => console.error(":" + port));`;

async function start(args) {
  const child = spawn(process.execPath, args, {
    cwd: fileURLToPath(new URL("../../packages/cli", import.meta.url)),
  });
  const [said] = await once(child.stderr, "data");
  return { child, port: Number(/:(\d+)\s*$/.exec(said)[1]) };
}

/** Keeps each connection busy for a second. Raw sockets keep the client cheaper than either server. */
async function load(port, body, count) {
  const request = `POST /predict HTTP/1.1\r\nhost: 127.0.0.1\r\ncontent-type: application/json\r\ncontent-length: ${body.length}\r\n\r\n${body}`;
  const started = performance.now();
  let answered = 0;
  const client = async () => {
    const socket = connect(port, "127.0.0.1").setNoDelay();
    socket.write(request);
    for await (const chunk of socket) {
      if (chunk.toString("latin1", 0, 5) !== "HTTP/") continue;
      answered++;
      count[chunk.toString("latin1", 9, 12) === "200" ? "good" : "failed"]++;
      if (performance.now() - started > 1000) return;
      socket.write(request);
    }
    count.failed++;
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, client));
  return (performance.now() - started) / answered;
}

export async function server() {
  const file = `${OUT}/served.json`;
  const body = JSON.stringify((await savedModel(file)).object(0));
  const [ours, bare] = [
    await start([BIN, "serve", file, "--port", "0"]),
    await start(["--input-type=module", "-e", BARE]),
  ];
  try {
    const count = { good: 0, failed: 0, swaps: 0 };
    const results = new Results();
    await results.add(
      "a request",
      () => load(ours.port, body, count),
      { "bare hono": [() => load(bare.port, body, count), 1 / 0.7] },
      5,
    );
    results.print("The server");
    ours.child.stderr.on("data", (said) => {
      if (String(said).includes("Switched")) count.swaps++;
    });
    count.good = 0;
    for (let swap = 0; swap < 5; swap++)
      await Promise.all([load(ours.port, body, count), savedModel(file)]);
    console.log(
      `\nDuring ${count.swaps} swaps of the model, ${count.good} requests succeeded and ${count.failed} failed.`,
    );
  } finally {
    for (const { child } of [ours, bare]) child.kill();
  }
}
