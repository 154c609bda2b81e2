import { Frame, warner } from "@munge/base/internal";
import type { Pipeline } from "@munge/munge";
import type { WarningOptions } from "@munge/plan";
import { Histories } from "@munge/plan/internal";
import type { Engine } from "../engine.ts";
import { Relation } from "../query/relation.ts";
import { sampleOf } from "./sample.ts";

interface FoldSampling {
  readonly sample: number;
  readonly seed: number;
  /** The table of past rows, if it is not the one that is trained on. */
  readonly history: string | undefined;
  /** The steps came trained. */
  readonly isReplayed: boolean;
}

/** The rows for the folds of a threshold, a calibration or an interval. None is fetched until it is needed. */
export function provenanceOf(
  engine: Engine,
  munged: Relation,
  { plan }: Pipeline,
  { sample, seed, history, isReplayed }: FoldSampling,
  options: WarningOptions,
) {
  let hasWarned = false;
  async function fetchRows(relation: Relation, mustBeWhole = false): Promise<Frame | undefined> {
    const frame = await sampleOf(engine, relation, sample + 1, seed);
    if (frame.rows <= sample) return frame;
    if (mustBeWhole) return undefined;
    if (!hasWarned)
      warner(options)(
        `the threshold, calibration or interval is fitted on a sample of ${sample} rows. Set "sample" to change that.`,
      );
    hasWarned = true;
    return Frame.take(frame, [...new Array(sample).keys()]);
  }
  const readsHistory = Histories.isReadBy(plan);
  // In memory, the history is the raw rows that were fetched, so they must be all of it.
  const canRetrain = !isReplayed && plan.steps.length > 0 && !(readsHistory && history);
  return {
    isReplayed,
    raw: async () =>
      canRetrain ? fetchRows(new Relation(munged.source), readsHistory) : undefined,
    munged: () => fetchRows(munged) as Promise<Frame>,
  };
}
