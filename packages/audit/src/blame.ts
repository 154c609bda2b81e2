// Finds the steps that a difference comes from.
import { MungeError } from "@munge/plan";
import type { Audited, Part, Parts } from "./parts.ts";
import type { Rows } from "./rows.ts";

/** A difference, or an error. `index` counts the sampled rows from 0. */
export interface Fault {
  readonly step?: string;
  readonly column?: string;
  readonly index?: number;
  readonly description: string;
}

/** Compares a part's results on some rows as one batch with its results by another way. */
export type Compare = (part: Part, rows: Rows) => Fault | undefined;

/** A run of more steps than this is looked into only if it differs as a whole. */
const MOST_TRIED_SINGLY = 16;

/**
 * The fault of each step that has one, and of the classifier. Each is given the rows that it gets in a
 * batch, so that none is blamed for a difference that it only passes on, or hidden by one.
 */
export function blame(
  source: Audited,
  { steps, classifier, between }: Parts,
  rows: Rows,
  compare: Compare,
): Fault[] {
  const faults: Fault[] = [];

  /** Gives the rows after these steps. */
  function search(start: number, end: number, input: Rows): Rows {
    const part = between(start, end);
    const count = end - start;
    if (count === 1) {
      const fault = compare(part, input);
      if (fault) faults.push({ ...fault, step: steps[start] });
    } else if (count <= MOST_TRIED_SINGLY || compare(part, input)) {
      const middle = start + Math.floor(count / 2);
      return search(middle, end, search(start, middle, input));
    }
    return part(source).batch(input);
  }

  try {
    const munged = steps.length > 0 ? search(0, steps.length, rows) : rows;
    const fault = classifier && compare(classifier, munged);
    if (fault) faults.push(fault);
  } catch (thrown) {
    // By itself, a step may refuse a value that the whole model never needs.
    if (!(thrown instanceof MungeError)) throw thrown;
  }
  return faults;
}
