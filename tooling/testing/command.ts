import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";

const BIN = fileURLToPath(new URL("../../packages/cli/bin/munge.js", import.meta.url));

/** Runs the built command to its end. */
export function command(cwd, line, options = {}) {
  return spawnSync(process.execPath, [BIN, ...line.split(" ").filter(Boolean)], {
    cwd,
    encoding: "utf8",
    ...options,
  });
}

/** Starts the built command. It is stopped when the test ends. */
export function startCommand(cwd, line, env = {}) {
  const child = spawn(process.execPath, [BIN, ...line.split(" ")], {
    cwd,
    env: { ...process.env, ...env },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  let unread = "";
  child.stderr.on("data", (chunk) => {
    unread += chunk;
  });
  /** Waits for words on standard error, and gives all that came since the last wait. */
  async function said(words) {
    await vi.waitFor(() => {
      if (!unread.includes(words)) throw new Error(`no "${words}" in: ${unread}`);
    }, 60_000);
    const text = unread;
    unread = "";
    return text;
  }
  return { child, said, exited: once(child, "exit").then(([code]) => code) };
}
