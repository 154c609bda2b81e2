import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { install } from "./python.mjs";

/** The libraries whose models Munge imports, and the tools that check its Python script. */
export const MODEL_TOOLS = [
  "lightgbm==4.7.0",
  "mypy==2.5.0",
  "pandas==3.1.2",
  "ruff==0.17.8",
  "scikit-learn==1.9.1",
  "xgboost-cpu==3.2.0",
];

/** Test files run at the same time, and threads that wait for a core make these libraries slow. */
const ONE_THREAD = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };

/**
 * Installs scikit-learn, XGBoost, LightGBM, pandas, ruff and mypy. Gives a function that runs a script
 * with them in the folder `cwd`, and returns what it printed.
 */
export function modelTools() {
  const python = join(install(MODEL_TOOLS), "bin/python");
  const env = { ...process.env, ...ONE_THREAD };
  return (script, cwd) =>
    execFileSync(python, ["-"], { input: script, cwd, env, encoding: "utf8", stdio: "pipe" });
}
