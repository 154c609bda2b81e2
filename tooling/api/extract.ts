import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { ENTRIES, PACKAGES, ROOT } from "../packing/workspace.mjs";

// Under tooling, where every package resolves.
const WORK = join(ROOT, "tooling/out/api");

const DECLARED =
  /^(?:declare |abstract )*(?:const|let|function|class|interface|type|enum|namespace) ([\w$]+)/;

const MEMBER = /^ {8}([\w$]+)(?: as ([\w$]+))?/gm;

const namespaceOf = ({ path }) => `all_of_${path.replace(/\W/g, "_")}`;

/**
 * The built declarations, as API Extractor reads them: the text of each by its name, and what each
 * entry exports, as pairs of the exported and the declared name. All the entries are read as one
 * module, so a type is followed into whichever package has it, and is given once.
 */
export function extractDeclarations() {
  const blocks = report()
    .replace(/^ *\/\/.*\n/gm, "")
    .split(/\n{2,}/)
    .filter((block) => DECLARED.test(block));
  const declarations = new Map();
  for (const block of blocks) {
    const [, name] = DECLARED.exec(block);
    declarations.set(name, declarations.has(name) ? `${declarations.get(name)}\n${block}` : block);
  }
  const membersOf = (namespace) =>
    [...declarations.get(namespace).matchAll(MEMBER)].map(([, name, as = name]) => [as, name]);
  // An inferred type is named through its package, which would only be noise here.
  const plainName = (_, namespace, member) => new Map(membersOf(namespace)).get(member);
  for (const [name, text] of declarations) {
    declarations.set(name, text.replace(/\b(all_of_\w+)\.([\w$]+)/g, plainName));
  }
  const entries = ENTRIES.map((entry) => ({ ...entry, exports: membersOf(namespaceOf(entry)) }));
  return { declarations, entries };
}

function report() {
  const entry = join(WORK, "entry.d.ts");
  rmSync(WORK, { recursive: true, force: true });
  mkdirSync(WORK, { recursive: true });
  writeFileSync(join(WORK, "package.json"), '{ "name": "munge", "type": "module" }');
  const lines = ENTRIES.map(
    (each) => `export * as ${namespaceOf(each)} from "${each.specifier}";\n`,
  );
  writeFileSync(entry, lines.join(""));
  const compilerOptions = {
    module: "preserve",
    target: "es2023",
    strict: true,
    skipLibCheck: true,
  };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(WORK, "package.json"),
    configObject: {
      projectFolder: WORK,
      mainEntryPointFilePath: entry,
      bundledPackages: PACKAGES.map(({ manifest }) => manifest.name),
      compiler: { skipLibCheck: true, overrideTsconfig: { compilerOptions, files: [entry] } },
      newlineKind: "lf",
      apiReport: {
        enabled: true,
        reportFileName: "munge",
        reportFolder: WORK,
        reportTempFolder: join(WORK, "draft"),
        includeForgottenExports: true,
        // Leaves out the members that are marked as internal.
        reportVariants: ["public"],
      },
      messages: { compilerMessageReporting: { default: { logLevel: "error" } } },
    },
  });
  const errors = [];
  Extractor.invoke(config, {
    localBuild: true,
    messageCallback(message) {
      message.handled = true;
      if (message.logLevel === "error") errors.push(message.formatMessageWithLocation(ROOT));
    },
  });
  if (errors.length > 0) throw new Error(errors.join("\n"));
  const text = readFileSync(join(WORK, "munge.public.api.md"), "utf8");
  rmSync(WORK, { recursive: true });
  return text;
}
