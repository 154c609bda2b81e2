import type { Director } from "./director.ts";
import { DirectorError } from "./error.ts";
import { tidyName } from "./layout.ts";

/** What a user's file gives, which no type can know. */
// biome-ignore lint/suspicious/noExplicitAny: `unknown` would force a cast into every parser.
export type Loaded = any;

/** What both a preprocessor and a parser are told. */
export interface LoadContext {
  /** The name of the resource. */
  readonly resource: string;
  /** Its file, relative to the root. A virtual resource has none. */
  readonly filename: string | undefined;
  /** What `resource(name, ...args)` was given. */
  readonly args: readonly Loaded[];
  /** Whether this is its first load, or it, a helper or a dependency has changed since the last. */
  readonly modified: boolean;
  readonly director: Director;
}

export interface PreprocessorContext extends LoadContext {
  /** Each property becomes a free identifier in the file and its helpers. `resource` is there already. */
  readonly sourceEnv: Record<string, Loaded>;
  /** Runs the file, and gives its default export. */
  source(): Promise<Loaded>;
  /** The identifiers that the file and its helpers use, so that only those need be injected. */
  usedNames(): Promise<ReadonlySet<string>>;
}

export interface ParserContext extends LoadContext {
  /** What the preprocessor returned; without one, the file's default export. */
  readonly output: Loaded;
  /** All of the file's exports. */
  readonly exports: Readonly<Record<string, Loaded>>;
}

/** Decides how a file is run. One that never calls `source` can serve resources that have no file. */
export type Preprocessor = (context: PreprocessorContext) => unknown;

/** Turns what a file gave into the resource. */
export type Parser = (context: ParserContext) => unknown;

/** The options of a route. */
export interface RouteOptions {
  /** Keeps a resource until it, a helper or a dependency changes. A load with arguments is never kept. */
  cache?: boolean;
}

/** Functions by the folder or file that they serve. */
export class Routes<F> {
  readonly #routes = new Map<string, RouteOptions & { handler: F }>();

  set(route: string, handler: F, { cache }: RouteOptions): void {
    if (typeof handler !== "function") {
      throw new DirectorError("BAD_ARGUMENT", `the route "${route}" needs a function.`);
    }
    this.#routes.set(tidyName(route.replace(/^\//, "")).replace(/\.(?:ts|m?js|json)$/, ""), {
      handler,
      cache,
    });
  }

  /** The longest route that is whole segments of the name. */
  match(name: string) {
    const segments = name.split("/");
    while (segments.length > 0 && !this.#routes.has(segments.join("/"))) segments.pop();
    return this.#routes.get(segments.join("/"));
  }
}
