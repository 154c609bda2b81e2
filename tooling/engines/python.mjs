import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const VENV = fileURLToPath(new URL("../../.venv", import.meta.url));
const PYTHON = join(VENV, "bin/python");

/** The tools that write and read table files beside Munge. */
export const TABLE_TOOLS = [
  "duckdb==2.0.1",
  "openpyxl==3.1.5",
  "pandas==3.1.2",
  "polars==2.2.0",
  "pyarrow==27.0.0",
  "xlsxwriter==3.3.6",
];

/** Test files run at the same time, so they take turns. The lock ends with its process. */
const INSTALL = `
import fcntl, os, subprocess, sys, venv
folder, *packages = sys.argv[1:]
os.makedirs(folder, exist_ok=True)
with open(f"{folder}/lock", "w") as lock:
    fcntl.flock(lock, fcntl.LOCK_EX)
    if not os.path.exists(f"{folder}/bin/pip"):
        venv.create(folder, with_pip=True, symlinks=True)
    sys.exit(subprocess.call([f"{folder}/bin/pip", "install", "--quiet", *packages]))
`;

/** Installs pinned packages into the ignored `.venv`, unless they are there. Gives its folder. */
export function install(packages) {
  execFileSync("python3", ["-c", INSTALL, VENV, ...packages], { stdio: "pipe" });
  return VENV;
}

/**
 * Installs pandas, polars, pyarrow, DuckDB, openpyxl and XlsxWriter. Gives a function that runs a script
 * with them in the folder `cwd`, and returns what it printed.
 */
export function tableTools() {
  install(TABLE_TOOLS);
  return (script, cwd) =>
    execFileSync(PYTHON, ["-"], { input: script, cwd, encoding: "utf8", stdio: "pipe" });
}
