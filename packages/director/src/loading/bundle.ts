import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, extname } from "node:path";
import { pathToFileURL } from "node:url";
import { build, type Loader, type Plugin, type TransformFailure, transform } from "esbuild";
import { isInside } from "../layout.ts";

/** Bundled code calls this with a file and its exports, as each file finishes. */
export const REPORT = "$report$";

/** A file and its helpers as one module, which imports only packages. */
export interface Bundle {
  readonly code: string;
  readonly map: string;
  /** The text of each file, just as it was bundled. */
  readonly texts: ReadonlyMap<string, string>;
}

export interface BundleOptions {
  readonly root: string;
  /** Whether the host supplies this package. */
  isProvided(specifier: string): boolean;
  onRead?(file: string): void;
}

const LOADERS: Record<string, Loader> = {
  ".ts": "ts",
  ".mts": "ts",
  ".cts": "ts",
  ".json": "json",
};

/**
 * Node never forgets a module that it has imported, so a resource is bundled with its helpers and run
 * by hand. The output is ESM, the one format in which esbuild leaves the source of functions alone.
 */
export async function bundle(file: string, options: BundleOptions): Promise<Bundle> {
  const texts = new Map<string, string>();
  const { outputFiles } = await build({
    stdin: { contents: reportCode(file), resolveDir: dirname(file) },
    absWorkingDir: options.root,
    outfile: "bundle.js",
    bundle: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // As Node resolves them.
    mainFields: ["main"],
    conditions: [],
    charset: "utf8",
    sourcemap: "external",
    sourcesContent: false,
    write: false,
    logLevel: "silent",
    plugins: [packagesOutside(options), ownFiles(texts, options)],
  });
  const [map, code] = [".map", ".js"].map((end) =>
    outputFiles.find(({ path }) => path.endsWith(end)),
  );
  return { code: code?.text ?? "", map: map?.text ?? "", texts };
}

function reportCode(file: string): string {
  const path = JSON.stringify(file);
  return `\n;import * as $self$ from ${path}; ${REPORT}(${path}, $self$);`;
}

function packagesOutside({ root, isProvided }: BundleOptions): Plugin {
  return {
    name: "packages",
    setup(plugin) {
      plugin.onResolve(
        { filter: /^[^./]/ },
        async ({ path, kind, resolveDir, importer, pluginData }) => {
          if (pluginData === "inner") return undefined;
          if (isBuiltin(path) || isProvided(path)) return { path, external: true };
          const found = await plugin.resolve(path, {
            kind,
            resolveDir,
            importer,
            pluginData: "inner",
          });
          if (found.errors.length > 0)
            return { errors: [{ text: `cannot find "${path}". Is it installed?` }] };
          // An alias for one of the project's own files is a helper like any other.
          const own =
            isInside(root, found.path) && !found.path.slice(root.length).includes("node_modules");
          if (own || LOADERS[extname(found.path)]) return { path: found.path };
          return {
            path: kind === "require-call" ? found.path : pathToFileURL(found.path).href,
            external: true,
          };
        },
      );
    },
  };
}

function ownFiles(texts: Map<string, string>, { onRead }: BundleOptions): Plugin {
  return {
    name: "files",
    setup(plugin) {
      plugin.onLoad({ filter: /\.(?:[cm]?[jt]s|json)$/, namespace: "file" }, async ({ path }) => {
        onRead?.(path);
        const text = readFileSync(path, "utf8");
        texts.set(path, text);
        const loader = LOADERS[extname(path)] ?? "js";
        if (loader === "json") return { contents: text, loader };
        const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
        let code: string;
        try {
          // Alone first, so that a syntax error is not blamed on the code that is added below.
          const define = { "import.meta": JSON.stringify(meta) };
          const sourcefile = pathToFileURL(path).href;
          ({ code } = await transform(text, { loader, sourcefile, define, sourcemap: "inline" }));
        } catch (failure) {
          const [{ text: reason, location }] = (failure as TransformFailure).errors;
          return { errors: [{ text: reason, location: { ...location, file: path } }] };
        }
        // The text as written keeps the lines of later errors right, but `import.meta` differs by file.
        const contents = text.includes("import.meta") ? code : text;
        return {
          contents: /^export /m.test(code) ? contents + reportCode(path) : contents,
          loader,
        };
      });
    },
  };
}
