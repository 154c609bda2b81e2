// Random regular expressions and texts over a few letters, so that they often match, and in several ways.

const pick = (random, items) => items[Math.floor(random() * items.length)];

const ATOMS = ["a", "b", "c", "[ab]", "[^a]", ".", "\\w", "😀"];
const REPEATS = ["", "", "", "*", "+", "?", "{2}", "{1,3}", "*?", "+?", "??"];

/** The source of a pattern. `extras` are more parts that it may have, such as assertions. */
export function randomPattern(random, extras = [], depth = 2) {
  const part = () => {
    if (extras.length > 0 && random() < 0.15) return pick(random, extras);
    if (depth === 0 || random() < 0.7) return pick(random, ATOMS) + pick(random, REPEATS);
    const inner = () => randomPattern(random, extras, depth - 1);
    const body = random() < 0.5 ? inner() : `${inner()}|${inner()}`;
    return `(${pick(random, ["", "?:"])}${body})${pick(random, REPEATS)}`;
  };
  return Array.from({ length: 1 + Math.floor(random() * 3) }, part).join("");
}

export function randomText(random) {
  const letters = ["a", "a", "b", "b", "c", "A", " ", "😀"];
  return Array.from({ length: 1 + Math.floor(random() * 8) }, () => pick(random, letters)).join("");
}
