import { createHash } from "node:crypto";
import { Frame } from "@munge/base/internal";
import { formOf, Piece } from "@munge/mungebit/internal";
import type { Data } from "@munge/plan";
import { Entry, type Reporter } from "./entry.ts";
import { fingerprint } from "./fingerprint.ts";
import { Frames, type Listing } from "./frames.ts";
import { platformStamp } from "./platform.ts";
import { Store } from "./store.ts";

/** What is kept of a trained step. */
interface TrainedStep {
  readonly training: ReturnType<typeof Piece.training>;
  readonly output: Listing;
}

/** The cache of each run, by the run's context. */
const caches = new WeakMap<object, Cache>();

export function setCache(context: object, cache: Cache): void {
  caches.set(context, cache);
}

/** A stage that is run outside `project.run` gets a cache that is turned off. */
export function cacheOf(context: object): Cache {
  return caches.get(context) ?? new Cache(new Store("", 0), true);
}

/**
 * What training gave, for one run. A result's key is made of its input's content, its fingerprint and
 * the key before it, and so of the raw rows, which are a step's history. Users' warnings are kept with it, and given again.
 */
export class Cache {
  readonly #frames: Frames;
  #previousKey: string | undefined;

  constructor(
    private readonly store: Store,
    /** While true, results are written but not read. */
    public fresh: boolean,
  ) {
    this.#frames = new Frames(store);
  }

  /** Stands in for `Piece.train`, and skips the training where its result is kept. */
  trainer(note: Reporter["note"], isFirstStep: boolean): typeof Piece.train {
    if (this.store.mostBytes === 0) return Piece.train;
    return (piece, frame, setting) => {
      const { roles, warn } = setting;
      if (isFirstStep) this.#frames.forgetHashes();
      const input = this.#frames.list(frame);
      const entry = this.#entry<TrainedStep>([piece, roles], input, { note, warn });
      const kept = entry.result;
      const restored = kept && this.#frames.load(kept.output, frame);
      if (kept && restored) {
        entry.reportHit();
        Piece.adopt(piece, kept.training);
        return restored;
      }

      const result = Piece.train(piece, frame, { ...setting, warn: entry.warn });
      const { trainFunction } = piece.bit;
      const sawWholeTable = trainFunction && formOf(trainFunction).kind === "table";
      if (sawWholeTable) this.#frames.forgetHashes();
      entry.save([piece.duplicate(), roles], () => {
        const output = this.#frames.save(result, input);
        return output && { training: Piece.training(piece), output };
      });
      return result;
    };
  }

  /** The result of `compute`, where `work` and the table are all that decide it. */
  async remember<T>(
    work: unknown,
    data: Data,
    reporter: Reporter,
    compute: (warn: Reporter["warn"]) => T | Promise<T>,
  ): Promise<T> {
    if (this.store.mostBytes === 0) return compute(reporter.warn);
    this.#frames.forgetHashes();
    const input = this.#frames.list(Frame.from(data));
    const entry = this.#entry<{ output: T }>(work, input, reporter);
    if (entry.result) {
      entry.reportHit();
      return entry.result.output;
    }
    const output = await compute(entry.warn);
    entry.save(work, () => ({ output }));
    return output;
  }

  /** The entry for the run's next piece of work. */
  #entry<T>(work: unknown, input: Listing, reporter: Reporter): Entry<T> {
    const workPrint = fingerprint(work);
    const parts = [this.#previousKey ?? platformStamp(), input, workPrint?.hash];
    const key = createHash("sha256").update(JSON.stringify(parts)).digest("hex");
    this.#previousKey = key;
    const entry = new Entry<T>(this.store, key, workPrint, reporter);
    if (!this.fresh) entry.load();
    return entry;
  }
}
