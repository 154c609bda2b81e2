import { AsyncLocalStorage } from "node:async_hooks";
import { realpathSync, statSync } from "node:fs";
import { posix, relative, sep } from "node:path";
import { DirectorError, type Place } from "./error.ts";
import { type FindOptions, find } from "./find.ts";
import { History, isUnchanged, type Load, readIfThere } from "./history.ts";
import { fileOf, isInside, tidyName, withoutExtension } from "./layout.ts";
import { bundle } from "./loading/bundle.ts";
import { type Exports, Script } from "./loading/script.ts";
import { placesOf, reasonOf } from "./loading/traces.ts";
import {
  type Loaded,
  type Parser,
  type Preprocessor,
  type RouteOptions,
  Routes,
} from "./routes.ts";

/** The options of a director. */
export interface DirectorOptions {
  /** Further roots, searched in order after the project's own. */
  mounts?: readonly string[];
  /** Packages that resources can import without installing them, by name. */
  modules?: Readonly<Record<string, () => Promise<object>>>;
  /** Is told of each file just before it is read, as a watcher needs. */
  onRead?: (file: string) => void;
  /** Is given the exports of each resource that has just run, whether it was loaded or imported. */
  onExports?: (resource: string, exports: Readonly<Exports>) => void;
}

/** What a director knows of a resource. */
export interface ResourceInfo {
  readonly filename: string | undefined;
  /** Whether it was never loaded, or it, a helper or a dependency has changed since its last load. */
  readonly modified: boolean;
  /** The text of its file now. */
  readonly body: string | undefined;
  /** The latest other text that was loaded. */
  readonly previousBody: string | undefined;
  /** The resources that its last load asked for. */
  readonly dependencies: readonly string[];
  /** The other files that its last load imported, relative to the root. */
  readonly helpers: readonly string[];
}

/** Finds, loads and tracks the resources under a root. */
export class Director {
  /** An absolute path. */
  readonly root: string;
  readonly #roots: readonly string[];
  readonly #options: DirectorOptions;
  readonly #parsers = new Routes<Parser>();
  readonly #preprocessors = new Routes<Preprocessor>();
  readonly #history = new History((name) => this.#fileOf(name));
  readonly #scripts = new Map<string, Script>();
  readonly #loading = new AsyncLocalStorage<Load>();
  readonly #stack = new Set<string>();

  /** @internal */
  constructor(root: string, options: DirectorOptions) {
    this.#roots = [root, ...(options.mounts ?? [])].map(toFolder);
    this.root = this.#roots[0];
    this.#options = options;
  }

  /** Sets the parser for a folder or a single resource. The longest route wins. */
  registerParser(route: string, parser: Parser, options: RouteOptions = {}): this {
    this.#parsers.set(route, parser, options);
    this.#history.dropKept();
    return this;
  }

  /** Sets the preprocessor for a folder or a single resource. The longest route wins. */
  registerPreprocessor(
    route: string,
    preprocessor: Preprocessor,
    options: RouteOptions = {},
  ): this {
    this.#preprocessors.set(route, preprocessor, options);
    this.#history.dropKept();
    return this;
  }

