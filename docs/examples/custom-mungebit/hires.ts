/** Made-up bicycle hires, which peak at noon. */
export const hires = Array.from({ length: 48 }, (_, i) => ({
  hour: i % 24,
  notice: i % 5 === 0 ? "dock full today" : null,
  count: 100 - 50 * Math.cos((2 * Math.PI * i) / 24),
}));
