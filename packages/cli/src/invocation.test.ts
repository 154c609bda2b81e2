import { execSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test, vi } from "vitest";
import { command, folderWith, ROOT } from "#testing";
import { invocationIn } from "./invocation.ts";

const BIN = join(ROOT, "packages/cli/bin/munge.js");

function linkIn(name) {
  const folder = join(folderWith(), name);
  mkdirSync(folder, { recursive: true });
  symlinkSync(BIN, join(folder, "munge"));
  return folder;
}

test("the bare name is given only where it will start this copy", () => {
  const withPath = (...folders) => {
    vi.stubEnv("PATH", folders.join(":"));
    return invocationIn(join(ROOT, "packages"));
  };
  expect(withPath(linkIn("bin"))).toBe("munge");
  expect(withPath(folderWith({ munge: "another program" }), linkIn("bin"))).toBe(
    "node cli/bin/munge.js",
  );
  expect(withPath(linkIn("node_modules/.bin"))).toBe("node cli/bin/munge.js");
});

test("what init prints and writes runs as it stands, in a folder with an awkward name", () => {
  const cwd = folderWith();
  const env = { ...process.env, PATH: dirname(process.execPath) };
  const printed = command(cwd, "init Jo's$zoo", { env }).stderr.match(/(?<=^ {2}).+/gm);
  expect(execSync(printed.join(" && "), { cwd, env, stdio: "pipe" }).toString()).toContain(
    "1 passed",
  );
  expect(readFileSync(join(cwd, "Jo's$zoo/README.md"), "utf8")).toContain(`\n${printed[2]}\n`);
});
