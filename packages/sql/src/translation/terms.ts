import type { Tokenizer } from "@munge/plan";
import { Text } from "@munge/plan/internal";
import { classOf, rangesMatching } from "./code-points.ts";
import type { Emitter, Translation } from "./emitter.ts";

/** The list of a text's terms, as `tokenize` gives it. */
export function tokensSql(x: string, tokenizer: Tokenizer, emit: Emitter): string {
  const { unit, ngrams, stopWords } = tokenizer;
  const { lists, text } = emit.dialect;
  const word = `${classOf(rangesMatching(Text.wordCharacter(tokenizer), "u"))}{${Text.SHORTEST_WORD[unit]},}`;
  const found = lists.matches(`coalesce(${x}, '')`, text(word));
  const words = stopWords
    ? lists.filter(found, (each) => `${lists.placeAmong(each, [...new Set(stopWords)])} IS NULL`)
    : found;
  const [units] = emit.share(unit === "word" ? words : `' ' || ${lists.spaced(words)} || ' '`);

  function runsOf(size: number): string {
    if (unit === "character") {
      // With no words there are two spaces, and no terms.
      const count = `CASE WHEN length(${units}) > 2 THEN length(${units}) - ${size - 1} ELSE 0 END`;
      return lists.map(lists.range(count), (start) => `substr(${units}, ${start}, ${size})`);
    }
    if (size === 1) return units;
    return lists.map(lists.range(`${lists.size(units)} - ${size - 1}`), (start) =>
      Array.from({ length: size }, (_, k) => lists.at(units, `${start} + ${k}`)).join(
        " || ' ' || ",
      ),
    );
  }
  const [fewest, most] = ngrams;
  const sizes = Array.from({ length: most - fewest + 1 }, (_, k) => fewest + k);
  return sizes.map(runsOf).reduce(lists.concat);
}

// The parts of a text's terms: their places in the vocabulary, their weighted counts, and the norm of those.
const [PLACES, VALUES, NORM] = [0, 1, 2];

const terms: Translation<"terms"> = ({ vocabulary }, [x], emit) => {
  const { lists, types } = emit.dialect;
  const [tokens] = emit.share(tokensSql(x, vocabulary, emit));
  const [all] = emit.share(
    lists.sorted(lists.map(tokens, (token) => lists.placeAmong(token, vocabulary.terms))),
  );
  // In order, the repeats of a term are a run.
  const endsRun = (item: string, place: string) =>
    `CASE WHEN ${item} <> coalesce(${lists.at(all, `${place} + 1`)}, 0) THEN ${place} END`;
  const [ends] = emit.share(lists.sorted(lists.map(all, endsRun)));
  const weights = lists.constant(vocabulary.weights, "number");
  const weighted = (end: string, place: string) => {
    const before = `CASE WHEN ${place} > 1 THEN ${lists.at(ends, `${place} - 1`)} ELSE 0 END`;
    const count = `(${end} - ${before})`;
    const counted = {
      log: `(1 + ln(CAST(${count} AS ${types.number})))`,
      binary: "1",
      plain: count,
    };
    return `${counted[vocabulary.counts ?? "plain"]} * ${lists.at(weights, lists.at(all, end))}`;
  };
  const [places, values] = emit.share(
    lists.map(ends, (end) => lists.at(all, end)),
    lists.map(ends, weighted),
  );
  const norms = {
    l2: `NULLIF(sqrt(${lists.sum(values, (value) => `${value} * ${value}`)}), 0)`,
    l1: `NULLIF(${lists.sum(values, (value) => value)}, 0)`,
    none: `CAST(1 AS ${types.number})`,
  };
  const [norm] = emit.share(norms[vocabulary.norm ?? "l2"]);
  return emit.provide(places, values, norm);
};

const term: Translation<"term"> = ({ index }, _, { dialect: { lists }, part }) =>
  `coalesce(${lists.at(part(VALUES), lists.placeOf(part(PLACES), index + 1))} / ${part(NORM)}, 0)`;

const termSum: Translation<"termSum"> = (node, _, { dialect: { lists }, part }) => {
  const weights = lists.constant(node.weights, "number");
  const sum = lists.sum(
    part(PLACES),
    (index, place) => `${lists.at(part(VALUES), place)} * ${lists.at(weights, index)}`,
  );
  return `CASE WHEN ${lists.size(part(VALUES))} > 0 THEN ${sum} / ${part(NORM)} ELSE 0 END`;
};

/** The terms of a text. A row's work goes with its own terms. */
export const TERMS = { terms, term, termSum };
