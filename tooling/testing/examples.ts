// Turns the examples in Markdown and in doc comments into programs.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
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
 * The fenced blocks of a page. A `ts` block that starts with a comment naming a file is that file.
 * The other `ts` blocks make one program. The `sh` blocks are commands for one shell, among which each
 * file is saved where the page shows it. A `text` block after one has lines that it prints.
 */
export function examplesInPage(text) {
  const files = {};
  const code = [];
  const commands = [];
  for (const [, language, body, printed = ""] of text.matchAll(BLOCK)) {
    const file = /^\/\/ ([\w./-]+\.ts)\n/.exec(body)?.[1];
    if (language === "sh") {
      // A command that fails before `&&` does not stop the shell, so each gets a line of its own.
      const script = body.replaceAll(" && ", "\n");
      if (!INSTALLS.test(body)) commands.push({ script, prints: printed.match(/.+/g) ?? [] });
    } else if (language === "ts" && file) {
      files[file] = body;
      const script = `mkdir -p ${dirname(file)}\ncat > ${file} <<'END_OF_FILE'\n${body}END_OF_FILE`;
      commands.push({ script, prints: [] });
    } else if (language === "ts") code.push(body);
    else if (language !== "text") {
      throw new Error(`A "${language}" block would not be run. Mark it as ts, sh or text.`);
    }
  }
  if (code.length > 0) files["page.ts"] = `${PRELUDE}\n${withChecks(code.join("\n"))}`;
  return { files, commands };
}

/** Matches a whole line as a page shows it, where `…` stands for what is left out. */
export function asShown(line) {
  const parts = line.split("…").map((part) => part.replace(/[^\w\s]/g, "\\$&"));
  return new RegExp(`^${parts.join(".*")}$`, "m");
}

/** One program from the fenced examples in a package's doc comments, given what each package exports. */
export function examplesInSource(folder, exportsByPackage) {
  const blocks = readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(".ts") && !file.endsWith(".test.ts"))
    .flatMap((file) => [
      ...readFileSync(join(folder, file), "utf8").matchAll(/^ *\* ```ts\n(.*?)^ *\* ```$/gms),
    ])
    .map(([, body]) => `{\n${withChecks(body.replace(/^ *\* ?/gm, ""))}}`);
  const unbound = new Set(blocks.join().match(/\w+/g));
  const imports = Object.entries(exportsByPackage).map(([name, exported]) => {
    return `import { ${exported.filter((word) => unbound.delete(word))} } from "${name}";`;
  });
  const program = [...imports, PRELUDE, ...blocks].join("\n");
  return { files: blocks.length > 0 ? { "page.ts": program } : {}, commands: [] };
}
