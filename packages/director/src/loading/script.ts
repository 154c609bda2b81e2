import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import { type ImportDeclaration, parse } from "acorn";
import { full } from "acorn-walk";
import { DirectorError } from "../error.ts";
import type { Loaded } from "../routes.ts";
import { type Bundle, REPORT } from "./bundle.ts";
import { registerMap } from "./traces.ts";

/** Stands for `import`, and is as long, so that no position moves. */
const IMPORT = "$load$";

export type Exports = Record<string, Loaded>;

/** What a script reaches the outside through. */
export interface Host {
  importModule(specifier: string): Promise<Exports>;
  onModule(file: string, exports: Exports): void;
}

/** A bundle as the body of a function, whose parameters are its imports and whatever is injected. */
export class Script {
  readonly usedNames = new Set<string>();
  readonly texts: ReadonlyMap<string, string>;
  readonly #imports: ImportDeclaration[] = [];
  readonly #body: string;
  readonly #label: string;

  constructor(
    private readonly file: string,
    root: string,
    { code, map, texts }: Bundle,
  ) {
    this.texts = texts;
    this.#label = registerMap(file, root, map);
    const characters = code.replace(/^#!/, "//").split("");
    full(parse(code, { ecmaVersion: "latest", sourceType: "module" }), (node) => {
      if (node.type === "Identifier") this.usedNames.add(node.name);
      if (node.type === "ImportExpression") characters.splice(node.start, IMPORT.length, ...IMPORT);
      if (node.type !== "ImportDeclaration") return;
      this.#imports.push(node);
      for (let i = node.start; i < node.end; i++) if (characters[i] !== "\n") characters[i] = " ";
    });
    this.#body = `"use strict"; return (async () => {\n${characters.join("")}\n})();`;
  }

  /** Runs the file afresh, and gives its exports. */
  async run(injected: Readonly<Record<string, unknown>>, host: Host): Promise<Exports> {
    let exports: Exports = {};
    const scope = new Map<string, unknown>([["require", createRequire(this.file)]]);
    for (const [name, value] of Object.entries(injected)) {
      if (!/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name)) {
        throw new DirectorError(
          "BAD_ARGUMENT",
          `"${name}" cannot be injected: it is not an identifier.`,
        );
      }
      if (this.usedNames.has(name)) scope.set(name, value);
    }
    for (const declaration of this.#imports) await bind(declaration, scope, host);
    scope.set(IMPORT, host.importModule);
    scope.set(REPORT, (file: string, found: Exports) => {
      host.onModule(file, found);
      // The resource's own file is the last to finish.
      exports = found;
    });
    const options = { filename: this.#label, lineOffset: -1 };
    await compileFunction(this.#body, [...scope.keys()], options)(...scope.values());
    return { ...exports };
  }
}

async function bind(
  { source, specifiers }: ImportDeclaration,
  scope: Map<string, unknown>,
  host: Host,
) {
  const module = await host.importModule(String(source.value));
  for (const specifier of specifiers) {
    if (specifier.type === "ImportNamespaceSpecifier") {
      scope.set(specifier.local.name, module);
      continue;
    }
    const imported = specifier.type === "ImportSpecifier" ? specifier.imported : undefined;
    const name =
      imported?.type === "Identifier" ? imported.name : String(imported?.value ?? "default");
    if (!(name in module)) throw new Error(`${source.raw} has no export "${name}".`);
    scope.set(specifier.local.name, module[name]);
  }
}
