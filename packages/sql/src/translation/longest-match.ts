// Postgres takes the longest match of a pattern, and JavaScript the first in order of preference.
// These find the patterns for which the two are sure to be the same, groups included.
import { Text } from "@munge/plan/internal";
import { overlap, type Ranges } from "./code-points.ts";

export type Part = Parameters<typeof Text.findAll>[0];

/** Past this many states or pairs of them, a pattern is taken to be unsafe. */
const MOST_WORK = 1_000_000;

/**
 * Whether a pattern is one run of single characters, whose repeats are all greedy or all lazy. Of two
 * matches, the one whose first differing repeat is longer then ends no earlier. Postgres takes the
 * shortest match where the repeats are lazy.
 */
export function isChain(pattern: Part): boolean {
  const repeats = Text.findAll(pattern, "Quantifier");
  const open = repeats.filter(({ min, max }) => max > min);
  return (
    Text.findAll(pattern, "Alternative").every(({ parent }) => parent.alternatives.length === 1) &&
    repeats.every(({ element }) => !("alternatives" in element)) &&
    open.every(({ greedy }) => greedy === open[0].greedy)
  );
}

/** A state of an automaton: it passes a character, or chooses among states in order, or accepts. */
interface State {
  readonly ranges?: Ranges;
  readonly next: State[];
}

/** True for a chain, and where no choice that is put second can end as late as one that is put first. */
export function firstIsLongest(pattern: Part, rangesIn: (part: Part) => Ranges): boolean {
  if (isChain(pattern)) return true;
  const choices: State[] = [];
  let work = 0;

  function build(part: Part, after: State): State {
    if (++work > MOST_WORK || part.type === "Assertion") return after;
    if (part.type === "Alternative")
      return part.elements.reduceRight((next, one) => build(one, next), after);
    if ("alternatives" in part) return choice(part.alternatives.map((one) => build(one, after)));
    if (part.type !== "Quantifier") return { ranges: rangesIn(part), next: [after] };
    const isEndless = part.max === Number.POSITIVE_INFINITY;
    let start = after;
    for (let i = part.min; i < (isEndless ? part.min + 1 : part.max); i++) {
      const state = choice([]);
      const again = build(part.element, isEndless ? state : start);
      state.next.push(...(part.greedy ? [again, after] : [after, again]));
      start = state;
    }
    for (let i = 0; i < part.min; i++) start = build(part.element, start);
    return start;
  }

  function choice(next: State[]): State {
    choices.push({ next });
    return choices[choices.length - 1];
  }

  const accepting: State = { next: [] };
  build(pattern, accepting);

  // Follows a first and a second choice over the same text, in every way that they can go.
  const seen = new Map<State, Set<State>>();
  const pairs = choices.flatMap(({ next }) =>
    next.flatMap((first, i) => next.slice(i + 1).map((second) => [first, second])),
  );
  for (const [first, second] of pairs) {
    if (first === accepting || ++work > MOST_WORK) return false;
    const seconds = seen.get(first) ?? new Set();
    if (seconds.has(second)) continue;
    seen.set(first, seconds.add(second));
    if (!first.ranges) pairs.push(...first.next.map((next) => [next, second]));
    else if (!second.ranges) pairs.push(...second.next.map((next) => [first, next]));
    else if (overlap(first.ranges, second.ranges)) pairs.push([first.next[0], second.next[0]]);
  }
  return true;
}
