// Turns the examples in Markdown and in doc comments into programs.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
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

/**
 * The fenced blocks of a page. A `ts` block that starts with a comment naming a file is that file.
 * The other `ts` blocks make one program. The `munge` lines of `sh` blocks are its commands.
 */
export function examplesInPage(text) {
  const files = {};
  const code = [];
  const commands = [];
  for (const [, language, body] of text.matchAll(/^```(ts|sh)\n(.*?)^```$/gms)) {
    const file = /^\/\/ ([\w./-]+\.ts)\n/.exec(body)?.[1];
    if (language === "sh") commands.push(...(body.match(/^(?:munge|cd) .*/gm) ?? []));
    else if (file) files[file] = body;
    else code.push(body);
  }
  if (code.length > 0) files["page.ts"] = `${PRELUDE}\n${withChecks(code.join("\n"))}`;
  return { files, commands };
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
