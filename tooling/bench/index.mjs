// Runs every part of the benchmark, or those that are named: npm run bench -- steps models
import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { explaining } from "./explain.mjs";
import { reading } from "./files.mjs";
import { history } from "./history.mjs";
import { importing } from "./import.mjs";
import { memory } from "./memory.mjs";
import { models } from "./models.mjs";
import { startPeer } from "./python.mjs";
import { scaling } from "./scaling.mjs";
import { server } from "./server.mjs";
import { steps } from "./steps.mjs";
import { text } from "./text.mjs";

const PARTS = {
  steps: (peer) => steps(peer, [200_000, 2_000_000]),
  models,
  reading,
  server,
  memory,
  scaling,
  text,
  history,
  import: importing,
  explain: explaining,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = chosen.find((name) => !Object.hasOwn(PARTS, name));
if (unknown)
  throw new Error(`there is no part "${unknown}". There are ${Object.keys(PARTS).join(", ")}.`);

if (chosen.length > 1) {
  // Each in a process of its own, so that none inherits another's heap.
  for (const name of chosen)
    execFileSync(process.execPath, [...process.execArgv, process.argv[1], name], {
      stdio: "inherit",
    });
} else {
  const peer = startPeer("speed.py");
  try {
    console.log(
      `\n${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`,
      JSON.stringify(await peer.ask("versions")),
    );
    await PARTS[chosen[0]](peer);
  } finally {
    peer.stop();
  }
}
