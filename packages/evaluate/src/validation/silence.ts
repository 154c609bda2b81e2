import { show } from "@munge/base/internal";
import { sum } from "../metrics/statistics.ts";
import type { Validation } from "./results.ts";

/** A class is hardly predicted if it is said less than this share as often as it occurs. */
const HARDLY = 0.1;

/** Says so, and what to do, if a model never or hardly ever predicts the positive of two classes. */
export function silenceOf({ classes, confusion }: Validation): string | undefined {
  if (classes?.labels.length !== 2 || !confusion) return undefined;
  const positive = classes.labels[classes.positive];
  const k = confusion.labels.indexOf(positive);
  if (k < 0) return undefined;
  const predicted = sum(confusion.counts.map((row) => row[k]));
  if (predicted >= HARDLY * sum(confusion.counts[k])) return undefined;
  const [often, f1, few] =
    predicted === 0 ? ["never", "0", "no"] : ["hardly ever", "near 0", "few"];
  return `The model ${often} predicts ${show(positive)} on the held-out rows, so F1 is ${f1}: ${few} scores reach its threshold. Train with a lower "threshold", or with threshold: "f1" to have one chosen.`;
}
