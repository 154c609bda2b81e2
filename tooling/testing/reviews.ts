import { seededRandom } from "./index.ts";

/**
 * Made-up reviews, with a number and a label. Their words follow Zipf's law, and one word in five leans
 * toward a label.
 */
export function madeUpReviews(count, { vocabulary = 300, words = 12, seed = 1 } = {}) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, (_, id) => {
    const ranks = Array.from({ length: words }, () => Math.floor(vocabulary ** random()));
    const lean = ranks.reduce((sum, rank) => sum + ([1, -1][rank % 10] ?? 0), 0);
    const text = ranks.map((rank) => `${rank % 3 ? "w" : "É"}${rank}`).join(id % 2 ? " " : ", ");
    return { id, text, stars: random(), liked: lean + 2 * random() > 3 };
  });
}
