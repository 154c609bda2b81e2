// Turns the examples in Markdown and in doc comments into programs.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { withImports } from "./imports.mjs";
import { difference } from "./near.ts";

const STATED = /^(\S.*);\s*\/\/ → (.*(?:\n\/\/ {2,}.*)*)$/gm;

/** `value; // → 0.83` becomes a check, to three decimals. A long result may go on in `//   ` lines. */
function withChecks(code) {
  return code.replace(STATED, (_, actual, wanted) => {
    return `stated(${actual}, ${wanted.replaceAll("\n//", "")});`;
  });
}

const PRELUDE = 'import { stated } from "../stated.js";';

/** The files that the programs import, from the folder above them. */
export const SUPPORT = {
  "stated.d.ts": "export function stated(actual: unknown, wanted: unknown): void;",
  "stated.js": `${difference}
    export function stated(actual, wanted) {
      const found = difference(actual, wanted, 6e-4);
      if (found) throw new Error(found + " in " + JSON.stringify(actual));
    }`,
};

/** A block, and the `text` block straight after it, if there is one. */
const BLOCK = /^```(\w*)\n(.*?)^```$(?:\n\n```text\n(.*?)^```$)?/gms;

/** These need a registry, or would run the tests inside the tests. `.ci/run` runs their like. */
const INSTALLS = /^(?:npm|npx|pnpm|git) /m;

/**
 * The fenced blocks of a page. A `ts` or `python` block that starts with a comment naming a file is that file.
 * The other `ts` blocks make one program. The `sh` blocks are commands for one shell, among which each
 * file is saved where the page shows it. A `text` block after one has lines that it prints.
 */
export function examplesInPage(text) {
  const files = {};
  const code = [];
  const commands = [];
  for (const [, language, body, printed = ""] of text.matchAll(BLOCK)) {
    const file = /^(?:\/\/|#) ([\w./-]+\.(?:ts|py))\n/.exec(body)?.[1];
    if (language === "sh") {
      // A command that fails before `&&` does not stop the shell, so each gets a line of its own.
      const script = body.replaceAll(" && ", "\n");
      if (!INSTALLS.test(body)) commands.push({ script, prints: printed.match(/.+/g) ?? [] });
    } else if (file && ["ts", "python"].includes(language)) {
      files[file] = body;
      const script = `mkdir -p ${dirname(file)}\ncat > ${file} <<'END_OF_FILE'\n${body}END_OF_FILE`;
      commands.push({ script, prints: [] });
    } else if (language === "ts") code.push(body);
    else if (language !== "text") {
      throw new Error(`A "${language}" block would not be run. Mark it as ts, sh or text.`);
    }
  }
  if (code.length > 0) files["page.ts"] = `${PRELUDE}\n${withChecks(code.join("\n"))}`;
  return { files, commands, needsPython: Object.keys(files).some((name) => name.endsWith(".py")) };
}

/** Matches a whole line as a page shows it, where `…` stands for what is left out. */
export function asShown(line) {
  const parts = line.split("…").map((part) => part.replace(/[^\w\s]/g, "\\$&"));
  return new RegExp(`^${parts.join(".*")}$`, "m");
}

/** What follows an `@example` tag, up to the next tag or the end of its comment. */
const EXAMPLE = /@example\b(.*?)(?=^ *\* @\w|\*\/)/gms;

/** The code of each example in a source file. An example that is not one `ts` block is refused. */
export function examplesInComments(text, path) {
  return [...text.matchAll(EXAMPLE)].map(([, body]) => {
    const code = /^```ts\n((?:(?!```).)*)```$/s.exec(body.replace(/^ *\* ?/gm, "").trim())?.[1];
    if (code) return code;
    throw new Error(`An @example in ${path} would not be run. Make it one fenced ts block.`);
  });
}

/**
 * The examples in a package's doc comments. Each is a module of its own, named for its source file,
 * with the imports that the reference shows. `page.ts` runs them in turn.
 */
export function examplesInSource(folder, exportsByPackage) {
  const sources = ["src", "engines", "template"]
    .map((name) => join(folder, name))
    .filter(existsSync)
    .flatMap((root) => readdirSync(root, { recursive: true }).map((file) => join(root, file)))
    .filter((path) => path.endsWith(".ts") && !path.endsWith(".test.ts"));
  const files = {};
  for (const path of sources) {
    const name = relative(folder, path).replace(/\W/g, "-");
    for (const [i, code] of examplesInComments(readFileSync(path, "utf8"), path).entries()) {
      files[`${name}-${i}.ts`] = `${PRELUDE}\n${withChecks(withImports(code, exportsByPackage))}`;
    }
  }
  const imports = Object.keys(files).map((file) => `await import("./${file}");\n`);
  if (imports.length > 0) files["page.ts"] = `${imports.join("")}export {};\n`;
  return { files, commands: [] };
}
