import {
  type ColumnExpr,
  type Expr,
  equal,
  type LevelCount,
  lookup,
  MungeError,
  maximum,
  minimum,
  multiply,
  summarize,
  toNumber,
  weightedSum,
} from "@munge/plan";
import { safeScale } from "@munge/plan/internal";
import { asNumber, columnError, learnLevels, type TrainingColumns } from "../columns.ts";

type N = Expr<"number">;

/** The matrix of the terms is their number squared, and factorising it takes their number cubed. */
const MOST_TERMS = 2500;

/** A feature as terms of a linear model. */
export interface Block {
  readonly x: ColumnExpr;
  readonly terms: readonly N[];
  readonly names: readonly string[];
  /** Reads the fitted coefficients of the terms. The feature adds `weight × value` to the fit. */
  fitted(coefficients: readonly number[]): { value: N; weight: number; named: [string, number][] };
}

/** A power of two by which to multiply `x`, so that its squares neither overflow nor vanish. */
export function* learnScale(x: N) {
  const [low, high] = yield* summarize([minimum(x), maximum(x)]);
  return safeScale(Math.max(-low, high));
}

export function scaled(x: N, scale: number): N {
  return scale === 1 ? x : multiply(x, scale);
}

/**
 * The terms of each feature, for a model that has `fits` sets of coefficients. A penalty is on the
 * coefficients as they are, and must treat all levels alike: so nothing is scaled, and each level has a term.
 */
export function* learnDesign(features: TrainingColumns["features"], penalised: boolean, fits = 1) {
  const levels = yield* learnLevels(features);
  const extremes = yield* summarize(
    features.map((x, j) => (levels[j] ? [] : [minimum(asNumber(x)), maximum(asNumber(x))])),
  );
  const baseline = penalised ? 0 : 1;
  checkSize(
    features,
    levels.map((own) => (own ? own.length - baseline : 1)),
    fits,
  );
  return features.map((x, j) => {
    const [own, [low, high]] = [levels[j], extremes[j]];
    return own
      ? levelBlock(x, own, baseline)
      : numberBlock(x, penalised ? 1 : safeScale(Math.max(-low, high)));
  });
}

export function checkSize(
  features: readonly ColumnExpr[],
  sizes: readonly number[],
  fits: number,
): void {
  const total = fits * sizes.reduce((sum, size) => sum + size, 0);
  if (total <= MOST_TERMS) return;
  const problem = `this classifier takes up to ${MOST_TERMS} terms, and the model has ${total}.`;
  const largest = sizes.reduce((best, size, i) => (size > sizes[best] ? i : best), 0);
  if (sizes[largest] === 1) throw new MungeError("LIMIT_EXCEEDED", problem);
  const advice = "If it is an id, name it as idVar. Otherwise, use rareLevelGrouper on it.";
  const levels = `has too many levels: ${problem} ${advice}`;
  throw columnError("LIMIT_EXCEEDED", features[largest], levels);
}

function numberBlock(x: ColumnExpr, scale: number): Block {
  const value = asNumber(x);
  return {
    x,
    terms: [scaled(value, scale)],
    names: [x.name],
    fitted: ([coefficient]) => ({
      value,
      weight: coefficient * scale,
      named: [[x.name, coefficient * scale]],
    }),
  };
}

/** A term for each level after the `baseline` ones. A level that training never saw gets the mean effect. */
function levelBlock(x: ColumnExpr, levels: readonly LevelCount<string>[], baseline: number): Block {
  const rows = levels.reduce((sum, { count }) => sum + count, 0);
  return {
    x,
    terms: levels.slice(baseline).map(({ level }) => toNumber(equal(x, level))),
    names: levels.slice(baseline).map(({ level }) => `${x.name}=${level}`),
    fitted(coefficients) {
      const effects = levels.map(
        ({ level }, i) => [level, i < baseline ? 0 : coefficients[i - baseline]] as const,
      );
      const usual = effects.reduce(
        (sum, [, effect], i) => sum + (effect * levels[i].count) / rows,
        0,
      );
      return {
        value: lookup(x, effects, usual),
        weight: 1,
        named: effects.slice(baseline).map(([level, effect]) => [`${x.name}=${level}`, effect]),
      };
    },
  };
}

/** The fit as an expression over the features, and its coefficients by name. */
export function readFit(
  blocks: readonly Block[],
  coefficients: readonly number[],
  intercept: number,
) {
  let used = 0;
  const parts = blocks.map(({ x, terms, fitted }) => {
    used += terms.length;
    const part = fitted(coefficients.slice(used - terms.length, used));
    if (Number.isFinite(part.weight)) return part;
    throw columnError(
      "INFINITE_VALUE",
      x,
      "is so small that its coefficient overflows. Scale it first.",
    );
  });
  const [values, weights] = [parts.map(({ value }) => value), parts.map(({ weight }) => weight)];
  return {
    fit: weightedSum(values, weights, intercept),
    intercept,
    coefficients: Object.fromEntries(parts.flatMap(({ named }) => named)),
  };
}