  /** The names of the resources that match, or of all, newest first. */
  find(pattern = "", options: FindOptions = {}): string[] {
    return find(this.#roots, pattern, options);
  }

  /** Whether a resource has a file. */
  exists(name: string): boolean {
    try {
      return this.#fileOf(this.#nameOf(name)) !== undefined;
    } catch (thrown) {
      if (thrown instanceof DirectorError && thrown.code === "OUTSIDE_ROOT") return false;
      throw thrown;
    }
  }

  /** The file of a resource, relative to the root. */
  filename(name: string): string {
    return this.#relative(this.#fileOf(this.#nameOf(name)) ?? this.#refuse(name));
  }

  /** The resources loaded so far, each once, in the order that they began. `all` also clears the list. */
  stack({ all = false }: { all?: boolean } = {}): string[] {
    const names = [...this.#stack];
    if (all) this.#stack.clear();
    return names;
  }

  /** What is known of a resource, and of its last load. */
  info(given: string): ResourceInfo {
    const name = this.#nameOf(given);
    const file = this.#fileOf(name);
    const load = this.#history.latest(name);
    if (!file && !load) this.#refuse(name);
    const body = readIfThere(file);
    const helpers = [...(load?.texts.keys() ?? [])].filter((other) => other !== load?.file);
    return {
      filename: file && this.#relative(file),
      modified: this.#history.isModified(load),
      body,
      previousBody: this.#history.previousBody(name, body),
      dependencies: [...(load?.dependencies.keys() ?? [])],
      helpers: helpers.map((helper) => this.#relative(helper)).sort(),
    };
  }

  /** Where in the project's own files an error was thrown, if it was. Its stack is mended to match. */
  locate(thrown: unknown): Place | undefined {
    const place = placesOf(thrown, this.root).find(({ file }) => {
      return isInside(this.root, file) || !this.#roots.some((mount) => isInside(mount, file));
    });
    return place && { file: this.#relative(place.file), line: place.line };
  }

  /** Runs a resource's file through its preprocessor and parser. `args` go to those two. */
  async resource<T = Loaded>(given: string, ...args: unknown[]): Promise<T> {
    const name = this.#nameOf(given);
    const current = this.#loading.getStore();
    // A timer that a finished load left behind is no part of it.
    const parent = current?.finished ? undefined : current;
    const chain = parent ? [...parent.chain, parent] : [];
    if (chain.some((load) => load.name === name)) {
      const names = [...chain.map((load) => load.name), name].join(" → ");
      throw new DirectorError("RESOURCE_CYCLE", `resources need each other: ${names}.`, {
        resource: name,
      });
    }
    this.#stack.add(name);
    const latest = this.#history.latest(name);
    const modified = this.#history.isModified(latest);
    if (latest?.kept && !modified && args.length === 0) {
      parent?.dependencies.set(name, latest);
      return latest.kept.value as T;
    }
    const file = this.#fileOf(name);
    const load: Load = {
      name,
      chain,
      file,
      texts: new Map(),
      dependencies: new Map(),
      finished: false,
    };
    parent?.dependencies.set(name, load);
    try {
      return (await this.#loading.run(load, () => this.#load(load, args, modified))) as T;
    } catch (thrown) {
      throw thrown instanceof DirectorError ? thrown : this.#failure(load, thrown);
    } finally {
      load.finished = true;
    }
  }

  async #load(load: Load, args: unknown[], modified: boolean): Promise<unknown> {
    const { name, file } = load;
    const [preprocessor, parser] = [
      this.#preprocessors.match(name),
      this.#parsers.match(name),
    ] as const;
    const context = {
      resource: name,
      filename: file && this.#relative(file),
      args,
      modified,
      director: this,
    };
    if (file) load.texts = new Map([[file, readIfThere(file) ?? ""]]);
    const script = async () => {
      const found = await this.#script(file ?? this.#refuse(name));
      load.texts = found.texts;
      return found;
    };
    let exports: Exports = {};
    const sourceEnv = { resource: this.resource.bind(this) };
    const source = async () => {
      exports = await (await script()).run(sourceEnv, this.#host);
      return exports.default;
    };
    const usedNames = async () => (await script()).usedNames;
    const output = await (preprocessor
      ? preprocessor.handler({ ...context, sourceEnv, source, usedNames })
      : source());
    const value = parser ? await parser.handler({ ...context, output, exports }) : output;
    if ((parser?.cache || preprocessor?.cache) && args.length === 0) load.kept = { value };
    this.#history.record(load);
    return value;
  }

  async #script(file: string): Promise<Script> {
    const known = this.#scripts.get(file);
    if (known && isUnchanged(known.texts)) return known;
    const { modules = {}, onRead } = this.#options;
    const isProvided = (specifier: string) => Object.hasOwn(modules, specifier);
    const script = new Script(
      file,
      this.root,
      await bundle(file, { root: this.root, isProvided, onRead }),
    );
    this.#scripts.set(file, script);
    return script;
  }

  readonly #host = {
    importModule: async (specifier: string): Promise<Exports> => {
      const { modules = {} } = this.#options;
      return Object.hasOwn(modules, specifier) ? modules[specifier]() : import(specifier);
    },
    onModule: (file: string, exports: Exports) => {
      for (const root of this.#roots.filter((folder) => isInside(folder, file))) {
        const stem = withoutExtension(relative(root, file).replaceAll(sep, "/"));
        const name = [stem, posix.dirname(stem)].find(
          (candidate) => this.#fileOf(candidate) === file,
        );
        if (name !== undefined) this.#options.onExports?.(name, exports);
      }
    },
  };

  #nameOf(given: string): string {
    const name = tidyName(given);
    return name === withoutExtension(name) || this.#fileOf(name) ? name : withoutExtension(name);
  }

  #fileOf(name: string): string | undefined {
    for (const root of this.#roots) {
      const file = fileOf(root, name);
      if (file) return realpathSync(file);
    }
    return undefined;
  }

  #relative(file: string): string {
    return relative(this.root, file).replaceAll(sep, "/");
  }

  #refuse(resource: string): never {
    const near = this.find(posix.basename(resource)).slice(0, 5);
    const hint = near.length > 0 ? ` Did you mean "${near.join('" or "')}"?` : "";
    throw new DirectorError(
      "UNKNOWN_RESOURCE",
      `no resource "${resource}" in ${this.root}.${hint}`,
      { resource },
    );
  }

  #failure({ name, file }: Load, cause: unknown): DirectorError {
    const place = this.locate(cause);
    const own = file && this.#relative(file);
    const where = place ? `${place.file}:${place.line}` : (own ?? name);
    const details = { resource: name, file: own, ...place, cause };
    return new DirectorError("RESOURCE_FAILED", `${where}: ${reasonOf(cause)}`, details);
  }
}

function toFolder(path: string): string {
  if (typeof path === "string" && statSync(path, { throwIfNoEntry: false })?.isDirectory())
    return realpathSync(path);
  throw new DirectorError("BAD_ARGUMENT", `"${path}" is not a folder.`);
}

/** Makes a director for the resources under `root`: its `.ts`, `.js`, `.mjs` and `.json` files. */
export function director(root: string, options: DirectorOptions = {}): Director {
  return new Director(root, options);
}
