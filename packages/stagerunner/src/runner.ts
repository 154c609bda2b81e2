import { badArgument, quoted, StagerunnerError } from "./error.ts";
import { execute } from "./execute.ts";
import { pick, type StageKey } from "./keys.ts";
import { checkOptions, type Mode, type RunOptions, type StagerunnerOptions } from "./options.ts";
import { restore, snapshot } from "./snapshot.ts";
import {
  addChildren,
  type ByPath,
  buildNode,
  functionsByPath,
  leavesOf,
  type Node,
  nodesOf,
  type Stage,
  type StageFunction,
  TREE,
  type Wrapper,
} from "./tree.ts";

/** The context as it was before a run and after it. */
export interface Change<C> {
  readonly before: C;
  readonly after: C;
}

/** A tree of named stages over one context. `Result` is what a run resolves to. */
export class Stagerunner<C, Result = true | Change<C>> {
  readonly context: C;
  readonly #root: Node<C>;
  readonly #remember: boolean;
  readonly #mode: Mode;
  /** The context before each leaf, and after the last, as far as they have run. */
  #snapshots: (C & object)[] = [];
  /** The index of the leaf after the last one that succeeded. */
  #next = 0;
  #running = false;

  /** @internal */
  constructor(context: C, stages: Stage<C>, options: StagerunnerOptions) {
    if (typeof context !== "object" || context === null)
      throw badArgument("the context must be an object.");
    checkOptions(options, ["remember", "mode"]);
    this.context = context;
    this.#root = buildNode(typeof stages === "function" ? [stages] : stages);
    this.#remember = options.remember ?? false;
    this.#mode = options.mode ?? "head";
    Object.defineProperty(this, TREE, { value: this.#root });
    Object.defineProperty(this, Symbol.for("nodejs.util.inspect.custom"), {
      value: () => String(this),
    });
  }

  /** Runs the stages that a key picks, or all of them. A failure rejects with the stage and the cause. */
  async run(key?: StageKey | null, options: RunOptions = {}): Promise<Result> {
    checkOptions(options, ["to", "mode", "verbose", "signal", "onProgress"]);
    this.#checkIdle();
    const leaves = leavesOf(this.#root);
    const indices = this.#choose(leaves, key ?? undefined, options);
    const context = this.context as C & object;
    const [first] = indices;
    if (first === undefined) return this.#result(context);
    const rewind = () => this.#remember && restore(context, this.#snapshots[first]);
    if (this.#remember) {
      this.#checkReady(leaves, indices);
      if (this.#snapshots.length === 0) this.#snapshots.push(snapshot(context));
      else rewind();
    }
    this.#forgetFrom(first);
    const places = new Map(leaves.map((leaf, i) => [leaf, i]));
    const placeOf = (leaf: Node<C>) => places.get(leaf) as number;
    this.#running = true;
    try {
      await execute<C>(
        this.#root,
        indices.map((i) => leaves[i]),
        context,
        options,
        {
          // The snapshot inside a wrapped group has what the wrapper did on its way in already.
          starting: () => resumesWrappedGroup(this.#root, leaves[first]) && rewind(),
          finished: (leaf) => {
            this.#next = placeOf(leaf) + 1;
            if (this.#remember) this.#snapshots[this.#next] = snapshot(context);
          },
          failed: (leaf) => this.#forgetFrom(placeOf(leaf)),
        },
      );
    } finally {
      this.#running = false;
    }
    return this.#result(this.#snapshots[first]);
  }

  /** The paths of the stages that do work, in order: all, or those that a key picks. */
  stageNames(key: StageKey = true): string[] {
    const picked = new Set(pick(this.#root, key));
    return leavesOf(this.#root).flatMap((leaf) => (picked.has(leaf) ? leaf.path : []));
  }

  /** The path of the stage after the last one that succeeded, or `undefined` at the end. */
  nextStage(): string | undefined {
    return this.stageNames()[this.#next];
  }

  /** Adds stages at the end. */
  append(stages: Stage<C>): this {
    this.#checkIdle();
    addChildren(this.#root, typeof stages === "function" ? [stages] : stages);
    return this;
  }

  /** Wraps the stages of the same paths in `(context, next) => …`. The newest is outermost. */
  around(wrappers: ByPath<Wrapper<C>>): this {
    for (const [node, wrapper] of this.#match(wrappers)) {
      node.wrappers.unshift(wrapper);
      const first = leavesOf(this.#root).indexOf(leavesOf(node)[0]);
      if (first >= 0) this.#forgetFrom(first);
    }
    return this;
  }

  /** Runs these after the stages of the same paths. One that throws fails its stage. */
  overlay(checks: ByPath<StageFunction<C>>): this {
    for (const [node, check] of this.#match(checks)) node.checks.push(check);
    return this;
  }

  /** Replaces each stage that does work with `change(stage, path)`. */
  transform(change: (stage: StageFunction<C>, path: string) => StageFunction<C>): this {
    this.#checkIdle();
    const leaves = leavesOf(this.#root);
    const changed = leaves.map(({ run, path }) => {
      const stage = change(run as StageFunction<C>, path);
      if (typeof stage === "function") return stage;
      throw badArgument(`transform must give a function for stage "${path}".`);
    });
    leaves.forEach((leaf, i) => {
      if (leaf.run !== changed[i]) this.#forgetFrom(i);
      leaf.run = changed[i];
    });
    return this;
  }

  /**
   * Takes over an older runner's snapshots, as far as the stages have the same paths and are the very
   * same functions. With `{ by: "path" }` the paths are enough: then run what you changed again.
   */
  coalesce(
    older: Stagerunner<C, unknown>,
    { by = "function" }: { by?: "function" | "path" } = {},
  ): this {
    this.#checkIdle();
    if (!this.#remember || !older.#remember)
      throw badArgument("coalesce needs two runners that remember.");
    const [ours, theirs] = [this.#root, older.#root].map((root) => identities(root, by));
    const same = (parts: unknown[], i: number) =>
      parts.length === theirs[i]?.length && parts.every((part, k) => part === theirs[i][k]);
    const differing = ours.findIndex((parts, i) => !same(parts, i));
    this.#snapshots = older.#snapshots.slice(0, (differing < 0 ? ours.length : differing) + 1);
    this.#next = Math.max(0, this.#snapshots.length - 1);
    return this;
  }

  /** The tree, with a tick by each stage before the next one to run. */
  toString(): string {
    const done = new Set(leavesOf(this.#root).slice(0, this.#next));
    const lines = nodesOf(this.#root)
      .slice(1)
      .map((node) => {
        const mark = leavesOf(node).every((leaf) => done.has(leaf)) ? "✓" : "·";
        return `${"  ".repeat(node.path.split("/").length - 1)}${mark} ${node.name}`;
      });
    return lines.join("\n");
  }

  #choose(
    leaves: Node<C>[],
    key: StageKey | undefined,
    { to, mode = this.#mode }: RunOptions,
  ): number[] {
    const indicesOf = (some: StageKey) => {
      const picked = new Set(pick(this.#root, some));
      return [...leaves.keys()].filter((i) => picked.has(leaves[i]));
    };
    const span = (ends: number[]) =>
      [...leaves.keys()].slice(Math.min(...ends), Math.max(...ends) + 1);
    if (key === undefined) {
      const start = mode === "next" ? this.#next : 0;
      return indicesOf(true).slice(start, (indicesOf(to ?? true).at(-1) ?? -1) + 1);
    }
    const picked = indicesOf(key);
    if (to !== undefined) return span([...picked, ...indicesOf(to)]);
    if (mode === "head" || picked.length === 0) return picked;
    return span([...picked, picked[0] < this.#next ? this.#next - 1 : this.#next]);
  }

  #checkReady(leaves: Node<C>[], indices: number[]): void {
    const gap = indices.findIndex((index, i) => index !== indices[0] + i);
    const lacking = indices[0] > this.#next ? this.#next : gap < 0 ? undefined : indices[0] + gap;
    if (lacking === undefined) return;
    const { path: stage } = leaves[indices.find((index) => index > lacking) as number];
    const problem = `stage "${stage}" starts from what "${leaves[lacking].path}" leaves, so that must run first.`;
    throw new StagerunnerError("STAGE_NOT_READY", problem, { stage });
  }

  #checkIdle(): void {
    if (this.#running)
      throw new StagerunnerError("ALREADY_RUNNING", "the runner is running. Await its run first.");
  }

  #forgetFrom(leaf: number): void {
    this.#snapshots.splice(leaf + 1);
    this.#next = Math.min(this.#next, leaf);
  }

  #match<F>(functions: ByPath<F>): [Node<C>, F][] {
    this.#checkIdle();
    const nodes = nodesOf(this.#root).slice(1);
    return functionsByPath<F>(functions).map(([path, fn]) => {
      const node = nodes.find((candidate) => candidate.path === path);
      if (node) return [node, fn];
      throw new StagerunnerError(
        "UNKNOWN_STAGE",
        `no stage "${path}". There are ${quoted(this.stageNames())}.`,
      );
    });
  }

  #result(before: C & object): Result {
    if (!this.#remember) return true as Result;
    return { before: snapshot(before), after: snapshot(this.context as C & object) } as Result;
  }
}

function resumesWrappedGroup<C>(root: Node<C>, leaf: Node<C>): boolean {
  return nodesOf(root).some((node) => node.wrappers.length > 0 && leavesOf(node).indexOf(leaf) > 0);
}

/** For each leaf, all that must be the same for it to give the same result. */
function identities<C>(node: Node<C>, by: string, outer: unknown[] = []): unknown[][] {
  const wrappers = [...outer, ...node.wrappers];
  if (!node.run) return node.children.flatMap((child) => identities(child, by, wrappers));
  return [by === "path" ? [node.path] : [node.path, node.run, ...wrappers]];
}

/**
 * Makes a runner. With `remember`, a stage starts from the context as it was just before that stage,
 * and a run resolves to the context before and after.
 *
 * @example
 * ```ts
 * const stages = { start: (c: { n: number }) => c.n++, double: (c: { n: number }) => (c.n *= 2) };
 * const runner = stagerunner({ n: 2 }, stages, { remember: true });
 * await runner.run();
 * await runner.run("dou"); // → { before: { n: 3 }, after: { n: 6 } }
 * ```
 */
export function stagerunner<C extends object>(
  context: C,
  stages: Stage<NoInfer<C>>,
  options: StagerunnerOptions & { remember: true },
): Stagerunner<C, Change<C>>;
export function stagerunner<C extends object>(
  context: C,
  stages: Stage<NoInfer<C>>,
  options?: StagerunnerOptions & { remember?: false },
): Stagerunner<C, true>;
export function stagerunner<C extends object>(
  context: C,
  stages: Stage<NoInfer<C>>,
  options?: StagerunnerOptions,
): Stagerunner<C>;
export function stagerunner<C>(context: C, stages: Stage<C>, options: StagerunnerOptions = {}) {
  return new Stagerunner<C>(context, stages, options);
}
