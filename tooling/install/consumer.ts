// A user's program, compiled and run against what is installed in a folder.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { ROOT } from "../packing/workspace.mjs";
import { attempt, shell } from "./outside.ts";

/** The declarations of arquero, and of a dependency of its, have errors of their own. */
const NOT_OURS = /^\S*node_modules\/(?:arquero|@uwdata\/flechette)\/dist\/\S+\.d\.ts\(/;

/** The text of a program in `consumers`. Each prints one value as JSON. */
export const consumer = (name) =>
  readFileSync(join(ROOT, "tooling/install/consumers", `${name}.ts`), "utf8");

export const importingAll = (specifiers) =>
  specifiers.map((specifier, i) => `export * as entry${i} from "${specifier}";\n`).join("");

/** What tsc finds in a program and in our declarations. Node's own types are not there to lean on. */
export async function typeErrors(folder, source, module = "nodenext") {
  writeFileSync(join(folder, "program.ts"), source);
  const compilerOptions = { module, target: "es2022", strict: true, noEmit: true, types: [] };
  const config = { compilerOptions: { ...compilerOptions, skipDefaultLibCheck: true } };
  writeFileSync(join(folder, "check.json"), JSON.stringify({ ...config, files: ["program.ts"] }));
  const tsc = `node "${join(ROOT, "node_modules/typescript/bin/tsc")}"`;
  const { status, stdout, stderr } = await attempt(folder, `${tsc} -p check.json`);
  const errors = stdout.match(/^\S.*/gm) ?? [];
  if (status !== 0 && errors.length === 0) throw new Error(stderr);
  return errors.filter((error) => !NOT_OURS.test(error));
}

export async function outputOf(folder, source) {
  writeFileSync(join(folder, "program.js"), transformSync(source, { loader: "ts" }).code);
  return JSON.parse(await shell(folder, "node program.js"));
}

/** What `consumers/scoring.ts` prints. Its x runs from 0 to 200, and y is 2x + 0.5. */
export const SCORED = { centred: 7, line: 200.5, treesRise: true, oneErrorClass: true };
