// How a pipeline's parts are translated, each within its place.
import { messageOf, quote, show } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import type * as v from "valibot";
import type { Translation } from "../python-model.ts";
import { insist, shaped, translating, unsupported } from "../refusals.ts";
import type { Feature } from "../step-list.ts";
import type { Part } from "./shapes.ts";

const MOST_DEPTH = 50;

export interface Walk {
  readonly translation: Translation;
  /** The model scores a row that has an infinity, where most of scikit-learn's refuse it. */
  readonly takesInfinity: boolean;
  readonly depth: number;
}

/** Translates one kind of part. */
export type Translator<Result> = (part: Part, features: readonly Feature[], walk: Walk) => Result;

/** A translator that gets its part once that has the right shape. */
export function translator<Shape extends v.GenericSchema, Result>(
  shape: Shape,
  translate: (
    part: v.InferOutput<Shape> & Part,
    features: readonly Feature[],
    walk: Walk,
  ) => Result,
): Translator<Result> {
  return (part, features, walk) =>
    translate({ ...part, ...(shaped(shape, part) as object) }, features, walk);
}

/** The errors that name their part already. */
const placed = new WeakSet<object>();

/** Finds the translator of a part's kind, and runs it. Its errors name the part. */
export function translatePart<Result>(
  translators: Readonly<Record<string, Translator<Result>>>,
  part: Part,
  features: readonly Feature[],
  walk: Walk,
): Result {
  try {
    insist(walk.depth < MOST_DEPTH, "its parts are nested too deeply");
    if (!Object.hasOwn(translators, part.kind)) throw unsupported(`the kind ${show(part.kind)}`);
    const inner = { ...walk, depth: walk.depth + 1 };
    return translating(() => translators[part.kind](part, features, inner));
  } catch (thrown) {
    if (!(thrown instanceof MungeError) || placed.has(thrown)) throw thrown;
    const name = `${part.type}${part.place ? ` at ${quote(part.place)}` : ""}`.slice(0, 200);
    const { code, column, option } = thrown;
    const error = new MungeError(code, `${name}: ${messageOf(thrown)}`, { column, option });
    placed.add(error);
    throw error;
  }
}

/** A step is named by its place, as scikit-learn's `set_params` names it. */
export function stepName({ place, type }: Part): string {
  return (place || type || "step").replaceAll("/", " ").replace(/^(-?\d+|train|predict)$/, "$1_");
}
