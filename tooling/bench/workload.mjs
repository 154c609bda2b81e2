import { discretizer, imputer, oneHotEncoder, scaler } from "@munge/mungebits-stdlib";

const names = (prefix, count) => Array.from({ length: count }, (_, i) => `${prefix}${i}`);

export const NUMERIC = names("x", 12);
export const SCALED = NUMERIC.slice(0, 8);
export const BINNED = NUMERIC.slice(8);
export const TEXT = names("c", 4);
const LEVELS = ["ash", "beech", "cedar", "elm", "fir", "larch", "oak", "pine"];

/** Numbers in [0, 1) that are the same on every run: Park and Miller's generator. */
export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** The standard workload: 12 numeric columns with 10% missing, and 4 of text with 8 levels. */
export function makeColumns(rows) {
  const random = seededRandom(2026);
  const numbers = (j) =>
    Float64Array.from({ length: rows }, () =>
      random() < 0.1 ? Number.NaN : (random() + random() + random()) * (j + 1) * 10,
    );
  const text = () => Array.from({ length: rows }, () => LEVELS[Math.floor(random() * 8)]);
  return Object.fromEntries([
    ...NUMERIC.map((name, j) => [name, numbers(j)]),
    ...TEXT.map((name) => [name, text()]),
  ]);
}

export const STEPS = {
  Impute: imputer(NUMERIC),
  Standardise: scaler(SCALED),
  Cut: discretizer(BINNED, { bins: 4, output: "index" }),
  Encode: oneHotEncoder(TEXT),
};

/** Documents of 60 words from 50,000, by Zipf's law. One word in five leans toward a label. */
export function makeDocuments(count) {
  const random = seededRandom(3);
  return Array.from({ length: count }, () => {
    const ranks = Array.from({ length: 60 }, () => Math.floor(50_000 ** random()));
    const lean = ranks.reduce((sum, rank) => sum + ([1, -1][rank % 10] ?? 0), 0);
    const text = ranks.map((rank) => `w${rank.toString(36)}`).join(" ");
    return { text, liked: lean + 8 * random() > 0 };
  });
}

/** A year of payments in order of time, which is in whole seconds and has no ties. */
export function makePayments(rows, cards) {
  const random = seededRandom(4);
  const column = (make) => Float64Array.from({ length: rows }, (_, i) => make(i));
  return {
    card: column(() => Math.floor(cards * random())),
    at: column((i) => Math.floor((i * 31_536_000) / rows)),
    amount: column(() => Math.round(10_000 * random() ** 3) / 100),
  };
}
