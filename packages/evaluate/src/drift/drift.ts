import { checkOptionNames, Source, showSome, warner } from "@munge/base/internal";
import { checkOption, type Data, MungeError, type WarningOptions } from "@munge/plan";
import type { TundraContainer } from "@munge/tundra";
import { isContainer, type Profile } from "@munge/tundra/internal";
import { sum } from "../metrics/statistics.ts";
import { compareFeature, type FeatureDrift } from "./feature.ts";
import { Tally } from "./tally.ts";

/** How to judge drift. */
export interface DriftOptions extends WarningOptions {
  /** The population stability index that a change must also pass, such as 0.2. Without it, any real change is drift. */
  threshold?: number;
}

/** How new data compares with a model's training data. */
export interface DriftReport {
  readonly drifted: boolean;
  readonly rows: number;
  /** The least stable is first. */
  readonly features: readonly FeatureDrift[];
}

/** The most that chance alone may mark, as a share of batches. */
const FALSE_ALARMS = 0.05;

/**
 * Compares raw rows with the profile that a model kept of its training data.
 *
 * @example
 * ```ts
 * const rows = Array.from({ length: 100 }, (_, x) => ({ x, y: 2 * x }));
 * const model = await tundraContainer(lm).train(rows, { target: "y" });
 * drift(model, rows.slice(70)).drifted; // → true
 * ```
 */
export function drift(model: TundraContainer, data: Data, options?: DriftOptions): DriftReport;
/** The same for rows that come in batches, of which it holds one at a time. */
export function drift(
  model: TundraContainer,
  batches: AsyncIterable<Data>,
  options?: DriftOptions,
): Promise<DriftReport>;
export function drift(
  model: TundraContainer,
  data: Data | AsyncIterable<Data>,
  options: DriftOptions = {},
): DriftReport | Promise<DriftReport> {
  checkOptionNames(options, ["threshold", "onWarning"]);
  const { threshold } = options;
  checkOption("threshold", threshold, threshold === undefined || threshold >= 0, "0 or more");
  const profile = isContainer(model) ? model.state().trained.profile : undefined;
  if (!profile)
    throw new MungeError(
      "NOT_TRAINED",
      "this has no profile of its training data. Only a model that Munge trained on raw rows keeps one, or one that a project imported beside its data.",
    );
  warnOfBlindSpots(profile, options);
  const tally = new Tally(profile, model.pipeline.schema);
  const report = () => reportOn(profile, tally, threshold);
  if (Source.isStream(data)) return addEach(tally, data).then(report);
  tally.add(data);
  return report();
}

async function addEach(tally: Tally, batches: AsyncIterable<Data>): Promise<void> {
  for await (const batch of batches) tally.add(batch);
}

function reportOn(profile: Profile, tally: Tally, threshold: number | undefined): DriftReport {
  tally.checkWhole();
  const features = profile.features.map((_, j): FeatureDrift => {
    const feature = compareFeature(profile, tally, j);
    const isLarge = threshold === undefined || feature.stability > threshold;
    return { ...feature, drifted: isLarge && feature.pValue <= FALSE_ALARMS };
  });
  features.sort((a, b) => b.stability - a.stability);
  return { drifted: features.some(({ drifted }) => drifted), rows: tally.rows, features };
}

/** Where every decile was the same, a profile of format 1 has that value in one bin with all above it. */
function warnOfBlindSpots({ features }: Profile, options: WarningOptions): void {
  const blind = features.filter(
    ({ cuts, counts, fine }) => !fine && cuts?.length === 1 && counts[1] > 0.8 * sum(counts),
  );
  if (blind.length === 0) return;
  warner(options)(
    `This model's profile is of an older kind, which cannot show a rise in ${showSome(blind.map(({ name }) => name))}, where most rows had one value. Train the model again to see that.`,
  );
}
