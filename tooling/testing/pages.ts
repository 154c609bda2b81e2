// Runs the commands of a page of the docs.
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { asShown } from "./examples.ts";
import { fixture, ROOT } from "./index.ts";

export function copyData(folder) {
  for (const file of ["loans.csv", "penguins.csv", "reviews.csv", "titanic.csv", "weather.csv"]) {
    cpSync(fixture(file), join(folder, "data", file));
  }
}

export const BINS = [ROOT, join(ROOT, "tooling")].map((folder) =>
  join(folder, "node_modules/.bin"),
);
const OWN_PATH = process.env.PATH.split(":").filter((folder) => !folder.includes("node_modules"));

/** Runs a script, which must not fail, and gives all that it printed. */
export function run(script, cwd, { bins = BINS, home = process.env.HOME } = {}) {
  const prelude = "exec 2>&1\nshopt -s expand_aliases\ntrap 'kill $(jobs -p) 2>&- || :' EXIT";
  const PATH = [...bins, dirname(process.execPath), ...OWN_PATH].join(":");
  const env = { ...process.env, PATH, HOME: home, no_proxy: "127.0.0.1" };
  const lines = `${prelude}\n${script}`;
  const { status, stdout } = spawnSync("bash", ["-ec", lines], { cwd, env, encoding: "utf8" });
  expect(status, stdout).toBe(0);
  return stdout;
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Runs a page's commands in one shell. Each must print the lines that the page shows. */
export async function expectCommands(commands, cwd, options) {
  const script = commands
    .map(({ script }) => script)
    .join("\nprintf '\\f'\n")
    .replaceAll("8080", await freePort());
  const printed = run(script, cwd, options);
  for (const [i, { prints }] of commands.entries()) {
    for (const line of prints) expect(printed.split("\f")[i]).toMatch(asShown(line));
  }
}
