import { badArgument } from "./error.ts";
import type { Stagerunner } from "./runner.ts";

/** What a stage is told beside its context. */
export interface StageControl {
  readonly path: string;
  /** The signal of the run. A long stage should watch it. */
  readonly signal: AbortSignal | undefined;
  /** Says how the stage is getting on. */
  note(text: string): void;
}

/** A stage that does work. It changes the context, and may be async. */
export type StageFunction<C> = (context: C, control: StageControl) => unknown;

/** A function, some stages, or a runner, whose stages then run over the outer context. */
export type Stage<C> = StageFunction<C> | Stages<C>;

/** Stages by name or by position. */
export type Stages<C> =
  | { readonly [name: string]: Stage<C> }
  | readonly Stage<C>[]
  | Pick<Stagerunner<C>, "context" | "stageNames">;

/** Runs around a stage. `next` runs the stage itself. */
export type Wrapper<C> = (context: C, next: () => Promise<void>) => unknown;

/** Functions laid out as the stages are. A key may also be a whole path. */
export type ByPath<F> = { readonly [name: string]: F | ByPath<F> } | readonly (F | ByPath<F>)[];

/** A leaf has `run`; a group has children. */
export interface Node<C> {
  readonly name: string;
  readonly path: string;
  run?: StageFunction<C>;
  readonly children: Node<C>[];
  /** The outermost is first. */
  readonly wrappers: Wrapper<C>[];
  readonly checks: StageFunction<C>[];
}

/** The key under which a runner gives its tree. */
export const TREE = Symbol.for("munge.stagerunner");

const join = (parent: string, name: string) => (parent === "" ? name : `${parent}/${name}`);

export function buildNode<C>(stage: unknown, name = "", path = ""): Node<C> {
  const node: Node<C> = { name, path, children: [], wrappers: [], checks: [] };
  if (typeof stage === "function") node.run = stage as StageFunction<C>;
  else addChildren(node, stage);
  return node;
}

/** Adds stages at the end of a group: all of them, or on an error none. */
export function addChildren<C>(group: Node<C>, stages: unknown): void {
  const before = group.children.length;
  const inner = (stages as { [TREE]?: Node<C> } | undefined)?.[TREE];
  const added = inner
    ? inner.children.map((child, i) => {
        const name = /^\d+$/.test(child.name) ? String(before + i + 1) : child.name;
        return copyNode({ ...child, name }, group.path);
      })
    : entriesOf(stages, group.path, before).map(([name, stage]) => {
        if (!Array.isArray(stages)) checkName(name);
        return buildNode<C>(stage, name, join(group.path, name));
      });
  const taken = added.find(({ name }) => group.children.some((child) => child.name === name));
  if (taken) throw badArgument(`there is a stage "${taken.path}" already.`);
  group.children.push(...added);
}

function copyNode<C>({ name, run, children, wrappers, checks }: Node<C>, parent: string): Node<C> {
  const path = join(parent, name);
  const copies = children.map((child) => copyNode(child, path));
  return { name, path, run, children: copies, wrappers: [...wrappers], checks: [...checks] };
}

function entriesOf(stages: unknown, path: string, before = 0): [string, unknown][] {
  if (Array.isArray(stages)) return Array.from(stages, (s, i) => [String(before + i + 1), s]);
  if (Object.prototype.toString.call(stages) === "[object Object]") {
    return Object.entries(stages as object);
  }
  const subject = path === "" ? "the stages" : `stage "${path}"`;
  const found = stages instanceof Promise ? "a promise" : String(stages);
  throw badArgument(
    `${subject} must be a function, an object, an array or a runner, not ${found}.`,
  );
}

function checkName(name: string): void {
  if (name !== "" && !name.includes("/") && !/^-?\d+$/.test(name)) return;
  throw badArgument(
    `a stage cannot be named "${name}": a name is not empty or an integer, and holds no "/".`,
  );
}

/** The functions in a `ByPath`, each with its path. */
export function functionsByPath<F>(given: ByPath<F> | F, path = ""): [string, F][] {
  if (typeof given === "function") return [[path, given as F]];
  return entriesOf(given, path).flatMap(([name, inner]) =>
    functionsByPath(inner as ByPath<F>, join(path, name)),
  );
}

/** A node and all under it, in the order that they run. */
export function nodesOf<C>(node: Node<C>): Node<C>[] {
  return [node, ...node.children.flatMap(nodesOf)];
}

export function leavesOf<C>(node: Node<C>): Node<C>[] {
  return nodesOf(node).filter(({ run }) => run !== undefined);
}
