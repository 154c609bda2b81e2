import { checkOptionNames, show } from "@munge/base/internal";
import { checkChoice, type Data, MungeError } from "@munge/plan";
import { METRICS, type MetricName, type Metrics, metricNames } from "../metrics/summary.ts";
import { candidatesOf, gridCaveats, type SearchRange } from "./grid.ts";
import {
  COMMON_OPTIONS,
  type CrossValidateOptions,
  type HoldOutOptions,
  type MakeModel,
} from "./options.ts";
import type { Validation } from "./results.ts";
import { validator } from "./validator.ts";

/** How to search. */
export interface SearchOptions extends CrossValidateOptions, HoldOutOptions {
  /** For each argument of the model, its values. A range needs `samples`. */
  grid: Readonly<Record<string, readonly unknown[] | SearchRange>>;
  /** Tries this many combinations at random, instead of all. */
  samples?: number;
  /** What to judge by. Default: `"auc"` for classes, and for regression the metric of its `loss`, or `"rmse"`. */
  metric?: MetricName;
}

/** What a search found. */
export interface SearchResult {
  /** The best arguments. */
  readonly best: Readonly<Record<string, unknown>>;
  readonly metric: MetricName;
  /** The validation of the best arguments. It is a little optimistic, since they were picked by it. */
  readonly validation: Validation;
  /** The best is first. Those that tie are in the order of trying, and those that failed are last. */
  readonly trials: readonly {
    readonly args: Readonly<Record<string, unknown>>;
    /** Empty if the trial failed. */
    readonly metrics: Metrics;
    /** Why it failed, if it did. */
    readonly error?: string;
  }[];
}

type Trial = SearchResult["trials"][number];

/** How a trial stands. A model cannot win by leaving the hard rows without a score. */
interface Standing {
  readonly unscored: number;
  /** The metric, with its sign chosen so that greater is better. */
  readonly score: number;
}

/**
 * Tests combinations of a model's arguments, all on the same folds, or with `share` on one hold-out.
 * One that fails gives a warning, and the search goes on.
 *
 * @example
 * ```ts
 * const rows = Array.from({ length: 20 }, (_, x) => ({ x, y: 2 * x }));
 * const make = () => tundraContainer({ ...lm, defaultArgs: { target: "y" } });
 * (await search(make, rows, { grid: { lambda: [10, 0] } })).best; // → { lambda: 0 }
 * ```
 */
export async function search(
  make: MakeModel,
  data: Data,
  options: SearchOptions,
): Promise<SearchResult> {
  checkOptionNames(options, ["grid", "samples", "metric", "folds", "share", ...COMMON_OPTIONS]);
  const candidates = candidatesOf(options.grid, options.samples, options.seed);
  const { classes, objective, folds, warn, run } = validator(
    make,
    data,
    options,
    options.samples !== undefined,
  );
  const { metric = classes ? "auc" : (objective?.metric ?? "rmse") } = options;
  checkChoice("metric", metric, metricNames(classes));
  for (const caveat of gridCaveats(options.grid, options.args)) warn(caveat);

  const ranked: { trial: Trial; standing: Standing }[] = [];
  const failures: { args: Trial["args"]; error: MungeError }[] = [];
  // Only the best trial keeps its predictions, which are as long as the data.
  let best: { standing: Standing; validation: Validation } | undefined;
  for (const [k, args] of candidates.entries()) {
    const onProgress = ({ done }: { done: number }) =>
      options.onProgress?.({ done: k * folds + done, total: candidates.length * folds });
    const validation = await run(args, onProgress).catch(asFailure);
    if (validation instanceof MungeError) {
      failures.push({ args, error: validation });
      onProgress({ done: folds });
      continue;
    }
    const standing = standingOf(validation, metric);
    if (!best || compare(standing, best.standing) < 0) best = { standing, validation };
    ranked.push({ trial: { args, metrics: validation.metrics }, standing });
  }
  if (!best) throw failures[0].error;

  for (const { args, error } of failures) {
    warn(`The trial of ${describeArgs(args)} failed, and is ranked last: ${error.message}`);
  }
  ranked.sort((a, b) => compare(a.standing, b.standing));
  const [winner] = ranked;
  const ties = ranked.filter(({ standing }) => compare(standing, winner.standing) === 0).length;
  if (ties > 1) {
    warn(
      `${ties} trials tie on ${metric}, so the first is taken: ${describeArgs(winner.trial.args)}.`,
    );
  }
  const trials = [
    ...ranked.map(({ trial }) => trial),
    ...failures.map(({ args, error }) => ({ args, metrics: {}, error: error.message })),
  ];
  return { best: winner.trial.args, metric, validation: best.validation, trials };
}

/** Gives back an error that is one trial's own, and throws one that ends the search. */
function asFailure(thrown: unknown): MungeError {
  if (thrown instanceof MungeError && thrown.code !== "ABORTED") return thrown;
  throw thrown;
}

function standingOf({ metrics, unscored }: Validation, metric: MetricName): Standing {
  const value = metrics[metric] as number;
  if (Number.isNaN(value)) {
    const problem = `${metric} is not defined on any of these folds. Choose another metric.`;
    throw new MungeError("NOTHING_TO_LEARN", problem);
  }
  return { unscored, score: METRICS[metric].greaterIsBetter ? value : -value };
}

/** Below 0 if the first is better. */
function compare(a: Standing, b: Standing): number {
  return a.unscored - b.unscored || Number(a.score < b.score) - Number(a.score > b.score);
}

function describeArgs(args: Trial["args"]): string {
  const entries = Object.entries(args).map(([name, value]) => `${name}: ${show(value)}`);
  return `{ ${entries.join(", ")} }`;
}
