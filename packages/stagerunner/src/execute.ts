import { StagerunnerError } from "./error.ts";
import type { RunOptions } from "./options.ts";
import { printer, type StageEvent } from "./progress.ts";
import { leavesOf, type Node, type StageControl } from "./tree.ts";

/** What the runner does around the work. */
export interface Bookkeeping<C> {
  /** Before the first leaf, inside any wrappers of its groups. */
  starting(): void;
  /** `leaf` has run, and so have the wrappers and checks of a node that ends with it. */
  finished(leaf: Node<C>): void;
  /** A wrapper or a check failed, which leaves `leaf` not done. */
  failed(leaf: Node<C>): void;
}

/** Runs the chosen leaves in order, each inside the wrappers of its groups. */
export async function execute<C>(
  root: Node<C>,
  chosen: readonly Node<C>[],
  context: C,
  { signal, verbose, onProgress }: RunOptions,
  books: Bookkeeping<C>,
): Promise<void> {
  const listeners = [verbose ? printer() : undefined, onProgress];
  const positions = new Map(chosen.map((leaf, i) => [leaf, i + 1]));
  let latest = chosen[0];

  async function visit(node: Node<C>): Promise<void> {
    const leaves = leavesOf(node);
    const last = leaves.findLast((leaf) => positions.has(leaf));
    if (!last) return;
    if (node.run) latest = node;
    if (node === chosen[0]) books.starting();
    await stopIfAborted(signal, node.path);
    const { tell, control } = reporter(node);
    tell("start");
    try {
      await wrap(node, context, async () => {
        await node.run?.(context, control);
        for (const child of node.children) await visit(child);
      });
      if (last === leaves.at(-1)) for (const check of node.checks) await check(context, control);
    } catch (thrown) {
      books.failed(latest);
      tell("fail");
      throw failure(thrown, node, signal);
    }
    books.finished(last);
    tell("end");
  }

  function reporter(node: Node<C>) {
    const started = performance.now();
    const position = positions.get(node);
    let note: string | undefined;
    const tell = (type: StageEvent["type"]) => {
      if (position === undefined) return;
      const milliseconds = performance.now() - started;
      const event = { type, path: node.path, position, total: chosen.length, milliseconds, note };
      for (const listener of listeners) listener?.(event);
    };
    const control: StageControl = {
      path: node.path,
      signal,
      note(text) {
        note = text;
        tell("note");
      },
    };
    return { tell, control };
  }

  for (const child of root.children) await visit(child);
}

async function wrap<C>(
  node: Node<C>,
  context: C,
  work: () => Promise<void>,
  depth = 0,
): Promise<void> {
  const wrapper = node.wrappers[depth];
  if (!wrapper) return work();
  const ignored = new Set<Promise<void>>();
  await wrapper(context, () => {
    const inner = wrap(node, context, work, depth + 1);
    ignored.add(inner);
    inner.catch(() => {});
    return watched(inner, () => ignored.delete(inner));
  });
  // A wrapper that forgets to await must not let the next stage start, or hide a failure.
  await Promise.all(ignored);
}

/** A promise that reports when someone first waits on it. */
function watched(inner: Promise<void>, onWait: () => void): Promise<void> {
  // `await` calls the `then` of a subclass, but not that of a plain promise.
  class Watched extends Promise<void> {}
  const then: Promise<void>["then"] = (fulfilled, rejected) => {
    onWait();
    return inner.then(fulfilled, rejected);
  };
  return Object.assign(new Watched(() => {}), { then });
}

async function stopIfAborted(signal: AbortSignal | undefined, stage: string): Promise<void> {
  if (!signal) return;
  // Stages that never wait would leave no moment for a timer or a key press to abort.
  await new Promise((resume) => setTimeout(resume));
  if (signal.aborted) throw aborted(stage, signal.reason);
}

function aborted(stage: string, cause: unknown): StagerunnerError {
  return new StagerunnerError("ABORTED", `the run was cancelled at stage "${stage}".`, {
    stage,
    cause,
  });
}

function failure<C>(
  cause: unknown,
  { path: stage, run }: Node<C>,
  signal?: AbortSignal,
): StagerunnerError {
  if (!run && cause instanceof StagerunnerError) return cause;
  if (signal?.aborted) return aborted(stage, cause);
  const reason = cause instanceof Error ? cause.message : String(cause);
  return new StagerunnerError("STAGE_FAILED", `stage "${stage}" failed: ${reason}`, {
    stage,
    cause,
  });
}
