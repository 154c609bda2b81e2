// A row to start from, out of what a model's profile says of its training data.

import type { Field } from "@munge/plan";
import type { TundraContainer } from "@munge/tundra";
import { type Profile, signatureOf } from "@munge/tundra/internal";

type Feature = Profile["features"][number];
type Json = number | string | boolean | null;

/** A bin around one value that many rows share is narrower than this share of the range of all cuts. */
const NARROW = 1 / 250;

/** Each input's median or commonest level. With no profile, a factor has its first level, and the rest `null`. */
export function typicalRow(model: TundraContainer): Record<string, Json> {
  const features = model.state().trained.profile?.features ?? [];
  const byName = new Map(features.map((feature) => [feature.name, feature]));
  const typicalOf = (field: Field): Json => {
    const feature = byName.get(field.name);
    if (feature) return typicalValue(feature);
    return field.type === "factor" ? (field.levels?.[0] ?? null) : null;
  };
  return Object.fromEntries(
    signatureOf(model).inputs.map((field) => [field.name, typicalOf(field)]),
  );
}

function typicalValue({ type, levels, cuts = [], counts }: Feature): Json {
  if (levels) {
    const best = levels.reduce((most, _, i) => (counts[i] > counts[most] ? i : most), 0);
    return levels[best] ?? null;
  }
  if (cuts.length === 0) return null;
  const value = median(cuts, counts);
  if (type === "date") return new Date(value).toISOString().split("T")[0];
  return type === "boolean" ? value >= 0.5 : value;
}

/** The median is either one of the cuts, or a shared value with a cut close on each side. */
function median(cuts: readonly number[], counts: readonly number[]): number {
  const total = counts.reduce((sum, count) => sum + count, 0);
  let bin = 0;
  let reached = counts[0];
  while (reached < total / 2) {
    bin++;
    reached += counts[bin];
  }
  if (bin === 0) return cuts[0];
  if (bin === cuts.length) return cuts[bin - 1];
  const [low, high] = [cuts[bin - 1], cuts[bin]];
  const isNarrow = cuts.length === 2 || high - low <= NARROW * (cuts[cuts.length - 1] - cuts[0]);
  if (isNarrow) return roundestBetween(low, high);
  // Cuts are rounded, so the median's may be at either end of the bin.
  return reached - counts[bin] / 2 < total / 2 ? high : low;
}

function roundestBetween(low: number, high: number): number {
  if (low <= 0 && high > 0) return 0;
  const middle = (low + high) / 2;
  for (let digits = 1; digits < 17; digits++) {
    const value = Number(middle.toPrecision(digits));
    if (value >= low && value < high) return value;
  }
  return middle;
}
