// Builds the root package in a bare clone, as `npm install git+…` needs.
import { execSync } from "node:child_process";
import { basename } from "node:path";
import { assemble } from "./assemble.mjs";
import { manifestIn, ROOT } from "./workspace.mjs";

// pnpm runs `prepare` after each install in a checkout, the one below included. When it installs
// from git it goes on to run `prepack`, which does the work instead.
const isPnpm = basename(process.env.npm_execpath ?? "").startsWith("pnpm");
const hook = isPnpm ? "prepack" : "prepare";

// These describe the user's install, and would send ours elsewhere or leave out the compiler.
const INHERITED =
  /^(?:NODE_ENV|npm_config_(?:global|location|prefix|omit|production|force|dry_run|install_strategy))$/i;

// npm passes --global on to its own install in the clone, which leaves a link to a folder that it
// then removes. It would fail minutes later, with nothing to say why.
if (process.env.npm_config_global === "true" && process.env._PACOTE_NO_PREPARE_) {
  console.error("npm cannot install Munge from git with --global. docs/install.md has a way.");
  process.exit(1);
}

if (process.env.npm_lifecycle_event === hook) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !INHERITED.test(name)),
  );
  const pnpm = (line) =>
    execSync(`npx --yes ${manifestIn(ROOT).packageManager} ${line}`, {
      cwd: ROOT,
      env,
      // Standard output is for what `npm pack` has to say.
      stdio: ["ignore", 2, 2],
    });
  pnpm('install --frozen-lockfile --filter munge --filter "./packages/*"');
  pnpm("run build");
  assemble();
}
