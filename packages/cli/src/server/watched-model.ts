import { type BackgroundFlags, backgroundIn } from "../background.ts";
import { warn, withFlagAdvice } from "../failure.ts";
import { type ModelFlags, modelFrom, readModel } from "../models.ts";
import type { ScoreFlags } from "../score-table.ts";
import { stampOf } from "../watch.ts";
import type { HistorySource } from "./history-source.ts";
import { prepare, type Served } from "./served.ts";
import { servedReasons } from "./served-reasons.ts";

type Flags = ModelFlags & ScoreFlags & BackgroundFlags;

/** The latest version of a model's file that could be loaded, with that of its file of history. */
export class WatchedModel {
  /** Whether a file has since been replaced by one that cannot be loaded. */
  isStale = false;

  private constructor(
    private readonly load: () => Promise<Served>,
    private readonly stampNow: () => string,
    private stamp: string,
    public current: Served,
  ) {}

  static async open(file: string, flags: Flags, history: HistorySource): Promise<WatchedModel> {
    async function load(): Promise<Served> {
      const text = await readModel(file);
      const model = await modelFrom(text, flags);
      const historyFor = await history.open(model);
      const background = await backgroundIn(model, flags);
      const past = background && (await historyFor?.([]));
      const reasons = servedReasons(model, { background, absent: flags.absent, history: past });
      return prepare(model, text, flags, reasons, historyFor);
    }
    const stampNow = () => [file, history.file ?? []].flat().map(stampOf).join();
    // The stamp is taken first, so that a change during the load is seen later.
    return new WatchedModel(load, stampNow, stampNow(), await load());
  }

  async reloadIfChanged(): Promise<void> {
    const stamp = this.stampNow();
    if (stamp === this.stamp) return;
    this.stamp = stamp;
    try {
      this.current = await this.load();
      this.isStale = false;
      console.error("Switched to the new model.");
    } catch (thrown) {
      this.isStale = true;
      warn(`kept the old model: ${withFlagAdvice(thrown)}`);
    }
  }
}
