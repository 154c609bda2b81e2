import { isPlainObject, quote, suggest, warner } from "@munge/base/internal";
import { checkOption, type WarningOptions } from "@munge/plan";
import type { Label } from "@munge/tundra";

/**
 * What every metric takes.
 *
 * @example
 * ```ts
 * mae([1, 2, 3], [1, 4, 100], { weights: [3, 1, 0] }); // → 0.5
 * ```
 */
export interface MetricOptions extends WarningOptions {
  /** How much each row counts: a weight of 2 is as the row twice, and 0 as no row. Default: 1 each. */
  weights?: ArrayLike<number>;
}

/** What the metrics of one class against the others take. */
export interface ClassOptions extends MetricOptions {
  /**
   * The class that counts as positive. By default, the last label in order. With three classes or more,
   * naming one measures it against the rest.
   */
  positive?: Label;
}

/** The options of all the metrics, so that one object can be given to several. */
const NAMES = ["weights", "positive", "average", "power", "quantile", "onWarning"];

/** Warns of an option that no metric has. */
export function checkMetricOptions(options: MetricOptions): void {
  const isList = Array.isArray(options) || ArrayBuffer.isView(options);
  checkOption("options", options, !isList, "an object, such as { weights }");
  if (!isPlainObject(options)) return;
  for (const name of Object.keys(options)) {
    if (NAMES.includes(name)) continue;
    warner(options)(`A metric has no option ${quote(name)}. ${suggest(name, NAMES)}`);
  }
}
